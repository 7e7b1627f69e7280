/*
 * ontology_functions.c
 *	  The SQL functions that show and change the ontology.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "api/call/iri_rows.h"
#include "convert/convert.h"
#include "owl/axioms/edit.h"
#include "owl/axioms/ignored.h"
#include "owl/reasoner/members.h"
#include "owl/schema/hierarchy.h"
#include "owl/syntax/concept_names.h"
#include "owl/syntax/concept_parse.h"
#include "store/access.h"

PG_FUNCTION_INFO_V1(onto_add_axiom);
PG_FUNCTION_INFO_V1(onto_drop_axiom);
PG_FUNCTION_INFO_V1(onto_list_concepts);
PG_FUNCTION_INFO_V1(onto_list_ignored_axioms);

static int64
change_axiom(const text *source, AclMode right,
			 int64 (*change)(World *, const Axiom *))
{
	World *world;
	int64 triples;

	(void) access_graphs(GetUserId(), right);

	/* As in any volatile function, earlier calls' changes are visible. */
	CommandCounterIncrement();
	PushCopiedSnapshot(GetTransactionSnapshot());
	UpdateActiveSnapshotCommandId();
	world = world_begin();
	triples = change(world, axiom_parse(world, slice_from_varlena(source)));
	world_end(world);
	PopActiveSnapshot();
	return triples;
}

Datum
onto_add_axiom(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(change_axiom(PG_GETARG_TEXT_PP(0), ACL_INSERT, axiom_add));
}

Datum
onto_drop_axiom(PG_FUNCTION_ARGS)
{
	int64 triples = change_axiom(PG_GETARG_TEXT_PP(0), ACL_DELETE, axiom_drop);

	if (triples == 0)
		ereport(NOTICE,
				(errmsg("the ontology does not state this axiom, skipping")));
	PG_RETURN_INT64(triples);
}

static int
compare_texts(const void *a, const void *b)
{
	return slice_compare(
		slice_from_varlena(DatumGetTextPP(*(const Datum *) a)),
		slice_from_varlena(DatumGetTextPP(*(const Datum *) b)));
}

static Datum
parents_datum(World *world, PairRange parents)
{
	Datum *iris = palloc(parents.count * sizeof(Datum));

	for (int64 i = 0; i < parents.count; i++)
		iris[i] = iri_datum(world, parents.pairs[i].value);
	qsort(iris, parents.count, sizeof(Datum), compare_texts);
	return PointerGetDatum(construct_array(iris, (int) parents.count, TEXTOID,
										   -1, false, TYPALIGN_INT));
}

static void
add_concept(Rows *rows, World *world, TermId class, PairRange parents,
			int64 instances)
{
	MemoryContext caller = MemoryContextSwitchTo(rows->context);
	Slice best;
	text *label =
		name_best_label(world, class, &best) ? convert_to_text(best) : NULL;
	Datum values[] = {iri_datum(world, class), PointerGetDatum(label),
					  parents_datum(world, parents), Int64GetDatum(instances)};
	bool nulls[] = {false, label == NULL, false, false};

	rows_add(rows, values, nulls);
	MemoryContextSwitchTo(caller);
}

static void
note_named_graphs(World *world)
{
	int count;

	(void) graph_names(world->reader, &count);
	if (count > 0 && !graph_options(world->reader)->union_default_graph)
		ereport(NOTICE, (errmsg("the default graph has no classes"),
						 errhint("Named graphs are read if "
								 "onto.union_default_graph is on.")));
}

Datum
onto_list_concepts(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Column parents = hierarchy_parents(world);
	int64 count;
	TermId *classes = bitmap_to_array(hierarchy_classes(world), &count);
	const Bitmap **members = class_members_of_each(world, classes, count);

	if (count == 0)
		note_named_graphs(world);
	for (int64 i = 0; i < count; i++)
		add_concept(&rows, world, classes[i],
					column_successors(&parents, classes[i]),
					bitmap_count_iris(members[i]));
	world_end(world);
	return (Datum) 0;
}

/* It also serves 0.1.0's function, which expects only the first two columns. */
Datum
onto_list_ignored_axioms(PG_FUNCTION_ARGS)
{
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	ListCell *cell;

	foreach (cell, axioms_ignored(world))
	{
		const IgnoredAxiom *ignored = lfirst(cell);
		Datum values[] = {CStringGetTextDatum(ignored->text),
						  CStringGetTextDatum(ignored->reason),
						  BoolGetDatum(ignored->loses_answers)};

		CHECK_FOR_INTERRUPTS();
		rows_add(&rows, values, NULL);
	}
	world_end(world);
	return (Datum) 0;
}
