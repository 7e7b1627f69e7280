/*
 * triple_rights.c
 *	  Whose rights apply where a statement reads or writes onto.triples.
 *
 * The rewriter notes that role in the view's entry of the range table.  Neither
 * the scan behind the view nor its trigger is told of that entry, so the first
 * looks for it while it is planned, and the second gets it from a hook.
 */
#include "postgres.h"

#include "catalog/pg_trigger.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"

#include "base/compat.h"
#include "store/access.h"
#include "store/catalog.h"
#include "store/grants.h"
#include "view/triples/triple_rights.h"

/* A reader is a list of these two. */
#define reader_role(reader) linitial_oid(reader)
#define reader_mode(reader) ((AclMode) lsecond_oid(reader))

static ExecutorStart_hook_type next_executor_start = NULL;

static Oid
role_or_user(Oid role)
{
	return OidIsValid(role) ? role : GetUserId();
}

/* The executor is content with privileges on columns, and no ticket is one. */
static bool
has_whole_right(Oid role, AclMode mode)
{
	return (grants_of(role)->whole & mode) != 0 ||
		   pg_attribute_aclcheck_all(catalog_oid(STORE_TRIPLES), role, mode,
									 ACLMASK_ANY) == ACLCHECK_OK;
}

/* DELETE without WHERE reads the rows with no privilege to select them. */
static List *
add_reader(List *readers, Query *query, RangeTblEntry *entry)
{
	AclMode mode = catalog_is(entry->relid, STORE_TRIPLES)
					   ? RteRequiredPerms(query, entry) & ~ACL_INSERT
					   : ACL_NO_RIGHTS;

	if (mode == ACL_NO_RIGHTS)
		return readers;
	return list_append_unique(
		readers, list_make2_oid(RteCheckAsUser(query, entry),
								(Oid) (mode & ACL_SELECT ? ACL_SELECT : mode)));
}

/* The target of an UPDATE or a DELETE has left its privileges to the result. */
static List *
own_reader(Query *query, Index scan)
{
	RangeTblEntry *view = ViewEntryOfOnlyTable(query, scan);

	if (view == NULL || !catalog_is(view->relid, STORE_TRIPLES))
		return NIL;
	if (RteRequiredPerms(query, view) == 0 && query->resultRelation > 0)
		view = rt_fetch(query->resultRelation, query->rtable);
	return add_reader(NIL, query, view);
}

/* Where the scan's own entry cannot be told, all of its query's must agree. */
List *
triple_readers(PlannerInfo *root, Index scan)
{
	List *readers = own_reader(root->parse, scan);
	ListCell *cell;

	for (; readers == NIL && root != NULL; root = root->parent_root)
	{
		foreach (cell, root->parse->rtable)
			readers = add_reader(readers, root->parse, lfirst(cell));
	}
	return readers != NIL
			   ? readers
			   : list_make1(list_make2_oid(InvalidOid, (Oid) ACL_SELECT));
}

static bool
reads_all(List *reader)
{
	return has_whole_right(role_or_user(reader_role(reader)),
						   reader_mode(reader));
}

bool
triple_reads_all(List *readers)
{
	ListCell *cell;

	foreach (cell, readers)
	{
		if (!reads_all(lfirst(cell)))
			return false;
	}
	return true;
}

static GraphSet *
graphs_of(List *reader)
{
	return reads_all(reader)
			   ? NULL
			   : access_graphs(role_or_user(reader_role(reader)), ACL_SELECT);
}

GraphSet *
triple_readable(List *readers)
{
	GraphSet *readable = graphs_of(linitial(readers));
	ListCell *cell;

	for_each_from (cell, readers, 1)
	{
		if (graph_set_fingerprint(graphs_of(lfirst(cell))) !=
			graph_set_fingerprint(readable))
			ereport(
				ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("cannot read onto.triples with the rights of two roles "
						"that have different graphs"),
				 errhint("Move one of the views into a materialized CTE.")));
	}
	return readable;
}

/* A statement has its own copy of the triggers, which take no arguments. */
static void
tell_triggers(const EState *estate, const ResultRelInfo *target)
{
	MemoryContext caller = MemoryContextSwitchTo(estate->es_query_cxt);
	const TriggerDesc *triggers = target->ri_TrigDesc;
	char **arguments = palloc(sizeof(char *));

	arguments[0] =
		psprintf("%u", role_or_user(ExecutorCheckAsUser(
						   estate, rt_fetch(target->ri_RangeTableIndex,
											estate->es_range_table))));
	for (int i = 0; triggers != NULL && i < triggers->numtriggers; i++)
	{
		Trigger *trigger = &triggers->triggers[i];

		if (TRIGGER_FOR_INSTEAD(trigger->tgtype) && trigger->tgnargs == 0)
		{
			trigger->tgnargs = 1;
			trigger->tgargs = arguments;
		}
	}
	MemoryContextSwitchTo(caller);
}

static void
at_executor_start(QueryDesc *query, int flags)
{
	ListCell *cell;

	if (next_executor_start != NULL)
		next_executor_start(query, flags);
	else
		standard_ExecutorStart(query, flags);
	foreach (cell, query->estate->es_opened_result_relations)
	{
		const ResultRelInfo *target = lfirst(cell);

		if (target->ri_RelationDesc->rd_rel->relkind == RELKIND_VIEW &&
			catalog_is(RelationGetRelid(target->ri_RelationDesc),
					   STORE_TRIPLES))
			tell_triggers(query->estate, target);
	}
}

void
triple_rights_init(void)
{
	next_executor_start = ExecutorStart_hook;
	ExecutorStart_hook = at_executor_start;
}

/*
 * The hook misses COPY, which reaches no view behind a view, and a statement in
 * the course of which the library is loaded.  If the user has no privilege,
 * that one came through a view, whose owner has a ticket or the right to all
 * graphs.
 */
static bool
is_through_trusted_view(AclMode mode)
{
	if (pg_class_aclcheck(catalog_oid(STORE_TRIPLES), GetUserId(), mode) ==
		ACLCHECK_OK)
		return false;
	if (grants_tickets(NULL) & mode)
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot tell whose rights apply to onto.triples"),
				 errdetail("The statement writes through a view, and began "
						   "before ontocache was loaded."),
				 errhint("Run it again, or add ontocache to "
						 "session_preload_libraries.")));
	return true;
}

void
triple_require_writable(const TriggerData *trigger, const Term *graph)
{
	bool is_told = trigger->tg_trigger->tgnargs > 0;
	Oid role = is_told ? atooid(trigger->tg_trigger->tgargs[0]) : GetUserId();
	AclMode mode = TRIGGER_FIRED_BY_INSERT(trigger->tg_event)	? ACL_INSERT
				   : TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? ACL_UPDATE
																: ACL_DELETE;

	if (!has_whole_right(role, mode) &&
		(is_told || !is_through_trusted_view(mode)))
		access_require_graph(role, mode, graph);
}
