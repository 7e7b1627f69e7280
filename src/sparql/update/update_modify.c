/*
 * update_modify.c
 *	  INSERT and DELETE: fills in templates for the solutions of a pattern.
 *
 * All solutions are found before anything changes, and all deletions come
 * before any insertion.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/exec/template.h"
#include "sparql/plan/execution.h"
#include "sparql/rows/spool.h"
#include "sparql/update/update_operations.h"
#include "store/writer.h"

typedef struct Modification
{
	GraphReader *reader;
	Columns columns;
	Spool *solutions;
	Slice blank_prefix;
	MemoryContext scratch;

	TermId *row;  /* the current solution, by Variable */
	int64 number; /* of that solution */
} Modification;

static Spool *
find_solutions(GraphReader *reader, const UpdateOperation *operation)
{
	SparqlQuery query = *operation->where;
	Spool *solutions = spool_create(list_length(query.columns));
	Execution *execution;
	const TermId *row;

	/* WITH sets the default graph alone, and USING overrides it. */
	if (operation->with != NULL && !query.dataset.given)
		query.dataset.default_graphs =
			list_make1(unconstify(Term *, operation->with));
	execution = execution_begin(reader, &query, false);
	while ((row = execution_next(execution)) != NULL)
		spool_add(solutions, row);
	execution_end(execution);
	return solutions;
}

/* False if the place is unbound, or cannot take its term. */
static bool
fill_position(Modification *change, const QuadTemplate *template,
			  QuadPosition position, Term *term)
{
	Slot slot = template->slot[position];

	if (template->fresh[position])
		*term = template_fresh_blank(change->blank_prefix, change->number,
									 slot.term);
	else if (slot.variable == NO_VARIABLE)
		*term = *slot.term;
	else if (change->row[slot.variable] != NO_TERM)
		*term = graph_term(change->reader, change->row[slot.variable]);
	else
		return false;
	return template_position_takes(position, term->kind);
}

static void
write_quad(Modification *change, QuadWriter *writer,
		   const QuadTemplate *template, bool inserts)
{
	Slot graph_slot = template->slot[QUAD_GRAPH];
	bool has_graph = graph_slot.variable != NO_VARIABLE || graph_slot.term;
	int width = has_graph ? QUAD_WIDTH : QUAD_GRAPH;
	MemoryContext caller = MemoryContextSwitchTo(change->scratch);
	Term terms[QUAD_WIDTH];
	const Term *graph = has_graph ? &terms[QUAD_GRAPH] : NULL;
	bool complete = true;

	for (int position = 0; complete && position < width; position++)
		complete = fill_position(change, template, position, &terms[position]);
	if (complete && inserts)
		quad_writer_add(writer, &terms[QUAD_SUBJECT], &terms[QUAD_PREDICATE],
						&terms[QUAD_OBJECT], graph);
	else if (complete)
		quad_writer_remove(writer, &terms[QUAD_SUBJECT], &terms[QUAD_PREDICATE],
						   &terms[QUAD_OBJECT], graph);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(change->scratch);
}

static int64
write_quads(Modification *change, List *templates, bool inserts)
{
	QuadWriter *writer;
	const TermId *values;
	ListCell *cell;

	if (templates == NIL || spool_count(change->solutions) == 0)
		return 0;
	writer = quad_writer_begin();
	spool_rewind(change->solutions);
	while ((values = spool_next(change->solutions)) != NULL)
	{
		change->number++;
		for (int i = 0; i < change->columns.count; i++)
			change->row[change->columns.variables[i]] = values[i];
		foreach (cell, templates)
		{
			CHECK_FOR_INTERRUPTS();
			write_quad(change, writer, lfirst(cell), inserts);
		}
	}
	return quad_writer_finish(writer);
}

int64
update_modify(const UpdateOperation *operation)
{
	Modification change = {.reader = graph_open()};
	int64 changes;

	change.columns = columns_from_list(operation->where->columns);
	change.solutions = find_solutions(change.reader, operation);
	change.row = row_create(operation->where->variable_count);
	change.blank_prefix = term_fresh_blank_prefix();
	change.scratch = AllocSetContextCreate(CurrentMemoryContext, "SPARQL quad",
										   ALLOCSET_DEFAULT_SIZES);
	changes = write_quads(&change, operation->deletions, false);
	changes += write_quads(&change, operation->insertions, true);
	spool_free(change.solutions);
	graph_close(change.reader);
	return changes;
}
