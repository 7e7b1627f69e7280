/*
 * update.c
 *	  SPARQL Update: runs a request's operations, each after the one before.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "sparql/parse/parse.h"
#include "sparql/plan/pitfalls.h"
#include "sparql/update/update.h"
#include "sparql/update/update_operations.h"
#include "store/access.h"

static bool
may_delete(const UpdateOperation *operation)
{
	UpdateKind kind = operation->kind;

	return operation->deletions != NIL || kind == UPDATE_CLEAR ||
		   kind == UPDATE_DROP || kind == UPDATE_MOVE || kind == UPDATE_COPY;
}

static bool
may_insert(const UpdateOperation *operation)
{
	UpdateKind kind = operation->kind;

	if (kind == UPDATE_MODIFY)
		return operation->insertions != NIL;
	return kind != UPDATE_CLEAR && kind != UPDATE_DROP;
}

/* The writer checks the graphs that the operation does not name. */
static void
require_named_graphs(const GraphSet *writable, const UpdateOperation *operation,
					 AclMode mode)
{
	UpdateKind kind = operation->kind;
	ListCell *cell;

	foreach (cell,
			 mode == ACL_DELETE ? operation->deletions : operation->insertions)
	{
		Slot graph = ((const QuadTemplate *) lfirst(cell))->slot[QUAD_GRAPH];

		if (graph.variable == NO_VARIABLE)
			access_require_among(writable, graph.term);
	}
	if (kind == UPDATE_MOVE && mode == ACL_DELETE)
		access_require_among(writable, operation->source);
	if (kind != UPDATE_MODIFY && kind != UPDATE_LOAD &&
		operation->target != TARGET_NAMED && operation->target != TARGET_ALL)
		access_require_among(writable, operation->graph);
}

static void
require_privilege(List *operations, AclMode mode)
{
	const GraphSet *writable = NULL;
	ListCell *cell;

	foreach (cell, operations)
	{
		if (!(mode == ACL_DELETE ? may_delete : may_insert)(lfirst(cell)))
			continue;
		if (writable == NULL &&
			(writable = access_graphs(GetUserId(), mode)) == NULL)
			return;
		require_named_graphs(writable, lfirst(cell), mode);
	}
}

/* Whether a request is allowed must not depend on what it happens to match. */
static void
require_privileges(List *operations)
{
	require_privilege(operations, ACL_DELETE);
	require_privilege(operations, ACL_INSERT);
}

/* As for a statement of a volatile function: it sees all earlier work. */
static void
push_fresh_snapshot(void)
{
	CommandCounterIncrement();
	PushCopiedSnapshot(GetTransactionSnapshot());
	UpdateActiveSnapshotCommandId();
}

static int64
run_operation(const UpdateOperation *operation, Leftovers *leftovers)
{
	int64 changes;

	push_fresh_snapshot();
	if (operation->kind == UPDATE_MODIFY)
		changes = update_modify(operation, leftovers);
	else if (operation->kind == UPDATE_LOAD)
		changes = update_load(operation);
	else
		changes = update_graphs(operation);
	PopActiveSnapshot();
	return changes;
}

static void
report_leftovers(Leftovers *leftovers)
{
	push_fresh_snapshot();
	leftovers_report(leftovers);
	PopActiveSnapshot();
}

/* Closes the reader with which they were parsed. */
static int64
run_operations(GraphReader *reader, List *operations)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "SPARQL update", ALLOCSET_DEFAULT_SIZES);
	Leftovers *leftovers =
		graph_options(reader)->union_default_graph ? leftovers_create() : NULL;
	MemoryContext caller;
	int64 changes = 0;
	ListCell *cell;

	graph_close(reader);
	require_privileges(operations);
	pitfalls_report(pitfalls_of_update(operations));
	caller = MemoryContextSwitchTo(context);
	foreach (cell, operations)
	{
		CHECK_FOR_INTERRUPTS();
		changes += run_operation(lfirst(cell), leftovers);
		MemoryContextReset(context);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	if (leftovers != NULL)
		report_leftovers(leftovers);
	return changes;
}

int64
sparql_update(Slice request, List *bindings)
{
	GraphReader *reader = graph_open();

	return run_operations(reader,
						  sparql_parse_update(reader, request, bindings));
}

static List *
without_loads(List *operations)
{
	ListCell *cell;

	foreach (cell, operations)
	{
		const UpdateOperation *operation = lfirst(cell);

		if (operation->kind != UPDATE_LOAD)
			continue;
		if (!operation->silent)
			ereport(ERROR,
					(errcode(ERRCODE_S_R_E_PROHIBITED_SQL_STATEMENT_ATTEMPTED),
					 errmsg("LOAD is not allowed over HTTP"),
					 errhint("Send the document to /store.")));
		operations = foreach_delete_current(operations, cell);
	}
	return operations;
}

int64
sparql_update_under(const Protocol *protocol, Slice request)
{
	GraphReader *reader = graph_open();
	List *operations = sparql_parse_update_under(protocol, reader, request);

	return run_operations(reader, without_loads(operations));
}
