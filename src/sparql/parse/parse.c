/*
 * parse.c
 *	  From SPARQL text to whole queries and update operations.
 */
#include "postgres.h"

#include "sparql/parse/translate.h"

void
add_dataset_graph(SparqlParser *parser, const Term *graph, bool named)
{
	Dataset *dataset = &parser->dataset;
	List **graphs = named ? &dataset->named_graphs : &dataset->default_graphs;

	dataset->given = true;
	parser->magic = magic_add_use(parser->magic, graph, QUAD_GRAPH);
	*graphs = lappend(*graphs, unconstify(Term *, graph));
}

/* Each query or operation numbers its variables from 0. */
static void
start_query(SparqlParser *parser)
{
	parser->dataset = (Dataset){0};
	parser->variable_names = NIL;
	parser->scope = ++parser->serial;
	parser->hidden = NIL;
	parser->has_search = false;
	parser->is_volatile = false;
	parser->has_service = false;
	parser->magic = NIL;
	parser->matchings = NIL;
}

static SparqlQuery *
finish_query(SparqlParser *parser, SparqlQuery *query)
{
	int count = list_length(parser->variable_names);
	const char **names = palloc(count * sizeof(char *));

	for (int i = 0; i < count; i++)
		names[i] = list_nth(parser->variable_names, i);
	query->variable_count = count;
	query->variable_names = names;
	query->dataset = parser->dataset;
	query->prefixes = parser->prefixes;
	query->borrowed = parser->borrowed;
	query->has_search = parser->has_search;
	query->is_volatile = parser->is_volatile;
	query->has_service = parser->has_service;
	query->magic = parser->magic;
	query->matchings = parser->matchings;
	start_query(parser);
	return query;
}

static List *
translate_described(SparqlParser *parser, List *nodes, const SelectSyntax *body)
{
	Bitmapset *star = nodes == NIL ? scope_add_projected(NULL, body) : NULL;
	List *described = NIL;
	ListCell *cell;

	for (int i = -1; (i = bms_next_member(star, i)) >= 0;)
		nodes = lappend(nodes, syntax_name(SYNTAX_VARIABLE,
										   list_nth(parser->symbols, i), 0));
	foreach (cell, nodes)
	{
		Slot *slot = palloc(sizeof(Slot));

		*slot = scope_slot(parser, lfirst(cell));
		described = lappend(described, slot);
	}
	return described;
}

/* The head is CONSTRUCT's template or DESCRIBE's list. */
void
translate_query(SparqlParser *parser, QueryForm form, const Syntax *head,
				Syntax *where, SelectSyntax *body)
{
	SparqlQuery *query = palloc0(sizeof(SparqlQuery));

	body->where = where;
	resolve_alias_keys(body);
	query->form = form;
	lists_expect(parser, head);
	query->algebra = translate_select(parser, body, &query->columns);
	if (form == QUERY_CONSTRUCT)
		query->templates = translate_template(parser, head, (TemplateRules){0});
	else if (form == QUERY_DESCRIBE)
		query->described = translate_described(parser, head->parts, body);
	parser->query = finish_query(parser, query);
}

UpdateOperation *
graph_update(UpdateKind kind, bool silent, const Term *source,
			 const Term *graph)
{
	UpdateOperation *operation = palloc0(sizeof(UpdateOperation));

	operation->kind = kind;
	operation->silent = silent;
	operation->target = graph != NULL ? TARGET_GRAPH : TARGET_DEFAULT;
	operation->source = source;
	operation->graph = graph;
	return operation;
}

UpdateOperation *
clear_update(UpdateTarget target)
{
	UpdateOperation *operation = graph_update(UPDATE_CLEAR, false, NULL, NULL);

	operation->target = target;
	return operation;
}

/* The templates come first, so their variables are all there are so far. */
static SparqlQuery *
translate_where(SparqlParser *parser, const Syntax *where, List *tables)
{
	SparqlQuery *query = palloc0(sizeof(SparqlQuery));
	Algebra *project = algebra_over(ALGEBRA_PROJECT, NULL);

	for (Variable i = 0; i < list_length(parser->variable_names); i++)
		project->variables = lappend_int(project->variables, i);
	if (where != NULL)
		tables = lcons((void *) translate_group(parser, where), tables);
	project->input = algebra_joining(tables);
	query->form = QUERY_SELECT;
	query->algebra = project;
	query->columns = project->variables;
	return finish_query(parser, query);
}

/* Any part may be NULL; the DATA forms are those without a pattern. */
UpdateOperation *
translate_modify(SparqlParser *parser, const Term *with,
				 const Syntax *deletions, const Syntax *insertions,
				 const Syntax *where)
{
	UpdateOperation *operation = graph_update(UPDATE_MODIFY, false, NULL, NULL);
	TemplateRules rules = {.graph = with, .is_data = where == NULL};
	List *tables = NIL;

	operation->with = with;
	parser->magic = magic_add_use(parser->magic, with, QUAD_GRAPH);
	rules.is_deletion = true;
	operation->deletions = widen_deletions(
		parser, translate_template(parser, deletions, rules), &tables);
	rules.is_deletion = false;
	operation->insertions = translate_template(parser, insertions, rules);
	lists_expect(parser, deletions);
	lists_expect(parser, insertions);
	operation->where = translate_where(parser, where, tables);
	return operation;
}

void
add_update(SparqlParser *parser, UpdateOperation *operation)
{
	parser->operations = lappend(parser->operations, operation);
}

static void
refuse_custom_aggregate(SparqlParser *parser, const Syntax *node)
{
	char *place = sparql_place(parser, node->offset);

	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("custom aggregate %s is not supported, at %s",
						   term_describe(node->term), place)));
}

static void
parse_text(SparqlParser *parser, List *bindings)
{
	sparql_start_symbols(parser, bindings);
	start_query(parser);
	sparql_read(parser);
	if (parser->custom_aggregate != NULL)
		refuse_custom_aggregate(parser, parser->custom_aggregate);
}

SparqlQuery *
sparql_parse_query(GraphReader *reader, Slice text, List *bindings)
{
	SparqlParser parser = {.reader = reader, .source = text};

	parse_text(&parser, bindings);
	return parser.query;
}

List *
sparql_parse_update(GraphReader *reader, Slice text, List *bindings)
{
	SparqlParser parser = {.reader = reader, .source = text, .is_update = true};

	parse_text(&parser, bindings);
	return parser.operations;
}

/* The protocol's dataset takes the place of the query's own. */
SparqlQuery *
sparql_parse_query_under(const Protocol *protocol, GraphReader *reader,
						 Slice text)
{
	SparqlParser parser = {
		.reader = reader, .source = text, .base = protocol->base};

	parse_text(&parser, NIL);
	if (protocol->dataset.given)
		parser.query->dataset = protocol->dataset;
	return parser.query;
}

static void
impose_dataset(UpdateOperation *operation, const Dataset *dataset)
{
	if (operation->with != NULL || operation->where->dataset.given)
		ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),
						errmsg("an update with USING or WITH cannot be given "
							   "using-graph-uri or using-named-graph-uri")));
	unconstify(SparqlQuery *, operation->where)->dataset = *dataset;
}

List *
sparql_parse_update_under(const Protocol *protocol, GraphReader *reader,
						  Slice text)
{
	SparqlParser parser = {.reader = reader,
						   .source = text,
						   .is_update = true,
						   .base = protocol->base};
	ListCell *cell;

	parse_text(&parser, NIL);
	foreach (cell, parser.operations)
	{
		UpdateOperation *operation = lfirst(cell);

		if (protocol->dataset.given && operation->kind == UPDATE_MODIFY)
			impose_dataset(operation, &protocol->dataset);
	}
	return parser.operations;
}
