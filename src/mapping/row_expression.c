/*
 * row_expression.c
 *	  The SQL of a mapping's conditions and expressions.
 *
 * It is kept in the WHEN clause of the mapping's trigger, so that the server
 * tracks what it uses, follows renamings and dumps it.  The server must not run
 * it, which would be as the row's writer, and a statement trigger has no row.
 * So "lower(email)" is kept as
 *
 *		false AND lower((NULL::customers).email) IS NULL
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/transam.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "parser/parse_expr.h"
#include "parser/parse_relation.h"
#include "parser/parser.h"
#include "utils/acl.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/ruleutils.h"
#include "utils/syscache.h"

#include "mapping/role_scope.h"
#include "mapping/row_expression.h"

struct CompiledSql
{
	Oid role;
	ExprState *state;
	ExprContext *context;
	int16 length;
	bool is_by_value;
};

static void refuse(int sqlstate, const char *text, const char *detail)
	pg_attribute_noreturn();

static void
refuse(int sqlstate, const char *text, const char *detail)
{
	ereport(ERROR,
			(errcode(sqlstate), errmsg("cannot use \"%s\" in a mapping", text),
			 errdetail_internal("%s", detail)));
}

/* An error's position is in the expression, not in the user's statement. */
static void
locate_error(void *text)
{
	int position = geterrposition();

	if (position <= 0)
		return;
	errposition(0);
	internalerrposition(position);
	internalerrquery(text);
}

/* The parser takes all that may follow the word SELECT. */
static Node *
parse_alone(const char *text)
{
	RawStmt *raw = linitial(raw_parser(text, RAW_PARSE_PLPGSQL_EXPR));
	SelectStmt *select = castNode(SelectStmt, raw->stmt);
	List *targets = select->targetList;

	select->targetList = NIL;
	if (list_length(targets) != 1 ||
		linitial_node(ResTarget, targets)->name != NULL ||
		!equal(select, makeNode(SelectStmt)))
		refuse(ERRCODE_SYNTAX_ERROR, text, "It is not one SQL expression.");
	return linitial_node(ResTarget, targets)->val;
}

static Node *
analyze(Relation table, const char *text, bool is_condition)
{
	ParseState *state = make_parsestate(NULL);
	Node *tree;

	state->p_sourcetext = text;
	addNSItemToQuery(state,
					 addRangeTableEntryForRelation(
						 state, table, AccessShareLock, NULL, false, true),
					 true, true, true);
	tree = transformExpr(state, parse_alone(text), EXPR_KIND_OTHER);
	if (state->p_hasSubLinks || state->p_hasAggs || state->p_hasWindowFuncs ||
		expression_returns_set(tree))
		refuse(ERRCODE_FEATURE_NOT_SUPPORTED, text,
			   "It has a subquery, or a function that takes or gives several "
			   "rows.");
	if (is_condition)
		tree = coerce_to_boolean(state, tree, "condition");
	else if (exprType(tree) == UNKNOWNOID)
		tree = coerce_to_common_type(state, tree, TEXTOID, "expression");
	assign_expr_collations(state, tree);
	free_parsestate(state);
	return tree;
}

static List *
variables_of(Node *tree)
{
	return pull_var_clause(tree, 0);
}

/* The functions and types of a tree that are not built in. */
typedef struct Uses
{
	List *functions;
	List *types;
} Uses;

static bool
note_function(Oid function, void *argument)
{
	Uses *uses = argument;

	if (function >= FirstNormalObjectId)
		uses->functions = list_append_unique_oid(uses->functions, function);
	return false;
}

static bool
note_uses(Node *node, Uses *uses)
{
	if (node == NULL)
		return false;
	if ((IsA(node, Const) || IsA(node, CoerceToDomain)) &&
		exprType(node) >= FirstNormalObjectId)
		uses->types = list_append_unique_oid(uses->types, exprType(node));
	check_functions_in_node(node, note_function, uses);
	return expression_tree_walker(node, note_uses, uses);
}

static Uses
uses_of(Node *tree)
{
	Uses uses = {NIL, NIL};

	note_uses(tree, &uses);
	return uses;
}

/* Their end, with the session's, fires no event trigger. */
static bool
uses_temporary_object(Node *tree)
{
	Uses uses = uses_of(tree);
	bool found = false;
	ListCell *cell;

	foreach (cell, uses.functions)
		found |= isAnyTempNamespace(get_func_namespace(lfirst_oid(cell)));
	foreach (cell, uses.types)
		found |= isAnyTempNamespace(
			GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace,
							ObjectIdGetDatum(lfirst_oid(cell))));
	return found;
}

/* A row's triples are withdrawn by deriving them again. */
static void
require_steady(Oid table, Node *tree, const char *text)
{
	ListCell *cell;

	foreach (cell, variables_of(tree))
	{
		if (lfirst_node(Var, cell)->varattno <= 0)
			refuse(ERRCODE_FEATURE_NOT_SUPPORTED, text,
				   "It reads a system column or the whole row.");
	}

	/* In the trigger's clause, such a constant stands for the row. */
	if (list_member_oid(uses_of(tree).types, get_rel_type_id(table)))
		refuse(ERRCODE_FEATURE_NOT_SUPPORTED, text,
			   "It has a constant of the table's row type.");
	if (uses_temporary_object(tree))
		refuse(ERRCODE_FEATURE_NOT_SUPPORTED, text,
			   "It uses a temporary function or type.");
	if (contain_mutable_functions(
			(Node *) expression_planner(copyObject((Expr *) tree))))
		refuse(ERRCODE_INVALID_OBJECT_DEFINITION, text,
			   "Its functions must be marked IMMUTABLE.");
}

static Node *
parse_tree(Oid relid, const char *text, bool is_condition)
{
	ErrorContextCallback locator = {error_context_stack, locate_error,
									unconstify(char *, text)};
	Relation table = table_open(relid, AccessShareLock);
	Node *tree;

	error_context_stack = &locator;
	tree = analyze(table, text, is_condition);
	error_context_stack = locator.previous;
	table_close(table, NoLock);
	return tree;
}

/* If its author is gone, it runs as an index's expression does. */
static Oid
role_of(const Expression *expression)
{
	Oid role = get_role_oid(expression->author, true);
	HeapTuple table;

	if (OidIsValid(role))
		return role;
	table = SearchSysCache1(RELOID, ObjectIdGetDatum(expression->table));
	if (!HeapTupleIsValid(table))
		elog(ERROR, "cache lookup failed for relation %u", expression->table);
	role = ((Form_pg_class) GETSTRUCT(table))->relowner;
	ReleaseSysCache(table);
	return role;
}

Expression *
expression_parse(Oid table, const char *text, bool is_condition)
{
	Expression *expression = palloc0(sizeof(Expression));
	Impersonation scope;

	expression->table = table;
	expression->author = GetUserNameFromId(GetUserId(), false);
	expression->tree = parse_tree(table, text, is_condition);
	scope = role_scope_enter(GetUserId());
	require_steady(table, expression->tree, text);
	access_revert(scope);

	/* This checks the author's right to call the functions. */
	expression_compile(expression, table);
	return expression;
}

char *
expression_print(const Expression *expression)
{
	return deparse_expression(
		expression->tree,
		deparse_context_for(get_rel_name(expression->table), expression->table),
		false, false);
}

void
expression_require_steady(const Expression *expression)
{
	Impersonation scope = role_scope_enter(role_of(expression));

	require_steady(expression->table, expression->tree,
				   expression_print(expression));
	access_revert(scope);
}

List *
expression_columns(const Expression *expression)
{
	List *names = NIL;
	ListCell *cell;

	foreach (cell, variables_of(expression->tree))
		names = lappend(names,
						get_attname(expression->table,
									lfirst_node(Var, cell)->varattno, false));
	return names;
}

void
expression_suspend(Expression *expression)
{
	Impersonation scope = role_scope_enter(GetUserId());

	expression->text = expression_print(expression);
	expression->functions = uses_of(expression->tree).functions;
	expression->tree = NULL;
	access_revert(scope);
}

/* A new type can bring casts, which must not get another's rights. */
void
expression_resume(Expression *expression, bool is_condition)
{
	Oid role = role_of(expression);
	bool acts_for_author = has_privs_of_role(GetUserId(), role);
	Impersonation scope = role_scope_enter(role);
	Node *tree = parse_tree(expression->table, expression->text, is_condition);

	if (!acts_for_author && list_difference_oid(uses_of(tree).functions,
												expression->functions) != NIL)
		refuse(ERRCODE_INSUFFICIENT_PRIVILEGE, expression->text,
			   "It would call a function that its author did not choose.");
	require_steady(expression->table, tree, expression->text);
	access_revert(scope);
	expression->tree = tree;
}

static Node *
hide_columns(Node *node, void *row_type)
{
	if (node != NULL && IsA(node, Var))
	{
		const Var *column = (const Var *) node;
		FieldSelect *field = makeNode(FieldSelect);

		field->arg = (Expr *) makeNullConst(*(Oid *) row_type, -1, InvalidOid);
		field->fieldnum = column->varattno;
		field->resulttype = column->vartype;
		field->resulttypmod = column->vartypmod;
		field->resultcollid = column->varcollid;
		return (Node *) field;
	}
	return expression_tree_mutator(node, hide_columns, row_type);
}

static Node *
reveal_columns(Node *node, void *row_type)
{
	const FieldSelect *field = (const FieldSelect *) node;

	if (node != NULL && IsA(node, FieldSelect) && IsA(field->arg, Const) &&
		((Const *) field->arg)->consttype == *(Oid *) row_type)
		return (Node *) makeVar(1, field->fieldnum, field->resulttype,
								field->resulttypmod, field->resultcollid, 0);
	return expression_tree_mutator(node, reveal_columns, row_type);
}

Node *
expressions_to_clause(const List *expressions)
{
	List *parts = list_make1(makeBoolConst(false, false));
	ListCell *cell;

	foreach (cell, expressions)
	{
		const Expression *expression = lfirst(cell);
		Oid row_type = get_rel_type_id(expression->table);
		NullTest *test = makeNode(NullTest);

		test->arg = (Expr *) hide_columns(expression->tree, &row_type);
		test->nulltesttype = IS_NULL;
		test->location = -1;
		parts = lappend(parts, test);
	}
	return expressions != NIL ? (Node *) make_andclause(parts) : NULL;
}

List *
expressions_from_clause(Node *clause, Oid table)
{
	Oid row_type = get_rel_type_id(table);
	List *trees = NIL;
	ListCell *cell;

	foreach (cell, make_ands_implicit((Expr *) clause))
	{
		if (IsA(lfirst(cell), NullTest))
			trees = lappend(
				trees, reveal_columns((Node *) lfirst_node(NullTest, cell)->arg,
									  &row_type));
	}
	return trees;
}

/* A partition numbers its columns in its own way. */
static Expr *
tree_for_member(const Expression *expression, Oid member)
{
	Node *tree = copyObject(expression->tree);
	ListCell *cell;

	foreach (cell, variables_of(tree))
	{
		Var *column = lfirst(cell);

		column->varattno = get_attnum(
			member, get_attname(expression->table, column->varattno, false));
	}
	return (Expr *) tree;
}

/* Planning may call the functions, so that is done as the author too. */
CompiledSql *
expression_compile(const Expression *expression, Oid member)
{
	CompiledSql *compiled = palloc(sizeof(CompiledSql));
	Expr *tree = tree_for_member(expression, member);
	Impersonation scope;

	compiled->role = role_of(expression);
	compiled->context = CreateStandaloneExprContext();
	get_typlenbyval(exprType(expression->tree), &compiled->length,
					&compiled->is_by_value);
	scope = role_scope_enter(compiled->role);
	compiled->state = ExecInitExpr(expression_planner(tree), NULL);
	access_revert(scope);
	return compiled;
}

Datum
expression_evaluate(CompiledSql *compiled, TupleTableSlot *row, bool *isnull)
{
	Impersonation scope = role_scope_enter(compiled->role);
	Datum value;

	compiled->context->ecxt_scantuple = row;
	value =
		ExecEvalExprSwitchContext(compiled->state, compiled->context, isnull);
	if (!*isnull)
		value = datumCopy(value, compiled->is_by_value, compiled->length);
	ResetExprContext(compiled->context);
	access_revert(scope);
	return value;
}
