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

static bool
names_graph(const QuadTemplate *template)
{
	Slot slot = template->slot[QUAD_GRAPH];

	return slot.variable != NO_VARIABLE || slot.term != NULL;
}

static void
write_quad(Modification *change, QuadWriter *writer,
		   const QuadTemplate *template, bool inserts)
{
	bool has_graph = names_graph(template);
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

static bool
next_solution(Modification *change)
{
	const TermId *values = spool_next(change->solutions);

	if (values == NULL)
		return false;
	change->number++;
	for (int i = 0; i < change->columns.count; i++)
		change->row[change->columns.variables[i]] = values[i];
	return true;
}

static int64
write_quads(Modification *change, List *templates, bool inserts)
{
	QuadWriter *writer;
	ListCell *cell;

	if (templates == NIL || spool_count(change->solutions) == 0)
		return 0;
	writer = quad_writer_begin();
	spool_rewind(change->solutions);
	while (next_solution(change))
	{
		foreach (cell, templates)
		{
			CHECK_FOR_INTERRUPTS();
			write_quad(change, writer, lfirst(cell), inserts);
		}
	}
	return quad_writer_finish(writer);
}

/* NO_TERM if the place is unbound, or its term is not in the store. */
static TermId
stored_id(Modification *change, Slot slot)
{
	TermId id = slot.variable != NO_VARIABLE
					? change->row[slot.variable]
					: graph_term_id(change->reader, slot.term);

	/* A computed term has a local id, even if it is stored. */
	if (slot.variable != NO_VARIABLE && term_id_is_local(id))
	{
		Term term = graph_term(change->reader, id);

		id = graph_term_id(change->reader, &term);
	}
	return term_id_is_local(id) ? NO_TERM : id;
}

static void
watch_triple(Modification *change, const QuadTemplate *template,
			 Leftovers *leftovers)
{
	MemoryContext caller = MemoryContextSwitchTo(change->scratch);
	Quad triple = {0};
	bool is_stored = true;

	for (int position = 0; is_stored && position < QUAD_GRAPH; position++)
	{
		triple.id[position] = stored_id(change, template->slot[position]);
		is_stored = triple.id[position] != NO_TERM;
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(change->scratch);
	if (is_stored)
		leftovers_watch(leftovers, &triple);
}

static void
watch_deletions(Modification *change, List *templates, Leftovers *leftovers)
{
	ListCell *cell;

	leftovers_begin_watch(leftovers, change->reader);
	spool_rewind(change->solutions);
	while (next_solution(change))
	{
		foreach (cell, templates)
		{
			CHECK_FOR_INTERRUPTS();
			if (!names_graph(lfirst(cell)))
				watch_triple(change, lfirst(cell), leftovers);
		}
	}
	leftovers_end_watch(leftovers);
}

int64
update_modify(const UpdateOperation *operation, Leftovers *leftovers)
{
	Modification change = {.reader = graph_open()};
	int64 changes;

	change.columns = columns_from_list(operation->where->columns);
	change.solutions = find_solutions(change.reader, operation);
	change.row = row_create(operation->where->variable_count);
	change.blank_prefix = term_fresh_blank_prefix();
	change.scratch = AllocSetContextCreate(CurrentMemoryContext, "SPARQL quad",
										   ALLOCSET_DEFAULT_SIZES);

	/* With USING, the request has put the union aside. */
	if (leftovers != NULL && operation->deletions != NIL &&
		!operation->where->dataset.given)
		watch_deletions(&change, operation->deletions, leftovers);
	changes = write_quads(&change, operation->deletions, false);
	changes += write_quads(&change, operation->insertions, true);
	spool_free(change.solutions);
	graph_close(change.reader);
	return changes;
}
