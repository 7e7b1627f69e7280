/*
 * remote_table.c
 *	  What one run has learnt from the endpoints of one SERVICE.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/remote/endpoint.h"
#include "sparql/exec/remote_table.h"

#define FIRST_CAPACITY 16
#define ENTRY_WIDTH ((int) (sizeof(KeyEntry) / sizeof(TermId)))

static Bitmapset *
substituted_variables(const RemotePattern *remote, const Bitmapset *outer)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach (cell, remote->openings)
		variables =
			bms_add_members(variables, ((Opening *) lfirst(cell))->variables);
	return bms_int_members(variables, outer);
}

/* An endpoint that is not allowed is refused before any row needs it. */
static void
check_constant_endpoint(RemoteTable *table)
{
	const Term *name = table->service->graph.term;

	if (name != NULL && !table->service->remote->is_silent)
		endpoint_require(name);
	else if (name != NULL && endpoint_find(name) == NULL)
		remote_table_note_failure(table, NO_TERM);
}

static RemoteTable *
create_table(Run *run, const Algebra *service, Bitmapset *substituted,
			 VariableNames names)
{
	RemoteTable *table = palloc0(sizeof(RemoteTable));
	Bitmapset *keys = bms_union(service->remote->certain, substituted);
	Columns columns =
		columns_from_sets(keys, bms_union(service->remote->possible, keys));

	table->run = run;
	table->service = service;
	table->substituted = substituted;
	table->columns = columns;
	table->names = palloc(sizeof(char *) * columns.count);
	for (int i = 0; i < columns.count; i++)
		table->names[i] = names[columns.variables[i]];
	table->key_count = bms_num_members(keys);
	row_table_init(&table->keys, table->key_count + 1,
				   table->key_count + 1 + ENTRY_WIDTH);
	row_table_init(&table->failed, 1, 1);
	table->capacity = FIRST_CAPACITY;
	table->solutions = row_create(FIRST_CAPACITY * (1 + columns.count));
	table->scratch = row_create(table->key_count + 1);
	check_constant_endpoint(table);
	return table;
}

RemoteTable *
remote_table_for(Run *run, const Algebra *service, const Bitmapset *outer,
				 VariableNames names)
{
	Bitmapset *substituted = substituted_variables(service->remote, outer);
	ListCell *cell;

	foreach (cell, run->remote_tables)
	{
		RemoteTable *table = lfirst(cell);

		if (table->service->remote == service->remote &&
			bms_equal(table->substituted, substituted))
			return table;
	}
	run->remote_tables = lappend(
		run->remote_tables, create_table(run, service, substituted, names));
	return llast(run->remote_tables);
}

/* Left to a fetch, each such name would cost a pass over all pending keys. */
static void
check_silent_endpoint(RemoteTable *table, TermId endpoint)
{
	MemoryContext scratch = run_scratch_context(table->run);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Term name = graph_term(table->run->reader, endpoint);
	bool is_listed = endpoint_find(&name) != NULL;

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	if (!is_listed)
		remote_table_note_failure(table, endpoint);
}

uint32
remote_table_want(RemoteTable *table, const TermId *row,
				  const TermId *environment)
{
	Variable name = table->service->graph.variable;
	TermId endpoint = name != NO_VARIABLE ? row[name] : NO_TERM;
	uint32 key;
	bool added;

	for (int i = 0; i < table->key_count; i++)
	{
		Variable variable = table->columns.variables[i];

		table->scratch[i] = bms_is_member(variable, table->substituted)
								? environment[variable]
								: row[variable];
	}
	table->scratch[table->key_count] = endpoint;
	key = row_table_insert(&table->keys, table->scratch, &added);
	if (added && endpoint != NO_TERM && table->service->remote->is_silent)
		check_silent_endpoint(table, endpoint);
	if (remote_key_entry(table, key)->state == KEY_IDLE &&
		!remote_key_has_failed(table, key))
	{
		remote_key_entry(table, key)->state = KEY_PENDING;
		table->pending = lappend_int(table->pending, (int) key);
	}
	return key;
}

bool
remote_key_has_failed(const RemoteTable *table, uint32 key)
{
	TermId endpoint = remote_key_endpoint(table, key);

	return table->failed.count > 0 &&
		   row_table_find(&table->failed, &endpoint) != NO_ROW;
}

void
remote_table_note_failure(RemoteTable *table, TermId endpoint)
{
	bool added;

	row_table_insert(&table->failed, &endpoint, &added);
}

/* Solutions cannot spill, so they stop where a query's own terms do. */
static void
enlarge_solutions(RemoteTable *table)
{
	Size bytes = sizeof(TermId) * (1 + table->columns.count) * table->capacity;

	if (bytes > MaxAllocSize / 2)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("SERVICE has more than %u solutions",
							   table->capacity)));
	table->solutions = repalloc(table->solutions, 2 * bytes);
	table->capacity *= 2;
}

void
remote_table_add(RemoteTable *table, uint32 key, const TermId *solution)
{
	KeyEntry *entry = remote_key_entry(table, key);
	TermId *added;

	if (table->count == table->capacity)
		enlarge_solutions(table);
	added = remote_solution(table, ++table->count);
	added[0] = 0;
	row_copy(added + 1, solution, table->columns.count);
	if (entry->last != 0)
		remote_solution(table, entry->last)[0] = table->count;
	else
		entry->first = table->count;
	entry->last = table->count;
}

void
remote_table_forget_pending(RemoteTable *table)
{
	ListCell *cell;

	foreach (cell, table->pending)
		remote_key_entry(table, lfirst_int(cell))->state = KEY_IDLE;
	list_free(table->pending);
	table->pending = NIL;
}
