/*
 * entailed.c
 *	  A scan of stored and entailed triples.
 *
 * What the reasoner derives for a class or a property includes what is stored.
 * So a probe is answered by the one or by the other, and no triple comes twice.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "owl/entail/findings.h"
#include "owl/entail/inclusions.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/pairs.h"
#include "owl/schema/schema.h"

/* So many probes are reasoned about singly; later ones share a whole column. */
#define FEW_PROBES 4

#define BATCH_SIZE 256

typedef struct EntailedScan
{
	Entailment *entailment;
	World *world;
	Quad constants;
	GraphScan *stored;
	MemoryContext scratch; /* emptied for each probe */
	int64 probes;

	/* The current predicate's triples: from "stored", or else these pairs. */
	Quad probe;
	bool reads_stored;
	const Quad *unread;
	int unread_count;
	PairRange range;
	bool by_object;

	/* For a probe of any predicate: those that follow the stored triples. */
	const Bitmap *postponed; /* NULL once those have been read */
	const TermId *pending;
	int64 pending_count;

	Quad batch[BATCH_SIZE];
} EntailedScan;

static bool
is_stored_literal(TermId id)
{
	return id >= FIRST_LITERAL_ID && !term_id_is_local(id);
}

static void
read_stored(EntailedScan *scan)
{
	graph_scan_seek(scan->stored, &scan->probe);
	scan->reads_stored = true;
}

/* By bisection alone, as a key may have millions of values. */
static PairRange
matching_pairs(const TermPair *pairs, int64 count, TermId key, TermId value)
{
	const TermPair *first = column_find_pair(pairs, count, key, value);
	const TermPair *end =
		value != NO_TERM ? column_find_pair(pairs, count, key, value + 1)
						 : column_find_pair(pairs, count, key + 1, NO_TERM);

	return (PairRange){first, end - first};
}

static void
read_column(EntailedScan *scan, const Column *column)
{
	TermId subject = scan->probe.id[QUAD_SUBJECT];
	TermId object = scan->probe.id[QUAD_OBJECT];

	scan->by_object = subject == NO_TERM && object != NO_TERM;
	if (scan->by_object)
		scan->range =
			matching_pairs(column->by_object, column->count, object, NO_TERM);
	else if (subject != NO_TERM)
		scan->range =
			matching_pairs(column->by_subject, column->count, subject, object);
	else
		scan->range = (PairRange){column->by_subject, column->count};
}

/* The set has what can stand opposite the probe's term at "end". */
static void
read_set(EntailedScan *scan, QuadPosition end, const Bitmap *set)
{
	TermId key = scan->probe.id[end];
	TermId wanted = scan->probe.id[QUAD_SUBJECT + QUAD_OBJECT - end];
	int64 count = wanted != NO_TERM && bitmap_contains(set, wanted);
	TermId *ids = wanted != NO_TERM ? &wanted : bitmap_to_array(set, &count);
	TermPair *pairs =
		MemoryContextAllocHuge(scan->scratch, count * sizeof(TermPair));

	for (int64 i = 0; i < count; i++)
		pairs[i] = (TermPair){key, ids[i]};
	scan->range = (PairRange){pairs, count};
	scan->by_object = end == QUAD_OBJECT;
}

/* Adds a position's terms in the stored triples that match. */
static void
add_stored(World *world, Quad pattern, QuadPosition position, Bitmap *set)
{
	QuadCursor cursor = {world_scan(world, pattern.id[QUAD_SUBJECT],
									pattern.id[QUAD_PREDICATE],
									pattern.id[QUAD_OBJECT])};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
		bitmap_add(set, quad->id[position]);
}

static void
seek_classes(EntailedScan *scan)
{
	TermId subject = scan->probe.id[QUAD_SUBJECT];
	Bitmap *classes;

	if (subject == NO_TERM || scan->probes > FEW_PROBES)
	{
		read_column(scan,
					entailed_pairs(scan->entailment, scan->entailment->type));
		return;
	}
	classes = individual_classes(scan->world, subject);
	add_stored(scan->world, scan->probe, QUAD_OBJECT, classes);
	read_set(scan, QUAD_SUBJECT, classes);
}

/* A variable may bring any number of terms, so little is kept for each. */
static void
seek_members(EntailedScan *scan)
{
	World *world = scan->world;
	TermId class = scan->probe.id[QUAD_OBJECT];
	bool singly =
		scan->constants.id[QUAD_OBJECT] != NO_TERM ||
		scan->probes <= FEW_PROBES ||
		schema_symbol(schema_get(world), class)->as_class != NO_VERTEX;
	const Bitmap *members =
		singly ? entailed_members(scan->entailment, class) : NULL;

	if (members != NULL)
		read_set(scan, QUAD_OBJECT, members);
	else if (!singly && entailed_has_aliases(scan->entailment))
		seek_classes(scan);
	else
		read_stored(scan);
}

/* The pairs of a transitive property may be far more than one term's paths. */
static void
seek_derived(EntailedScan *scan, TermId property)
{
	QuadPosition end =
		scan->probe.id[QUAD_SUBJECT] != NO_TERM ? QUAD_SUBJECT : QUAD_OBJECT;
	TermId start = scan->probe.id[end];

	if (start != NO_TERM && !is_stored_literal(start) &&
		scan->probes <= FEW_PROBES && !inclusions_have(scan->world, property) &&
		property_is_composite(scan->world, property))
		read_set(scan, end,
				 property_image(scan->world, property, end == QUAD_OBJECT,
								(Extent){bitmap_of(start), false}));
	else
		read_column(scan, entailed_pairs(scan->entailment, property));
}

/* As for classes, a variable's terms are ruled out together if they can be. */
static bool
is_derived(EntailedScan *scan, TermId property)
{
	Entailment *entailment = scan->entailment;

	if (scan->constants.id[QUAD_PREDICATE] == NO_TERM &&
		!entailed_has_aliases(entailment) &&
		!bitmap_contains(entailed_by_rules(entailment), property))
		return false;
	return entailed_is_derived(entailment, property);
}

static void
seek_predicate(EntailedScan *scan, TermId predicate)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->scratch);

	scan->probe.id[QUAD_PREDICATE] = predicate;
	if (predicate == scan->entailment->type)
		(scan->probe.id[QUAD_OBJECT] != NO_TERM ? seek_members
												: seek_classes)(scan);
	else if (is_derived(scan, predicate))
		seek_derived(scan, predicate);
	else
		read_stored(scan);
	MemoryContextSwitchTo(caller);
}

/* Adds the predicates that owl:sameAs could carry over to the probe's terms. */
static void
add_aliased_predicates(EntailedScan *scan, Bitmap *predicates)
{
	QuadPosition end =
		scan->probe.id[QUAD_SUBJECT] != NO_TERM ? QUAD_SUBJECT : QUAD_OBJECT;
	Bitmap *names;
	TermId *ids;
	int64 count;

	bitmap_add(predicates, world_word(scan->world, OWL_SAME_AS));
	if (scan->probe.id[end] == NO_TERM || scan->probes > FEW_PROBES)
	{
		bitmap_add_all(predicates, entailed_properties(scan->entailment));
		return;
	}
	names = bitmap_of(scan->probe.id[end]);
	equality_close(equality_get(scan->world), names);
	ids = bitmap_to_array(names, &count);
	for (int64 i = 0; i < count; i++)
	{
		Quad pattern = {{NO_TERM}};

		pattern.id[end] = ids[i];
		add_stored(scan->world, pattern, QUAD_PREDICATE, predicates);
	}
}

static void
seek_any_predicate(EntailedScan *scan)
{
	MemoryContext caller = MemoryContextSwitchTo(scan->scratch);
	Bitmap *predicates = bitmap_copy(entailed_by_rules(scan->entailment));

	bitmap_add(predicates, scan->entailment->type);
	if (entailed_has_aliases(scan->entailment))
		add_aliased_predicates(scan, predicates);
	scan->postponed = predicates;
	scan->pending = bitmap_to_array(predicates, &scan->pending_count);
	MemoryContextSwitchTo(caller);
	read_stored(scan);
}

static void
entailed_seek(void *state, const Quad *probe)
{
	EntailedScan *scan = state;

	MemoryContextReset(scan->scratch);
	scan->probe = *probe;
	scan->probes++;
	scan->reads_stored = false;
	scan->range.count = scan->pending_count = scan->unread_count = 0;
	scan->postponed = NULL;
	if (is_stored_literal(probe->id[QUAD_SUBJECT]))
		return;
	if (probe->id[QUAD_PREDICATE] == NO_TERM)
		seek_any_predicate(scan);
	else
		seek_predicate(scan, probe->id[QUAD_PREDICATE]);
}

static void
fetch_stored(EntailedScan *scan)
{
	scan->unread_count = graph_scan_next(scan->stored, &scan->unread);
	if (scan->unread_count > 0)
		return;
	scan->reads_stored = false;
	scan->postponed = NULL;
}

/* This and the next may find nothing before they are finished. */
static int
next_stored(EntailedScan *scan, const Quad **quads)
{
	int taken = scan->postponed != NULL ? Min(scan->unread_count, BATCH_SIZE)
										: scan->unread_count;
	int count = 0;

	*quads = scan->unread;
	scan->unread += taken;
	scan->unread_count -= taken;
	if (scan->postponed == NULL)
		return taken;
	for (int i = 0; i < taken; i++)
	{
		if (!bitmap_contains(scan->postponed, (*quads)[i].id[QUAD_PREDICATE]))
			scan->batch[count++] = (*quads)[i];
	}
	*quads = scan->batch;
	return count;
}

static int
next_pairs(EntailedScan *scan, const Quad **quads)
{
	int taken = (int) Min(scan->range.count, BATCH_SIZE);
	int count = 0;

	for (int i = 0; i < taken; i++)
	{
		TermPair pair = scan->range.pairs[i];
		TermId subject = scan->by_object ? pair.value : pair.key;

		scan->batch[count] = (Quad){{subject, scan->probe.id[QUAD_PREDICATE],
									 scan->by_object ? pair.key : pair.value}};

		/* The inverse of a literal value is no RDF triple. */
		count += subject < FIRST_LITERAL_ID;
	}
	scan->range.pairs += taken;
	scan->range.count -= taken;
	*quads = scan->batch;
	return count;
}

static int
entailed_next(void *state, const Quad **quads)
{
	EntailedScan *scan = state;
	int count = 0;

	while (count == 0)
	{
		CHECK_FOR_INTERRUPTS();
		if (scan->unread_count > 0)
			count = next_stored(scan, quads);
		else if (scan->reads_stored)
			fetch_stored(scan);
		else if (scan->range.count > 0)
			count = next_pairs(scan, quads);
		else if (scan->pending_count > 0)
			seek_predicate(scan, scan->pending[--scan->pending_count]);
		else
			break;
	}
	return count;
}

static void *
entailed_open(Derivation *derivation, const Quad *constants)
{
	Entailment *entailment = (Entailment *) derivation;
	World *world = entailment->world;
	EntailedScan *scan =
		MemoryContextAllocZero(world->context, sizeof(EntailedScan));

	scan->entailment = entailment;
	scan->world = world;
	scan->constants = *constants;
	scan->stored = graph_scan_open(world->reader, world->scope, constants);
	scan->scratch = AllocSetContextCreate(
		world->context, "ontocache entailed scan", ALLOCSET_SMALL_SIZES);
	return scan;
}

static void
entailed_close(void *state)
{
	EntailedScan *scan = state;

	graph_scan_close(scan->stored);
	MemoryContextDelete(scan->scratch);
	pfree(scan);
}

/* owl:sameAs only gives the stored literals to further subjects. */
static bool
entailed_adds_literals(Derivation *derivation, TermId predicate)
{
	Entailment *entailment = (Entailment *) derivation;

	return predicate == entailment->type ||
		   (entailed_is_derived(entailment, predicate) &&
			bitmap_contains(entailed_by_rules(entailment), predicate));
}

void
entailed_scan_methods(Derivation *methods)
{
	methods->open = entailed_open;
	methods->seek = entailed_seek;
	methods->next = entailed_next;
	methods->close = entailed_close;
	methods->adds_literals = entailed_adds_literals;
}
