/*
 * contradictions.c
 *	  The contradictions that follow from the axioms that are used.
 */
#include "postgres.h"

#include "lib/qunique.h"

#include "owl/classify/contradictions.h"
#include "owl/reasoner/difference.h"
#include "owl/reasoner/supposition.h"
#include "owl/triples/stated.h"

static void
add(StringInfo found, TermId individual, Quad statement)
{
	Contradiction contradiction = {statement, individual};

	contradiction.statement.id[QUAD_GRAPH] = NO_TERM;
	appendBinaryStringInfo(found, (const char *) &contradiction,
						   sizeof(Contradiction));
}

static void
add_clash(StringInfo found, const Module *module, const ClassNode *clash)
{
	const Vertex *vertex = &module->schema->vertices[clash->vertex];
	Quad triple = {{vertex->term, world_word(module->world, vertex->word),
					vertex->object}};
	int64 count;
	TermId *members = bitmap_to_array(clash->members, &count);

	/* A question's has no triple, and an unused expression no statement. */
	if (vertex->term != NO_TERM && !statement_around(module->world, &triple))
		return;
	if (count == 0)
		add(found, NO_TERM, triple);
	for (int64 i = 0; i < count; i++)
		add(found, members[i], triple);
}

static void
add_clashes(World *world, StringInfo found)
{
	Module *module = supposition_begin(world, NIL, true);
	const Witness *anything = suppose(module, NULL, THING_VERTEX);
	ListCell *cell;

	foreach (cell, module->nodes)
	{
		const ClassNode *node = lfirst(cell);

		if (node->kind == VERTEX_CLASH &&
			(!bitmap_is_empty(node->members) || witness_is_in(anything, node)))
			add_clash(found, module, node);
	}
}

static int
compare_contradictions(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(Contradiction));
}

static void
produce_contradictions(World *world, const void *unused, Memo *result)
{
	Quad nothings = {
		{NO_TERM, world_word(world, RDF_TYPE), world_word(world, OWL_NOTHING)}};
	StringInfoData found;
	Size count;
	ListCell *cell;

	initStringInfo(&found);
	add_clashes(world, &found);
	foreach (cell, triples_matching(world, nothings, NIL))
		add(&found, ((Quad *) lfirst(cell))->id[QUAD_SUBJECT],
			*(Quad *) lfirst(cell));
	foreach (cell, differences_broken(differences_get(world)))
	{
		const SelfDifference *broken = lfirst(cell);

		add(&found, broken->individual, broken->triple);
	}
	count = found.len / sizeof(Contradiction);
	qsort(found.data, count, sizeof(Contradiction), compare_contradictions);
	count = qunique(found.data, count, sizeof(Contradiction),
					compare_contradictions);
	memcpy(world_allocate(world, result, count * sizeof(Contradiction)),
		   found.data, count * sizeof(Contradiction));
	result->rows = (int64) count;
}

const Contradiction *
contradictions_get(World *world, int64 *count)
{
	Memo memo = world_recall(world, ENTRY_CONCEPT, SLICE("all inconsistencies"),
							 produce_contradictions, NULL);

	*count = memo.rows;
	return (const Contradiction *) memo.data;
}
