/*
 * build.c
 *	  From the algebra to the tree of a key.
 *
 * Everything that can affect an answer must go into the tree, and a label must
 * mean one thing in its place.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/canon/tree.h"
#include "sparql/registry/registry.h"

/* The last layers of assignments that read and wrote a variable. */
typedef struct VariableUse
{
	int read;
	int written;
} VariableUse;

typedef struct Builder
{
	KeyTree *tree;
	VariableUse *uses; /* by Variable; allocated on first need */
	int layer_count;   /* over all runs of assignments so far */
} Builder;

static KeyNode *build_expression(Builder *builder,
								 const Expression *expression);
static KeyNode *build_algebra(Builder *builder, const Algebra *algebra);
static KeyNode *build_body(Builder *builder, const Algebra *algebra);

static KeyNode *
unary(const char *label, KeyNode *child)
{
	return key_node(KEY_TUPLE, label, list_make1(child));
}

static KeyNode *
binary(const char *label, KeyNode *first, KeyNode *second)
{
	return key_node(KEY_TUPLE, label, list_make2(first, second));
}

static KeyNode *
build_variables(const char *label, List *variables)
{
	KeyNode *node = key_node(KEY_BAG, label, NIL);
	ListCell *cell;

	foreach (cell, variables)
		node->children =
			lappend(node->children, key_variable(lfirst_int(cell)));
	return node;
}

/* For && and ||, which are associative. */
static KeyNode *
connective(Builtin builtin, List *operands)
{
	KeyNode *node = key_node(KEY_BAG, builtin_signatures[builtin].name, NIL);
	ListCell *cell;

	foreach (cell, operands)
	{
		KeyNode *operand = lfirst(cell);

		node->children = operand->label == node->label
							 ? list_concat(node->children, operand->children)
							 : lappend(node->children, operand);
	}
	return node;
}

static KeyNode *
mirrored(const char *label, List *operands)
{
	KeyNode *node = key_node(KEY_TUPLE, label, NIL);
	ListCell *cell;

	foreach (cell, operands)
		node->children = lcons(lfirst(cell), node->children);
	return node;
}

static KeyNode *
build_builtin(const Expression *call, List *arguments)
{
	const char *name = builtin_signatures[call->builtin].name;

	switch (call->builtin)
	{
		case BUILTIN_AND:
		case BUILTIN_OR:
			return connective(call->builtin, arguments);
		case BUILTIN_EQUAL:
		case BUILTIN_NOT_EQUAL:
		case BUILTIN_SAME_TERM:
			return key_node(KEY_BAG, name, arguments);
		case BUILTIN_GREATER:
			return mirrored("<", arguments);
		case BUILTIN_GREATER_EQUAL:
			return mirrored("<=", arguments);
		case BUILTIN_IN:
			return key_node(
				KEY_TUPLE, name,
				lappend(list_copy_head(arguments, 1),
						key_node(KEY_BAG, "", list_copy_tail(arguments, 1))));
		default:
			if (call->term != NULL)
				arguments =
					lappend(arguments, unary("base", key_term(call->term)));
			return key_node(KEY_TUPLE, name, arguments);
	}
}

static const char *
call_label(const SqlFunction *function)
{
	if (function == NULL)
		return "call";
	return psprintf("call-%016llx%016llx",
					(unsigned long long) function->version.digest.high,
					(unsigned long long) function->version.digest.low);
}

static KeyNode *
build_expression(Builder *builder, const Expression *expression)
{
	List *arguments = NIL;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, expression->arguments)
		arguments = lappend(arguments, build_expression(builder, lfirst(cell)));
	switch (expression->kind)
	{
		case EXPRESSION_VARIABLE:
			return key_variable(expression->variable);
		case EXPRESSION_CONSTANT:
			return key_term(expression->term);
		case EXPRESSION_BUILTIN:
			return build_builtin(expression, arguments);
		case EXPRESSION_FUNCTION:
			return key_node(KEY_TUPLE, call_label(expression->function),
							lcons(key_term(expression->term), arguments));
		case EXPRESSION_EXISTS:
			return key_with_duplicates(
				unary("exists", build_algebra(builder, expression->pattern)),
				DUPLICATES_IGNORED);
	}
	pg_unreachable();
}

static KeyNode *
build_column(List *rows, int column)
{
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	foreach (cell, rows)
	{
		const Term *term = ((const Term **) lfirst(cell))[column];

		CHECK_FOR_INTERRUPTS();
		if (text.len > 0)
			appendStringInfoChar(&text, ' ');
		if (term != NULL)
			key_append_term(&text, term);
		else
			appendStringInfoString(&text, "UNDEF");
	}
	return key_node(KEY_TEXT, text.data, NIL);
}

/* By column.  The rows keep their order, which users expect to get back. */
static KeyNode *
build_values(const Algebra *values)
{
	List *columns = NIL;
	ListCell *cell;

	foreach (cell, values->variables)
		columns = lappend(
			columns,
			binary("", key_variable(lfirst_int(cell)),
				   build_column(values->rows, foreach_current_index(cell))));
	return key_node(KEY_BAG, psprintf("values %d", list_length(values->rows)),
					columns);
}

static List *
build_parts(Builder *builder, List *parts)
{
	List *nodes = NIL;
	ListCell *cell;

	foreach (cell, parts)
		nodes = lappend(nodes, build_algebra(builder, lfirst(cell)));
	return nodes;
}

/* For OPTIONAL and MINUS. */
static KeyNode *
build_sides(Builder *builder, const char *label, const Algebra *algebra)
{
	KeyNode *left = build_algebra(builder, algebra->input);
	KeyNode *node = binary(label, left, build_algebra(builder, algebra->right));

	if (algebra->expression != NULL)
		node->children = lappend(
			node->children, build_expression(builder, algebra->expression));
	return node;
}

static KeyNode *
build_filter(Builder *builder, const Algebra *filter)
{
	KeyNode *input = build_algebra(builder, filter->input);
	KeyNode *condition = build_expression(builder, filter->expression);

	if (input->kind == KEY_FILTER)
	{
		condition =
			connective(BUILTIN_AND, list_make2(condition, key_child(input, 0)));
		input = key_child(input, 1);
	}
	return key_node(KEY_FILTER, "filter", list_make2(condition, input));
}

/* The first layer, after "floor", above every assignment that it depends on. */
static int
assign_layer(Builder *builder, const Algebra *extend, int floor)
{
	Bitmapset *reads = expression_variables(extend->expression);
	VariableUse *target = &builder->uses[extend->variable];
	int layer = Max(floor, Max(target->read, target->written)) + 1;

	for (int i = -1; (i = bms_next_member(reads, i)) >= 0;)
		layer = Max(layer, builder->uses[i].written + 1);
	for (int i = -1; (i = bms_next_member(reads, i)) >= 0;)
		builder->uses[i].read = Max(builder->uses[i].read, layer);
	target->written = layer;
	builder->layer_count = Max(builder->layer_count, layer);
	bms_free(reads);
	return layer - floor - 1;
}

/* A run of assignments, in layers within which their order does not matter. */
static KeyNode *
build_extends(Builder *builder, const Algebra *algebra)
{
	int floor = builder->layer_count;
	List *run = NIL;
	List *layers = NIL;
	int *layer_of;

	for (; algebra->kind == ALGEBRA_EXTEND; algebra = algebra->input)
		run = lappend(run, unconstify(Algebra *, algebra));
	if (builder->uses == NULL)
		builder->uses =
			palloc0(builder->tree->variable_count * sizeof(VariableUse));
	layer_of = palloc(list_length(run) * sizeof(int));
	for (int i = list_length(run) - 1; i >= 0; i--)
		layer_of[i] = assign_layer(builder, list_nth(run, i), floor);
	while (list_length(layers) < builder->layer_count - floor)
		layers = lappend(layers, key_node(KEY_BAG, "bind", NIL));
	for (int i = 0; i < list_length(run); i++)
	{
		const Algebra *extend = list_nth(run, i);
		KeyNode *layer = list_nth(layers, layer_of[i]);

		layer->children =
			lappend(layer->children,
					binary("", key_variable(extend->variable),
						   build_expression(builder, extend->expression)));
	}
	return key_node(KEY_TUPLE, "extend",
					lcons(build_algebra(builder, algebra), layers));
}

static KeyNode *
build_aggregate(Builder *builder, const Aggregate *aggregate)
{
	KeyNode *call = key_node(KEY_TUPLE, aggregate_name(aggregate->kind), NIL);
	KeyNode *argument = aggregate->argument != NULL
							? build_expression(builder, aggregate->argument)
							: build_variables("row", aggregate->row);

	call->children = list_make1(
		aggregate->distinct ? unary("distinct", argument) : argument);
	if (aggregate->kind == AGGREGATE_GROUP_CONCAT)
	{
		Term *separator =
			term_boxed(term_literal(aggregate->separator, DATATYPE_STRING));

		call->children = lappend(call->children, key_term(separator));
	}
	return binary("", key_variable(aggregate->result), call);
}

static KeyNode *
build_group(Builder *builder, const Algebra *group)
{
	KeyNode *keys =
		build_variables(group->single_group ? "all" : "by", group->variables);
	KeyNode *aggregates = key_node(KEY_BAG, "aggregates", NIL);
	ListCell *cell;

	foreach (cell, group->aggregates)
		aggregates->children = lappend(aggregates->children,
									   build_aggregate(builder, lfirst(cell)));
	return key_with_duplicates(
		key_node(
			KEY_TUPLE, "group",
			list_make3(keys, aggregates, build_algebra(builder, group->input))),
		DUPLICATES_COUNT);
}

static KeyNode *
build_order(Builder *builder, const Algebra *order)
{
	List *children = NIL;
	ListCell *cell;

	foreach (cell, order->order)
	{
		const OrderKey *key = lfirst(cell);

		children = lappend(children,
						   unary(key->descending ? "desc" : "asc",
								 build_expression(builder, key->expression)));
	}
	return key_node(KEY_TUPLE, "order",
					lappend(children, build_algebra(builder, order->input)));
}

static KeyNode *
projecting(const Algebra *project, KeyNode *input)
{
	return binary("project", build_variables("", project->variables), input);
}

/* What a subquery hides is private already, by its numbering. */
static KeyNode *
build_subquery(Builder *builder, const Algebra *project)
{
	KeyNode *input = build_algebra(builder, project->input);

	return key_is_monotone(input) ? input : projecting(project, input);
}

static KeyNode *
build_slice(Builder *builder, const Algebra *slice)
{
	char *label = psprintf("slice " INT64_FORMAT, slice->offset);

	if (slice->limit != NO_LIMIT)
		label = psprintf("%s " INT64_FORMAT, label, slice->limit);
	return key_with_duplicates(unary(label, build_body(builder, slice->input)),
							   DUPLICATES_COUNT);
}

static KeyNode *
build_algebra(Builder *builder, const Algebra *algebra)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (algebra->kind)
	{
		case ALGEBRA_BGP:
			return key_patterns(builder->tree, algebra->patterns);
		case ALGEBRA_VALUES:
			return build_values(algebra);
		case ALGEBRA_JOIN:
			return key_join(build_parts(builder, algebra->parts));
		case ALGEBRA_UNION:
			return key_union(build_parts(builder, algebra->parts));
		case ALGEBRA_LEFT_JOIN:
			return build_sides(builder, "optional", algebra);
		case ALGEBRA_MINUS:
			return build_sides(builder, "minus", algebra);
		case ALGEBRA_FILTER:
			return build_filter(builder, algebra);
		case ALGEBRA_EXTEND:
			return build_extends(builder, algebra);
		case ALGEBRA_GRAPH:
			return binary("graph", key_slot(algebra->graph),
						  build_algebra(builder, algebra->input));
		case ALGEBRA_GROUP:
			return build_group(builder, algebra);
		case ALGEBRA_ORDER:
			return build_order(builder, algebra);
		case ALGEBRA_PROJECT:
			return build_subquery(builder, algebra);
		case ALGEBRA_DISTINCT:
			return key_with_duplicates(
				unary("distinct", build_body(builder, algebra->input)),
				DUPLICATES_IGNORED);
		case ALGEBRA_SLICE:
			return build_slice(builder, algebra);
	}
	pg_unreachable();
}

/* For the places where a projection is seen, and so must stay. */
static KeyNode *
build_body(Builder *builder, const Algebra *algebra)
{
	if (algebra->kind != ALGEBRA_PROJECT)
		return build_algebra(builder, algebra);
	return projecting(algebra, build_algebra(builder, algebra->input));
}

KeyNode *
key_algebra(KeyTree *tree, const Algebra *algebra)
{
	Builder builder = {tree};

	return build_body(&builder, algebra);
}
