/*
 * blocks.c
 *	  Enumerates the short expressions, one for each set of instances.
 *
 * A layer holds those of one length at one depth, and is made from shorter
 * ones.  It is complete unless it meets one of the limits below.
 */
#include "postgres.h"

#include "nodes/bitmapset.h"

#include "concept/learn/blocks.h"

/* A layer may take a share of the memory left, so short ones get the most. */
#define BLOCK_MEMORY ((Size) 96 * 1024 * 1024)
#define LAYER_SHARE 6

/* These limit what is composed; classes and values are always all tried. */
#define LAYER_BLOCKS 8192
#define LAYER_WORK 20000000

/* Refinement moves a number on from these first guesses. */
#define NUMBERS_TRIED 16

#define LOG_SEEN_SLOTS 16

typedef struct Shelf
{
	int made; /* the layers up to this length */
	List *layers[MAX_BLOCK_LENGTH + 1];
	Seen seen;
	Bits *everyone;
	Bits *draft;
} Shelf;

struct Blocks
{
	const Sample *sample;
	Size memory_left;
	Shelf shelves[MAX_DEPTH + 1];
};

/* A layer in the making. */
typedef struct Layer
{
	Blocks *blocks;
	Shelf *shelf;
	int depth;
	int length;
	Size memory_left;
	int64 work_limit;
} Layer;

Blocks *
blocks_create(const Sample *sample)
{
	Blocks *blocks = palloc0(sizeof(Blocks));

	blocks->sample = sample;
	blocks->memory_left = BLOCK_MEMORY;
	return blocks;
}

static bool
may_compose(const Layer *layer)
{
	const Budget *budget = layer->blocks->sample->budget;

	return layer->memory_left > 0 && !budget->is_over &&
		   budget->work < layer->work_limit &&
		   list_length(layer->shelf->layers[layer->length]) < LAYER_BLOCKS;
}

static void
keep_draft(Layer *layer, const Sketch *pieces, int count)
{
	Shelf *shelf = layer->shelf;
	Size bytes = bits_bytes(layer->blocks->sample->size[layer->depth]);
	Block *block = palloc(offsetof(Block, instances) + bytes);

	block->sketch = sketch_concat(pieces, count);
	memcpy(block->instances, shelf->draft, bytes);
	shelf->layers[layer->length] = lappend(shelf->layers[layer->length], block);

	/* The allocator rounds up, to twice the size at worst. */
	bytes = 2 * (sizeof(Block) + bytes + block->sketch.count * sizeof(Cell));
	layer->memory_left -= Min(bytes, layer->memory_left);
}

static void
try_block(Layer *layer, Cell cell, const Block *first, const Block *second)
{
	const Sample *sample = layer->blocks->sample;
	Shelf *shelf = layer->shelf;
	uint64 hash;

	cell_evaluate(sample, &cell, layer->depth, first ? first->instances : NULL,
				  second ? second->instances : NULL, shelf->draft);
	hash =
		bits_hash(shelf->draft, shelf->everyone, sample->size[layer->depth], 1);
	if (seen_add(&shelf->seen, hash, layer->length))
	{
		Sketch pieces[] = {sketch_of_cell(&cell),
						   first ? first->sketch : (Sketch){0},
						   second ? second->sketch : (Sketch){0}};

		keep_draft(layer, pieces, lengthof(pieces));
	}
}

static void
try_leaf(Layer *layer, Cell cell)
{
	if (cell_length(&cell) == layer->length && layer->memory_left > 0 &&
		!layer->blocks->sample->budget->is_over)
		try_block(layer, cell, NULL, NULL);
}

/* Spreads its choice evenly, frees the set, and returns how many it chose. */
static int
choose_numbers(Bitmapset *numbers, int *chosen)
{
	int stride = bms_num_members(numbers) / NUMBERS_TRIED + 1;
	int count = 0;

	for (int i = 0, n = -1; (n = bms_next_member(numbers, n)) >= 0; i++)
	{
		if (i % stride == stride / 2)
			chosen[count++] = n;
	}
	bms_free(numbers);
	return count;
}

static void
try_thresholds(Layer *layer, const Scale *scale)
{
	int size = layer->blocks->sample->size[layer->depth];
	Bitmapset *ranks = NULL;
	int chosen[NUMBERS_TRIED];

	if (cell_length(&(Cell){CELL_AT_LEAST}) != layer->length)
		return;
	for (int i = 0;
		 i < scale->reading_count && scale->readings[i].subject < size; i++)
		ranks = bms_add_member(ranks, scale->readings[i].rank);
	for (int i = choose_numbers(ranks, chosen) - 1; i >= 0; i--)
	{
		try_leaf(layer, (Cell){CELL_AT_LEAST, chosen[i], .scale = scale});
		try_leaf(layer, (Cell){CELL_AT_MOST, chosen[i], .scale = scale});
	}
}

static void
add_leaves(Layer *layer)
{
	const Sample *sample = layer->blocks->sample;
	ListCell *cell;

	try_leaf(layer, (Cell){CELL_THING});
	try_leaf(layer, (Cell){CELL_NOTHING});
	foreach (cell, sample->features)
	{
		try_leaf(layer, (Cell){CELL_FEATURE, .feature = lfirst(cell)});
		try_leaf(layer, (Cell){CELL_NOT_FEATURE, .feature = lfirst(cell)});
	}
	foreach (cell, sample->scales)
		try_thresholds(layer, lfirst(cell));
}

static void
try_quantifiers(Layer *layer, const Role *role, const Block *filler)
{
	try_block(layer, (Cell){CELL_SOME, .role = role}, filler, NULL);
	try_block(layer, (Cell){CELL_ONLY, .role = role}, filler, NULL);
}

static void
try_cardinalities(Layer *layer, const Role *role, const Block *filler)
{
	Bitmapset *counts = NULL;
	int found = 0;
	int chosen[NUMBERS_TRIED];

	for (int i = 0; i < role->count[layer->depth]; i++)
	{
		const Link *link = &role->links[i];

		found +=
			pg_popcount64(filler->instances[link->word] & link->successors);
		if (i + 1 < role->count[layer->depth] &&
			link[1].subject == link->subject)
			continue;
		if (found > 1)
			counts = bms_add_member(counts, found);
		found = 0;
	}
	budget_spend(layer->blocks->sample->budget, 2 * role->count[layer->depth]);
	for (int i = choose_numbers(counts, chosen) - 1; i >= 0; i--)
	{
		try_block(layer, (Cell){CELL_MIN, chosen[i], .role = role}, filler,
				  NULL);
		try_block(layer, (Cell){CELL_MAX, chosen[i] - 1, .role = role}, filler,
				  NULL);
	}
}

/* Fillers come first, so that a limit does not leave out whole roles. */
static void
add_restrictions(Layer *layer, bool counting, bool inverse)
{
	const Sample *sample = layer->blocks->sample;
	int filler_length = layer->length - 2 - counting - inverse;
	List *roles = NIL;
	List *fillers;
	ListCell *filler;
	ListCell *cell;

	foreach (cell, sample->roles)
	{
		Role *role = lfirst(cell);

		if (role->inverse == inverse && role->reach > layer->depth &&
			role->count[layer->depth] > 0)
			roles = lappend(roles, role);
	}
	if (roles == NIL || filler_length < 1)
		return;
	fillers = blocks_get(layer->blocks, layer->depth + 1, filler_length);
	layer->work_limit = sample->budget->work + LAYER_WORK;
	foreach (filler, fillers)
	{
		if (!may_compose(layer))
			break;
		foreach (cell, roles)
			(counting ? try_cardinalities
					  : try_quantifiers)(layer, lfirst(cell), lfirst(filler));
	}
	list_free(roles);
}

static void
add_junctions(Layer *layer, List *shorter, List *longer)
{
	layer->work_limit = layer->blocks->sample->budget->work + LAYER_WORK;
	for (int i = 0; i < list_length(longer) && may_compose(layer); i++)
	{
		const Block *second = list_nth(longer, i);
		int count = shorter == longer ? i : list_length(shorter);

		for (int j = 0; j < count && may_compose(layer); j++)
		{
			try_block(layer, (Cell){CELL_AND}, list_nth(shorter, j), second);
			try_block(layer, (Cell){CELL_OR}, list_nth(shorter, j), second);
		}
	}
}

static void
make_layer(Blocks *blocks, int depth, int length)
{
	Shelf *shelf = &blocks->shelves[depth];
	Layer layer = {blocks, shelf, depth, length};

	/* Set aside now, as the layers of fillers take their shares meanwhile. */
	layer.memory_left = blocks->memory_left / LAYER_SHARE;
	blocks->memory_left -= layer.memory_left;

	add_leaves(&layer);
	add_restrictions(&layer, false, false);
	add_restrictions(&layer, false, true);
	add_restrictions(&layer, true, false);
	add_restrictions(&layer, true, true);
	for (int first = 1; 2 * first < length; first++)
		add_junctions(&layer, shelf->layers[first],
					  shelf->layers[length - 1 - first]);
	blocks->memory_left += layer.memory_left;
}

List *
blocks_get(Blocks *blocks, int depth, int length)
{
	Shelf *shelf = &blocks->shelves[depth];
	int size = blocks->sample->size[depth];

	check_stack_depth();
	if (shelf->made == 0)
	{
		shelf->seen = seen_create(LOG_SEEN_SLOTS);
		shelf->draft = palloc(bits_bytes(size));
		shelf->everyone = palloc(bits_bytes(size));
		bits_fill(shelf->everyone, size, true);
	}
	while (shelf->made < length)
		make_layer(blocks, depth, ++shelf->made);
	return shelf->layers[length];
}
