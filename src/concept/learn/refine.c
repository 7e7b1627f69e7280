/*
 * refine.c
 *	  The refinement operator.
 *
 * A refinement changes one part of an expression: it narrows it with "and",
 * widens it with "or", replaces it, drops an operand or moves a number.  Only
 * the path from that part to the root is evaluated again, and not even that if
 * the change is like an earlier one on all the individuals that matter there.
 */
#include "postgres.h"

#include "concept/learn/blocks.h"
#include "concept/learn/refine.h"

/* A number is moved by each distance up to this, and then by doubling ones. */
#define NEAR_RANKS 64
#define NEAR_COUNTS 16

/* The work of scoring an expression, besides its loops. */
#define SCORING_OVERHEAD 16

#define LOG_SEEN_SLOTS 14

/* A subexpression of the candidate. */
typedef struct Site
{
	Sketch part;
	int depth;
	struct Site *parent;
	struct Site *operands[2];
	Bits *instances;
	Bits *matters; /* the individuals on which the examples' fate may turn */
	Bits *trial;   /* the instances in the refinement being tested */
} Site;

struct Refiner
{
	const Sample *sample;
	Agenda *agenda;
	Blocks *blocks;
	Bits *positives;
	Bits *extremes[2]; /* examples covered, with a site as Nothing and Thing */
	int64 tested;

	const Candidate *candidate;
	double merit_to_beat;
	Site sites[MAX_SKETCH_LENGTH]; /* by the position of the cell */
	Seen tried;
	uint64 salt; /* sets the current site's hashes apart */
};

static const Cell thing = {CELL_THING};

static Score
score_of(const Refiner *refiner, const Bits *for_positives,
		 const Bits *for_negatives)
{
	const Sample *sample = refiner->sample;
	int words = bits_words(sample->size[0]);
	Score score = {0};

	for (int i = 0; i < words; i++)
	{
		score.tp += pg_popcount64(for_positives[i] & refiner->positives[i]);
		score.fp += pg_popcount64(for_negatives[i] & ~refiner->positives[i]);
	}
	score.fn = sample->positive_count - score.tp;
	score.tn = sample->size[0] - sample->positive_count - score.fp;
	budget_spend(sample->budget, SCORING_OVERHEAD + 2 * words);
	return score;
}

static const Bits *
operand_instances(const Site *site, int operand)
{
	return site->operands[operand] ? site->operands[operand]->instances : NULL;
}

static void
evaluate_site(const Refiner *refiner, const Site *site, const Cell *cell,
			  Bits *result)
{
	cell_evaluate(refiner->sample, cell, site->depth,
				  operand_instances(site, 0), operand_instances(site, 1),
				  result);
}

/* Sets up the sites of a subexpression, and evaluates them. */
static Site *
lay_out(Refiner *refiner, Sketch whole, int position, Site *parent, int depth)
{
	Site *site = &refiner->sites[position];
	const Cell *cell = &whole.cells[position];
	int arity = cell_arity(cell);

	check_stack_depth();
	if (site->instances == NULL)
	{
		Size bytes = bits_bytes(refiner->sample->size[MAX_DEPTH]);

		site->instances = palloc(bytes);
		site->matters = palloc(bytes);
		site->trial = palloc(bytes);
	}
	site->part = sketch_part(whole, position++);
	site->parent = parent;
	site->depth = depth;
	site->operands[0] = site->operands[1] = NULL;
	for (int i = 0; i < arity; i++)
	{
		site->operands[i] =
			lay_out(refiner, whole, position, site, depth + (arity == 1));
		position += site->operands[i]->part.count;
	}
	evaluate_site(refiner, site, cell, site->instances);
	return site;
}

static const Bits *
sibling_instances(const Site *site)
{
	return operand_instances(site->parent, site->parent->operands[0] == site);
}

/* The parent's must be known. */
static void
find_what_matters(const Refiner *refiner, Site *site)
{
	int size = refiner->sample->size[site->depth];
	const Site *parent = site->parent;
	const Cell *above = parent ? parent->part.cells : NULL;

	bits_fill(site->matters, size, parent == NULL);
	if (parent == NULL)
		return;
	if (cell_arity(above) == 2)
	{
		const Bits *sibling = sibling_instances(site);

		for (int i = 0; i < bits_words(size); i++)
			site->matters[i] =
				parent->matters[i] &
				(above->kind == CELL_AND ? sibling[i] : ~sibling[i]);
		return;
	}
	for (int i = 0; i < above->role->count[parent->depth]; i++)
	{
		const Link *link = &above->role->links[i];

		if (bits_contain(parent->matters, link->subject))
			site->matters[link->word] |= link->successors;
	}
}

/* The examples covered if the site had these instances. */
static const Bits *
propagate(const Refiner *refiner, const Site *site, const Bits *instances)
{
	for (; site->parent != NULL; site = site->parent)
	{
		const Site *parent = site->parent;

		cell_evaluate(refiner->sample, parent->part.cells, parent->depth,
					  instances, sibling_instances(site), parent->trial);
		instances = parent->trial;
	}
	return instances;
}

static bool
is_untried(Refiner *refiner, const Site *site, const Bits *instances,
		   int length)
{
	int size = refiner->sample->size[site->depth];

	budget_spend(refiner->sample->budget, bits_words(size));
	return seen_add(&refiner->tried,
					bits_hash(instances, site->matters, size, refiner->salt),
					length);
}

/* Being no better, it may still be worth refining for being shorter. */
static bool
is_worth_queueing(const Refiner *refiner, Score score, int length)
{
	return agenda_would_queue(refiner->agenda, score, length) &&
		   (length < refiner->candidate->sketch.length ||
			score_merit(score) > refiner->merit_to_beat);
}

static int
length_with(const Refiner *refiner, const Site *site, int part_length)
{
	return refiner->candidate->sketch.length - site->part.length + part_length;
}

/* The candidate, with three pieces in place of the site. */
static Sketch
splice_pieces(const Refiner *refiner, const Site *site, const Sketch *pieces)
{
	Sketch whole = refiner->candidate->sketch;
	int before = (int) (site->part.cells - whole.cells);
	int after = before + site->part.count;
	Sketch all[] = {{length_with(refiner, site, 0), before, whole.cells},
					pieces[0],
					pieces[1],
					pieces[2],
					{0, whole.count - after, whole.cells + after}};

	return sketch_concat(all, lengthof(all));
}

static void
test(Refiner *refiner, const Site *site, const Sketch *pieces,
	 const Bits *instances)
{
	int length = length_with(
		refiner, site, pieces[0].length + pieces[1].length + pieces[2].length);
	const Bits *covered;
	Candidate refined = {.step = 1};
	bool queues;
	bool ranks;

	if (!is_untried(refiner, site, instances, length))
		return;
	covered = propagate(refiner, site, instances);
	refined.score = score_of(refiner, covered, covered);
	refiner->tested++;
	queues = is_worth_queueing(refiner, refined.score, length);
	ranks = agenda_would_rank(refiner->agenda, refined.score, length);
	if (!queues && !ranks)
		return;
	refined.sketch = splice_pieces(refiner, site, pieces);
	refined.cover = bits_hash(covered, covered, refiner->sample->size[0], 1);
	if (queues)
		agenda_queue(refiner->agenda, &refined);
	if (ranks)
		agenda_rank(refiner->agenda, &refined);
	pfree(unconstify(Cell *, refined.sketch.cells));
}

/*
 * Whether any refinement could be of use, if it covers each example as one of
 * two outcomes does.  That holds, as each example is monotone in each site.
 */
static bool
is_promising(const Refiner *refiner, const Bits *a, const Bits *b, int length)
{
	const Site *root = &refiner->sites[0];
	int size = refiner->sample->size[0];
	Score upper;
	Score lower;

	if (length > agenda_length_limit(refiner->agenda))
		return false;
	bits_join(root->trial, a, b, size, false);
	upper = score_of(refiner, root->trial, root->trial);
	bits_join(root->trial, a, b, size, true);
	lower = score_of(refiner, root->trial, root->trial);
	upper = (Score){upper.tp, lower.fp, upper.fn, lower.tn};
	return is_worth_queueing(refiner, upper, length) ||
		   agenda_would_rank(refiner->agenda, upper, length);
}

static void
find_extremes(Refiner *refiner, const Site *site)
{
	const int *size = refiner->sample->size;

	for (int full = 0; full < 2; full++)
	{
		bits_fill(site->trial, size[site->depth], full);
		memcpy(refiner->extremes[full], propagate(refiner, site, site->trial),
			   bits_bytes(size[0]));
	}
}

static void
replace_by_blocks(Refiner *refiner, const Site *site)
{
	int step = refiner->candidate->step;
	ListCell *cell;

	if (!is_promising(refiner, refiner->extremes[0], refiner->extremes[1],
					  length_with(refiner, site, step)))
		return;
	foreach (cell, blocks_get(refiner->blocks, site->depth, step))
	{
		const Block *block = lfirst(cell);

		if (refiner->sample->budget->is_over)
			break;
		test(refiner, site, (Sketch[3]){block->sketch}, block->instances);
	}
}

static void
join_with_blocks(Refiner *refiner, const Site *site, CellKind kind)
{
	const Candidate *candidate = refiner->candidate;
	Cell junction = {kind};
	Sketch pieces[] = {sketch_of_cell(&junction), site->part, {0}};
	ListCell *cell;

	/* The same is reached by joining to the junction as a whole. */
	if (site->parent != NULL && site->parent->part.cells->kind == kind)
		return;
	if (!is_promising(refiner, refiner->sites[0].instances,
					  refiner->extremes[kind == CELL_OR],
					  candidate->sketch.length + 1 + candidate->step))
		return;
	foreach (cell, blocks_get(refiner->blocks, site->depth, candidate->step))
	{
		const Block *block = lfirst(cell);

		if (refiner->sample->budget->is_over)
			break;
		pieces[2] = block->sketch;
		cell_evaluate(refiner->sample, &junction, site->depth, site->instances,
					  block->instances, site->trial);
		test(refiner, site, pieces, site->trial);
	}
}

static void
try_number(Refiner *refiner, const Site *site, int64 number, int low, int high)
{
	Cell cell = site->part.cells[0];
	Sketch pieces[3] = {sketch_of_cell(&cell)};

	if (number < low || number > high || refiner->sample->budget->is_over)
		return;
	cell.number = (int) number;
	if (site->operands[0] != NULL)
		pieces[1] = site->operands[0]->part;
	evaluate_site(refiner, site, &cell, site->trial);
	test(refiner, site, pieces, site->trial);
}

static void
move_number(Refiner *refiner, const Site *site, int near, int low, int high)
{
	int number = site->part.cells->number;

	for (int64 by = 1; by <= high - low; by += by < near ? 1 : by)
	{
		try_number(refiner, site, number - by, low, high);
		try_number(refiner, site, number + by, low, high);
	}
}

/* The refinements that need no block, and add nothing to the length. */
static void
adjust(Refiner *refiner, const Site *site)
{
	const Cell *cell = site->part.cells;

	if (cell->kind == CELL_AT_LEAST || cell->kind == CELL_AT_MOST)
		move_number(refiner, site, NEAR_RANKS, 0, cell->scale->value_count - 1);
	else if (cell->kind == CELL_MIN || cell->kind == CELL_MAX)
		move_number(refiner, site, NEAR_COUNTS, 1,
					Min(2 * cell->number + NEAR_COUNTS,
						refiner->sample->size[MAX_DEPTH]));
	else if (cell_arity(cell) == 2)
	{
		for (int i = 0; i < 2 && site->operands[i] != NULL; i++)
			test(refiner, site, (Sketch[3]){site->operands[i]->part},
				 site->operands[i]->instances);
	}
}

static void
refine_site(Refiner *refiner, Site *site)
{
	bool is_thing = site->part.cells->kind == CELL_THING;

	refiner->salt += UINT64CONST(0x9E3779B97F4A7C15);
	find_what_matters(refiner, site);
	(void) is_untried(refiner, site, site->instances,
					  refiner->candidate->sketch.length);
	if (refiner->candidate->step == 1)
		adjust(refiner, site);
	find_extremes(refiner, site);

	/* Whatever could replace a whole expression is a refinement of Thing. */
	if (site->parent != NULL || is_thing)
		replace_by_blocks(refiner, site);
	if (!is_thing)
	{
		join_with_blocks(refiner, site, CELL_AND);
		join_with_blocks(refiner, site, CELL_OR);
	}
}

void
refine(Refiner *refiner, const Candidate *candidate)
{
	Sketch sketch = candidate->sketch;

	refiner->candidate = candidate;
	refiner->merit_to_beat =
		sketch.cells->kind == CELL_THING ? 0 : score_merit(candidate->score);
	lay_out(refiner, sketch, 0, NULL, 0);
	for (int i = 0; i < sketch.count && !refiner->sample->budget->is_over; i++)
		refine_site(refiner, &refiner->sites[i]);
}

static void
offer_thing(Refiner *refiner)
{
	Candidate start = {sketch_of_cell(&thing), .step = 1};
	const Bits *all = lay_out(refiner, start.sketch, 0, NULL, 0)->instances;

	start.score = score_of(refiner, all, all);
	start.cover = bits_hash(all, all, refiner->sample->size[0], 1);
	refiner->tested++;
	agenda_queue(refiner->agenda, &start);
	agenda_rank(refiner->agenda, &start);
}

Refiner *
refiner_create(const Sample *sample, Agenda *agenda)
{
	Refiner *refiner = palloc0(sizeof(Refiner));
	Size bytes = bits_bytes(sample->size[0]);

	refiner->sample = sample;
	refiner->agenda = agenda;
	refiner->blocks = blocks_create(sample);
	refiner->tried = seen_create(LOG_SEEN_SLOTS);
	refiner->extremes[0] = palloc(bytes);
	refiner->extremes[1] = palloc(bytes);
	refiner->positives = palloc0(bytes);
	bits_fill(refiner->positives, sample->positive_count, true);
	offer_thing(refiner);
	return refiner;
}

int64
refiner_tested(const Refiner *refiner)
{
	return refiner->tested;
}
