/*
 * request.c
 *	  What a call of one of the table functions asks for, and with whose rights.
 *
 * A view reads tables with its owner's rights, but calls functions with the
 * invoker's.  So our views pass onto.view_rows a subquery on the empty table
 * onto.view_owner, on which the rewriter notes whose rights apply there.  The
 * support function replaces that boolean argument with the role itself, and the
 * reader checks that role's right to read whenever the plan runs.
 *
 * The parser coerces every argument to its declared type, so SQL cannot put a
 * role there.  Whoever writes the subquery gets their own rights.  And since no
 * view returns it, it cannot be borrowed for another call.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "base/compat.h"
#include "convert/convert.h"
#include "view/json_bindings.h"
#include "view/request.h"

PG_FUNCTION_INFO_V1(onto_scan_support);

TableFunction
table_function_identify(Oid function)
{
	FmgrInfo info;

	if (!OidIsValid(get_func_support(function)))
		return FUNCTION_OTHER;
	fmgr_info(function, &info);
	return info.fn_addr == onto_view_rows	   ? FUNCTION_VIEW_ROWS
		   : info.fn_addr == onto_sparql_table ? FUNCTION_SPARQL_TABLE
		   : info.fn_addr == onto_sparql	   ? FUNCTION_SPARQL
		   : info.fn_addr == onto_instances	   ? FUNCTION_INSTANCES
											   : FUNCTION_OTHER;
}

TableFunction
table_function_of(const RangeTblEntry *rte)
{
	Node *call;

	if (rte->rtekind != RTE_FUNCTION || rte->funcordinality ||
		list_length(rte->functions) != 1)
		return FUNCTION_OTHER;
	call = linitial_node(RangeTblFunction, rte->functions)->funcexpr;
	if (!IsA(call, FuncExpr) || contain_volatile_functions(call) ||
		contain_subplans(call))
		return FUNCTION_OTHER;
	return table_function_identify(((FuncExpr *) call)->funcid);
}

/* InvalidOid unless the argument is the subquery, in somebody's view. */
static Oid
witnessed_owner(const FuncExpr *call)
{
	SubLink *link = list_nth(call->args, VIEW_AS_OWNER);
	RangeTblEntry *table;
	Query *query;

	if (!IsA(link, SubLink))
		return InvalidOid;
	query = castNode(Query, link->subselect);
	if (list_length(query->rtable) != 1)
		return InvalidOid;
	table = linitial(query->rtable);
	if (table->rtekind != RTE_RELATION ||
		table->relid !=
			get_relname_relid("view_owner", get_func_namespace(call->funcid)))
		return InvalidOid;
	return RteCheckAsUser(query, table);
}

/* Being called at all also loads the library in time for the planner's hook. */
Datum
onto_scan_support(PG_FUNCTION_ARGS)
{
	SupportRequestSimplify *request =
		(SupportRequestSimplify *) PG_GETARG_POINTER(0);
	FuncExpr *call;
	Oid owner;

	if (request == NULL || !IsA(request, SupportRequestSimplify) ||
		table_function_identify(request->fcall->funcid) != FUNCTION_VIEW_ROWS)
		PG_RETURN_POINTER(NULL);
	owner = witnessed_owner(request->fcall);
	if (!OidIsValid(owner))
		PG_RETURN_POINTER(NULL);

	call = palloc(sizeof(FuncExpr));
	*call = *request->fcall;
	call->args = lappend(list_truncate(list_copy(call->args), VIEW_AS_OWNER),
						 makeConst(REGROLEOID, -1, InvalidOid, sizeof(Oid),
								   ObjectIdGetDatum(owner), false, true));
	PG_RETURN_POINTER(call);
}

static void
adopt_owner(ReadOptions *options, const Node *call)
{
	const Const *mark;

	if (call == NULL || !IsA(call, FuncExpr))
		return;
	mark = list_nth(((const FuncExpr *) call)->args, VIEW_AS_OWNER);
	if (IsA(mark, Const) && mark->consttype == REGROLEOID)
		options->role = DatumGetObjectId(mark->constvalue);
}

static char *
string_of(NullableDatum argument)
{
	return TextDatumGetCString(argument.value);
}

static Request *
read_view_arguments(Request *request, const NullableDatum *arguments)
{
	const char *kind;
	const char *text;

	for (int i = 0; i < MAX_REQUEST_ARGUMENTS; i++)
	{
		if (arguments[i].isnull)
			return NULL;
	}
	kind = string_of(arguments[VIEW_KIND]);
	text = string_of(arguments[VIEW_RESOLUTION]);
	request->options.stored_successors_only =
		strcmp(kind, VIEW_KIND_CONCEPT) == 0;
	request->options.infer_hierarchy =
		strcmp(kind, VIEW_KIND_SPARQL_HIERARCHY) == 0;
	if (request->options.stored_successors_only ||
		strcmp(kind, VIEW_KIND_CONCEPT_IMPLIED) == 0)
		request->kind = REQUEST_INSTANCES;
	else if (request->options.infer_hierarchy ||
			 strcmp(kind, VIEW_KIND_SPARQL) == 0)
		text = psprintf("%s%s", text, string_of(arguments[VIEW_DEFINITION]));
	else
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("unknown kind of view \"%s\"", kind),
						errhint("Make views with onto.create_view or "
								"onto.create_concept_view.")));
	request->text = slice_from_cstring(text);
	request->options.inference = DatumGetBool(arguments[VIEW_INFERENCE].value);
	request->options.union_default_graph =
		DatumGetBool(arguments[VIEW_UNION_DEFAULT_GRAPH].value);
	return request;
}

Request *
request_create(TableFunction function, const Node *call,
			   const NullableDatum *arguments)
{
	Request *request = palloc0(sizeof(Request));

	request->options = graph_session_options();
	request->kind = function == FUNCTION_SPARQL		 ? REQUEST_OBJECTS
					: function == FUNCTION_INSTANCES ? REQUEST_INSTANCES
													 : REQUEST_COLUMNS;
	if (function == FUNCTION_VIEW_ROWS)
	{
		adopt_owner(&request->options, call);
		return read_view_arguments(request, arguments);
	}
	if (arguments[0].isnull)
		return NULL;
	request->text = slice_from_cstring(string_of(arguments[0]));
	if (function != FUNCTION_INSTANCES && !arguments[1].isnull)
		request->bindings =
			json_bindings_read(DatumGetJsonbPCopy(arguments[1].value));
	return request;
}
