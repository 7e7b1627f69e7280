/*
 * remote_fetch.c
 *	  Asks endpoints for the pending keys of a remote table.
 *
 * A blank node's label holds in one answer only.  So the first answer that has
 * one is dropped, unless it is the last, and one request asks for all the rest.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/remote/endpoint.h"
#include "io/remote/remote_query.h"
#include "sparql/exec/remote_request.h"

/* Whether both keys bind the same variables, or the same substituted ones. */
static bool
bind_alike(const RemoteTable *table, uint32 a, uint32 b, bool substituted_only)
{
	for (int i = 0; i < table->key_count; i++)
	{
		if ((remote_key(table, a)[i] == NO_TERM) !=
				(remote_key(table, b)[i] == NO_TERM) &&
			(!substituted_only ||
			 bms_is_member(table->columns.variables[i], table->substituted)))
			return false;
	}
	return true;
}

/* Takes the first pending key, and those that can share a request with it. */
static List *
take_group(RemoteTable *table)
{
	uint32 first = linitial_int(table->pending);
	List *group = NIL;
	List *others = NIL;
	ListCell *cell;

	foreach (cell, table->pending)
	{
		uint32 key = lfirst_int(cell);

		CHECK_FOR_INTERRUPTS();
		if (remote_key_endpoint(table, key) ==
				remote_key_endpoint(table, first) &&
			bind_alike(table, first, key, table->has_met_blank_node))
			group = lappend_int(group, (int) key);
		else
			others = lappend_int(others, (int) key);
	}
	list_free(table->pending);
	table->pending = others;
	return group;
}

/* NULL if a SILENT has none that it may call. */
static const char *
endpoint_url(const RemoteTable *table, TermId endpoint)
{
	const Algebra *service = table->service;
	const Term *name = service->graph.term;

	if (endpoint != NO_TERM)
		name = term_boxed(graph_term(table->run->reader, endpoint));
	if (service->remote->is_silent)
		return name != NULL ? endpoint_find(name) : NULL;
	if (name == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("the variable that names a SERVICE is unbound"),
				 errhint("Bind it in every solution of the group in which "
						 "the SERVICE stands.")));
	return endpoint_require(name);
}

/* NULL if a SILENT fails. */
static Solutions *
ask(RemoteTable *table, const char *url, List *keys)
{
	Solutions *solutions = solutions_create(table->columns.count, table->names);
	const Term *obstacle = remote_request_obstacle(table, keys);
	bool is_silent = table->service->remote->is_silent;
	Run *run = table->run;

	if (keys == NIL)
		return solutions;
	if (obstacle != NULL && is_silent)
		return NULL;
	if (obstacle != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("%s cannot be sent to SERVICE <%s>",
						term_describe(obstacle), url),
				 errdetail("A query has no way to name a blank node or an "
						   "ill-formed term.")));
	if (run->http_client == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(run->context);

		run->http_client = remote_client_create();
		MemoryContextSwitchTo(caller);
	}
	table->requests++;
	return remote_select(run->http_client, url,
						 remote_request_text(table, keys), is_silent, solutions)
			   ? solutions
			   : NULL;
}

/* One key for each set of variables that the keys bind. */
static List *
find_shapes(const RemoteTable *table, List *keys)
{
	List *shapes = NIL;
	ListCell *cell;

	foreach (cell, keys)
	{
		int i = 0;

		CHECK_FOR_INTERRUPTS();
		while (i < list_length(shapes) &&
			   !bind_alike(table, list_nth_int(shapes, i), lfirst_int(cell),
						   false))
			i++;
		if (i == list_length(shapes))
			shapes = lappend_int(shapes, lfirst_int(cell));
	}
	return shapes;
}

static bool
is_compatible(const RemoteTable *table, uint32 key, const TermId *solution)
{
	const TermId *values = remote_key(table, key);

	for (int i = 0; i < table->key_count; i++)
	{
		if (values[i] != NO_TERM && solution[i] != NO_TERM &&
			values[i] != solution[i])
			return false;
	}
	return true;
}

/* Adds a solution to the keys that it agrees with, of those with one shape. */
static void
add_to_shape(RemoteTable *table, List *keys, uint32 shape,
			 const TermId *solution)
{
	TermId *wanted = table->scratch;
	bool is_whole = true;
	uint32 key;
	ListCell *cell;

	row_copy(wanted, remote_key(table, shape), table->keys.key_width);
	for (int i = 0; i < table->key_count; i++)
	{
		if (wanted[i] == NO_TERM)
			continue;
		wanted[i] = solution[i];
		is_whole &= solution[i] != NO_TERM;
	}
	key = is_whole ? row_table_find(&table->keys, wanted) : NO_ROW;
	if (key != NO_ROW && remote_key_entry(table, key)->state == KEY_IN_REQUEST)
		remote_table_add(table, key, solution);

	/* An endpoint's extension may leave unbound what a pattern would bind. */
	foreach (cell, is_whole ? NIL : keys)
	{
		if (bind_alike(table, shape, lfirst_int(cell), false) &&
			is_compatible(table, lfirst_int(cell), solution))
			remote_table_add(table, lfirst_int(cell), solution);
	}
}

static void
set_state(RemoteTable *table, List *keys, KeyState state)
{
	ListCell *cell;

	foreach (cell, keys)
		remote_key_entry(table, lfirst_int(cell))->state = state;
}

static void
add_solutions(RemoteTable *table, List *keys, Solutions *solutions)
{
	List *shapes = find_shapes(table, keys);
	Term *terms = palloc(sizeof(Term) * table->columns.count);
	TermId *ids = row_create(table->columns.count);
	ListCell *cell;

	set_state(table, keys, KEY_IN_REQUEST);
	while (solutions_next(solutions, terms))
	{
		for (int i = 0; i < table->columns.count; i++)
			ids[i] = terms[i].kind == 0
						 ? NO_TERM
						 : run_term_id(table->run, table->columns.variables[i],
									   &terms[i]);
		foreach (cell, shapes)
			add_to_shape(table, keys, lfirst_int(cell), ids);
	}
	set_state(table, keys, KEY_ANSWERED);
}

/* Takes a batch from the group, settling at once the keys that cannot match. */
static List *
take_batch(RemoteTable *table, List *group, int *next)
{
	List *batch = NIL;

	while (*next < list_length(group) &&
		   (table->has_met_blank_node ||
			list_length(batch) < setting_service_batch_size))
	{
		int key = list_nth_int(group, (*next)++);

		CHECK_FOR_INTERRUPTS();
		if (remote_key_may_match(table, key))
			batch = lappend_int(batch, key);
		else
			remote_key_entry(table, key)->state = KEY_ANSWERED;
	}
	return batch;
}

/* Returns how many of the group's keys are settled, given that "done" are. */
static int
fetch_batch(RemoteTable *table, List *group, int done, bool are_last)
{
	TermId endpoint = remote_key_endpoint(table, linitial_int(group));
	const char *url = remote_key_has_failed(table, linitial_int(group))
						  ? NULL
						  : endpoint_url(table, endpoint);
	int next = done;
	List *batch = take_batch(table, group, &next);
	Solutions *solutions = url != NULL ? ask(table, url, batch) : NULL;

	if (solutions == NULL)
	{
		remote_table_note_failure(table, endpoint);
		return list_length(group);
	}
	if (solutions->has_blank_node && !table->has_met_blank_node &&
		!(are_last && next == list_length(group) && table->pending == NIL))
	{
		table->has_met_blank_node = true;
		return done;
	}
	add_solutions(table, batch, solutions);
	return next;
}

static void
fetch_group(RemoteTable *table, List *group, bool are_last)
{
	MemoryContext scratch = run_scratch_context(table->run);
	bool had_met_blank_node = table->has_met_blank_node;
	int done = 0;

	while (done < list_length(group) &&
		   table->has_met_blank_node == had_met_blank_node)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		done = fetch_batch(table, group, done, are_last);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
	table->pending = list_concat(table->pending, list_copy_tail(group, done));
	list_free(group);
}

void
remote_table_fetch(RemoteTable *table, bool are_last)
{
	while (table->pending != NIL &&
		   (are_last || !remote_table_needs_all_keys(table)))
		fetch_group(table, take_group(table), are_last);
}
