/*
 * measure.c
 *	  Times the steps that the cost models count.
 *
 * Facts are read from the B-trees, because the write that makes a class be
 * derived again has also discarded the column of rdf:type.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"
#include "portability/instr_time.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "graph/report.h"
#include "graph/statistics.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"
#include "store/quad_table.h"
#include "tuning/labelling/measure.h"

/* The quickest trial counts, as the least disturbed. */
#define TRIALS 7

#define SAMPLE_CLASSES 32
#define SAMPLE_FACTS 4096
#define SAMPLE_HITS 32

#define CHILD_KEY SLICE("unit costs: child")
#define PARENT_KEY SLICE("unit costs: parent")

typedef struct Trial
{
	World *world;
	QuadTable *quads;
	TermId *classes;
	int class_count;
	Bitmap *members; /* made up, as sparse as a class's tend to be */
	Bitmap *others;
	bool is_cached;
	instr_time started;
} Trial;

/* Returns the number of steps taken since it last called start_clock(). */
typedef int (*Task)(Trial *trial);

static void
start_clock(Trial *trial)
{
	INSTR_TIME_SET_CURRENT(trial->started);
}

static double
time_a_step(Trial *trial, Task task)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache trial", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	double least = DBL_MAX;

	for (int i = 0; i < TRIALS; i++)
	{
		instr_time time;
		int steps;

		CHECK_FOR_INTERRUPTS();
		start_clock(trial);
		steps = task(trial);
		INSTR_TIME_SET_CURRENT(time);
		INSTR_TIME_SUBTRACT(time, trial->started);
		least = Min(least, INSTR_TIME_GET_DOUBLE(time) * 1e6 / Max(steps, 1));
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return least;
}

/* Reads up to that many assertions of the class, or with NO_TERM of any. */
static int
read_assertions(Trial *trial, TermId class, int limit)
{
	Quad quad = {{NO_TERM, world_word(trial->world, RDF_TYPE), class}};
	QuadScan *scan =
		quad_scan_begin(trial->quads, &quad,
						QUAD_BIT(QUAD_PREDICATE) |
							(class != NO_TERM ? QUAD_BIT(QUAD_OBJECT) : 0));
	IdBuffer members = {0};
	int count = 0;

	for (; count < limit && quad_scan_next(scan, &quad); count++)
		id_buffer_add(&members, quad.id[QUAD_SUBJECT]);
	quad_scan_end(scan);
	bitmap_free(id_buffer_finish(&members));
	return count;
}

static int
look_up(Trial *trial)
{
	return read_assertions(trial, NO_TERM, SAMPLE_FACTS);
}

/* Records what deriving a class depends on. */
static void
watch(World *world, TermId class)
{
	bool structure_watched = true;

	schema_watch(world, class, &structure_watched);
	world_watch(world, NO_TERM, world_word(world, RDF_TYPE), class);
}

static int
reduce(Trial *trial)
{
	memo_begin(trial->world->reader);
	for (int i = 0; i < trial->class_count; i++)
	{
		watch(trial->world, trial->classes[i]);
		(void) read_assertions(trial, trial->classes[i], 1);
	}
	memo_abandon(trial->world->reader);
	return trial->class_count;
}

static int
pack(Trial *trial)
{
	Memo memo;

	world_pack_extent(trial->world, (Extent){trial->members, false}, &memo);
	return SAMPLE_FACTS;
}

/* As in fixpoint_add(), into the child's node and then into the parent's. */
static int
merge(Trial *trial)
{
	Bitmap *sums[] = {bitmap_create(), bitmap_copy(trial->others)};

	start_clock(trial);
	for (size_t i = 0; i < lengthof(sums); i++)
		bitmap_add_all(sums[i], bitmap_minus(trial->members, sums[i]));
	return SAMPLE_FACTS;
}

/* Makes the entry that stands for a child.  False if the cache refuses it. */
static bool
store_child(Trial *trial, int classes)
{
	GraphReader *reader = trial->world->reader;

	graph_discard(reader, ENTRY_NOTE, CHILD_KEY);
	memo_begin(reader);
	for (int i = 0; i < classes; i++)
		watch(trial->world, trial->classes[i]);
	return memo_store(reader, ENTRY_NOTE, CHILD_KEY, "", 0, 0);
}

/* An entry that is made again takes over most of its patterns from others. */
static int
store_parent(Trial *trial)
{
	GraphReader *reader = trial->world->reader;
	Memo child = {0};

	graph_discard(reader, ENTRY_NOTE, PARENT_KEY);
	start_clock(trial);
	memo_begin(reader);
	(void) memo_recall(reader, ENTRY_NOTE, CHILD_KEY, &child);
	(void) memo_store(reader, ENTRY_NOTE, PARENT_KEY, "", 0, 0);
	memo_release(&child);
	return 1;
}

static int
hit(Trial *trial)
{
	for (int i = 0; i < SAMPLE_HITS; i++)
	{
		Memo memo;

		if (memo_recall(trial->world->reader, ENTRY_NOTE, CHILD_KEY, &memo))
			memo_release(&memo);
	}
	return SAMPLE_HITS;
}

static Bitmap *
every_nth(int step, int first)
{
	IdBuffer ids = {0};

	for (int i = 0; i < SAMPLE_FACTS; i++)
		id_buffer_add(&ids, first + i * step);
	return id_buffer_finish(&ids);
}

static Trial
prepare(World *world)
{
	Trial trial = {world, quad_table_open(GetActiveSnapshot())};
	int64 count;

	trial.classes = bitmap_to_array(hierarchy_classes(world), &count);
	trial.class_count = (int) Min(count, SAMPLE_CLASSES);
	for (int i = 0; i < trial.class_count; i++)
		trial.classes[i] = trial.classes[i * count / trial.class_count];
	trial.members = every_nth(61, 1);
	trial.others = every_nth(59, 2);
	return trial;
}

/* Where this call may not use the cache, its costs go by their usual ratios. */
static void
measure_cache(Trial *trial, double *unit)
{
	double with_classes;

	(void) store_child(trial, 0);
	unit[COST_ENTRY] = time_a_step(trial, store_parent);
	trial->is_cached = store_child(trial, trial->class_count);
	with_classes = time_a_step(trial, store_parent);
	unit[COST_WATCH] =
		Max(with_classes - unit[COST_ENTRY], 0) / Max(trial->class_count, 1);
	unit[COST_HIT] = time_a_step(trial, hit);
	graph_discard(trial->world->reader, ENTRY_NOTE, CHILD_KEY);
	graph_discard(trial->world->reader, ENTRY_NOTE, PARENT_KEY);
	if (trial->is_cached)
		return;
	unit[COST_ENTRY] = unit[COST_REDUCTION] / 2;
	unit[COST_WATCH] = unit[COST_REDUCTION] / 4;
	unit[COST_HIT] = unit[COST_REDUCTION] / 8;
}

UnitCosts
measure_unit_costs(World *world)
{
	static UnitCosts known;
	static double known_for = 0; /* quads, plus one; 0 to measure again */
	double quads = graph_estimate(world->reader, &(Quad){{NO_TERM}}, 0) + 1;
	Trial trial;

	if (quads < 2 * known_for && known_for < 2 * quads)
		return known;
	known_for = 0;
	trial = prepare(world);
	known.of[COST_LOOKUP] = time_a_step(&trial, look_up);
	known.of[COST_REDUCTION] = time_a_step(&trial, reduce);
	known.of[COST_STORAGE] = time_a_step(&trial, pack);
	known.of[COST_MERGE] = time_a_step(&trial, merge);
	measure_cache(&trial, known.of);
	quad_table_close(trial.quads);
	if (trial.is_cached && trial.class_count > 0)
		known_for = quads;
	return known;
}
