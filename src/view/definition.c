/*
 * definition.c
 *	  Makes views over SPARQL queries and class expressions.
 *
 * A view is an ordinary one, over a call of onto.view_rows whose constants are
 * its whole definition.  So the server renames, drops and dumps it unaided.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "executor/spi.h"
#include "parser/parse_type.h"
#include "parser/parser.h"
#include "utils/builtins.h"
#include "utils/regproc.h"
#include "utils/varlena.h"

#include "view/column_map.h"
#include "owl/syntax/concept_parse.h"
#include "owl/syntax/concept_print.h"
#include "sparql/answer/synopsis.h"
#include "sparql/parse/parse.h"
#include "sparql/plan/execution.h"
#include "sparql/plan/pitfalls.h"
#include "store/prefixes.h"
#include "view/definition.h"
#include "view/request.h"

/* Only the column list is left of this statement, and nothing may follow. */
#define COLUMNS_HEAD "CREATE TYPE t AS ("
#define COLUMNS_TAIL "\n)"

typedef struct ViewText
{
	const char *kind;
	const char *definition;
	const char *resolution;
	const char *columns; /* in SQL */
} ViewText;

static void
blame_columns(void *columns)
{
	errposition(0);
	errcontext("columns \"%s\" of the view", (const char *) columns);
}

/* A List of ColumnDef. */
static List *
parse_columns(char *columns)
{
	List *statements = raw_parser(
		psprintf(COLUMNS_HEAD "%s" COLUMNS_TAIL, columns), RAW_PARSE_DEFAULT);
	List *definitions =
		castNode(CompositeTypeStmt, linitial_node(RawStmt, statements)->stmt)
			->coldeflist;

	if (list_length(statements) != 1 || definitions == NIL)
		ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),
						errmsg("invalid list of columns"),
						errhint("Write it as in 'name text, age int'.")));
	return definitions;
}

static void
append_column(StringInfo list, const ColumnDef *column)
{
	Oid type;
	int32 typmod;

	typenameTypeIdAndMod(NULL, column->typeName, &type, &typmod);
	if (column->typeName->setof)
		ereport(ERROR, (errcode(ERRCODE_INVALID_TABLE_DEFINITION),
						errmsg("column \"%s\" cannot be declared SETOF",
							   column->colname)));
	appendStringInfo(list, "%s%s %s", list->len > 0 ? ", " : "",
					 quote_identifier(column->colname),
					 format_type_with_typemod(type, typmod));
	if (column->collClause != NULL)
		appendStringInfo(list, " COLLATE %s",
						 NameListToQuotedString(column->collClause->collname));
}

/* Written anew from the parse tree, so that none of the user's text is run. */
static char *
declared_columns(char *columns, const AnswerShape *shape)
{
	ErrorContextCallback blame = {error_context_stack, blame_columns, columns};
	StringInfoData list;
	ListCell *cell;

	error_context_stack = &blame;
	initStringInfo(&list);
	foreach (cell, parse_columns(columns))
	{
		column_find_variable(shape, lfirst_node(ColumnDef, cell)->colname);
		append_column(&list, lfirst(cell));
	}
	error_context_stack = blame.previous;
	return list.data;
}

static char *
default_columns(const AnswerShape *shape)
{
	StringInfoData list;

	if (shape->width == 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_TABLE_DEFINITION),
						errmsg("the query of a view must select a variable")));
	initStringInfo(&list);
	for (int i = 0; i < shape->width; i++)
		appendStringInfo(&list, "%s%s pg_catalog.text", i > 0 ? ", " : "",
						 quote_identifier(shape->names[i]));
	return list.data;
}

/* On one line with the query, whose line numbers then stay as they are. */
static char *
declare_prefixes(List *prefixes)
{
	StringInfoData prologue;
	ListCell *cell;

	initStringInfo(&prologue);
	foreach (cell, prefixes)
	{
		const Prefix *prefix = lfirst(cell);
		Term iri = term_iri(prefix->iri);

		appendStringInfo(&prologue, "PREFIX %.*s: ", SLICE_ARGS(prefix->name));
		term_append_ntriples(&prologue, &iri);
		appendStringInfoChar(&prologue, ' ');
	}
	return prologue.data;
}

static void
create_view(const char *view_name, const ViewText *view, bool replaces)
{
	List *names = textToQualifiedNameList(cstring_to_text(view_name));
	RangeVar *name = makeRangeVarFromNameList(names);
	ReadOptions options = graph_session_options();
	char *statement = psprintf(
		"CREATE %sVIEW %s AS SELECT * FROM onto.view_rows(%s, %s, %s, %s, %s, "
		"EXISTS (SELECT FROM onto.view_owner)) AS %s(%s)",
		replaces ? "OR REPLACE " : "", NameListToQuotedString(names),
		quote_literal_cstr(view->kind), quote_literal_cstr(view->definition),
		quote_literal_cstr(view->resolution),
		options.inference ? "true" : "false",
		options.union_default_graph ? "true" : "false",
		quote_identifier(name->relname), view->columns);

	SPI_connect();
	if (SPI_execute(statement, false, 0) != SPI_OK_UTILITY)
		elog(ERROR, "could not create a view");
	SPI_finish();
}

/* Parses and plans the text that the view will run, to raise their errors. */
static void
check_query(GraphReader *reader, const ViewText *view)
{
	char *text = psprintf("%s%s", view->resolution, view->definition);

	execution_end(execution_begin(
		reader, sparql_parse_query(reader, slice_from_cstring(text), NIL),
		false));
}

static GraphReader *
open_for_checking(void)
{
	ReadOptions options = graph_session_options();

	options.uncounted = true;
	return graph_open_with(&options);
}

void
view_create_for_query(const char *name, const char *text, char *columns,
					  bool replaces)
{
	ViewText view = {graph_session_options().infer_hierarchy
						 ? VIEW_KIND_SPARQL_HIERARCHY
						 : VIEW_KIND_SPARQL,
					 text};
	GraphReader *reader = open_for_checking();
	SparqlQuery *query =
		sparql_parse_query(reader, slice_from_cstring(view.definition), NIL);
	Synopsis synopsis = synopsis_of_query(query, false);
	AnswerShape shape = synopsis.shape;

	shape_require_form(&shape, QUERY_SELECT);
	view.resolution = declare_prefixes(query->borrowed);
	view.columns = columns == NULL ? default_columns(&shape)
								   : declared_columns(columns, &shape);
	check_query(reader, &view);
	pitfalls_report(synopsis.pitfalls);
	graph_close(reader);
	create_view(name, &view, replaces);
}

void
view_create_for_concept(const char *name, const char *expression, bool replaces)
{
	ViewText view = {graph_session_options().stored_successors_only
						 ? VIEW_KIND_CONCEPT
						 : VIEW_KIND_CONCEPT_IMPLIED,
					 expression, .columns = "iri pg_catalog.text"};
	GraphReader *reader = open_for_checking();
	World *world = world_open(reader);

	view.resolution = concept_print(
		NULL, concept_parse(world, slice_from_cstring(view.definition)));
	world_close(world);
	graph_close(reader);
	create_view(name, &view, replaces);
}

FuncExpr *
view_find_call(List *actions)
{
	Query *query = IsA(actions, List) ? linitial(actions) : NULL;
	RangeTblEntry *last;
	FuncExpr *call;

	if (query == NULL || !IsA(query, Query) || query->rtable == NIL)
		return NULL;
	last = llast(query->rtable);
	if (last->rtekind != RTE_FUNCTION)
		return NULL;
	call =
		(FuncExpr *) linitial_node(RangeTblFunction, last->functions)->funcexpr;
	return IsA(call, FuncExpr) &&
				   table_function_identify(call->funcid) == FUNCTION_VIEW_ROWS
			   ? call
			   : NULL;
}
