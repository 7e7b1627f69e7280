/*
 * translate.h
 *	  From the syntax tree to the algebra, by section 18.2 of SPARQL 1.1.
 *
 * A set of names is a Bitmapset of Symbol numbers.  A name that the caller has
 * bound is never a Variable, except as a column of the outermost SELECT.
 */
#ifndef ONTO_SPARQL_TRANSLATE_H
#define ONTO_SPARQL_TRANSLATE_H

#include "sparql/parse/magic.h"
#include "sparql/parse/syntax.h"

/* What leaving a scope goes back to. */
typedef struct OuterScope
{
	int scope;
	int hidden_count;
} OuterScope;

/* Where a template stands, which decides what it may hold. */
typedef struct TemplateRules
{
	const Term *graph; /* for triples outside GRAPH, or NULL */
	bool is_data;
	bool is_deletion;
} TemplateRules;

static inline Algebra *
algebra_over(AlgebraKind kind, const Algebra *input)
{
	Algebra *algebra = palloc(sizeof(Algebra));

	*algebra = (Algebra){.kind = kind,
						 .input = input,
						 .variable = NO_VARIABLE,
						 .graph = {NO_VARIABLE, NULL},
						 .limit = NO_LIMIT};
	return algebra;
}

/* scope.c */
extern Variable scope_new_variable(SparqlParser *parser, const char *name);
extern Variable scope_variable(SparqlParser *parser, Symbol *symbol);
extern List *scope_variables(SparqlParser *parser, const Bitmapset *names);
extern Slot scope_slot(SparqlParser *parser, const Syntax *node);
extern OuterScope scope_enter(SparqlParser *parser, const Bitmapset *shared);
extern void scope_leave(SparqlParser *parser, OuterScope outer);
extern Bitmapset *scope_add_names(Bitmapset *names, const Syntax *pattern);
extern Bitmapset *scope_add_projected(Bitmapset *names,
									  const SelectSyntax *select);

/* expression.c */
extern Expression *constant_expression(const Term *term);
extern const Expression *translate_expression(SparqlParser *parser,
											  Syntax *node);
extern const Expression *translate_conditions(SparqlParser *parser,
											  List *conditions);

/* search_patterns.c */
extern const Syntax *translate_searches(SparqlParser *parser,
										const Syntax *triples, int bgp,
										List **searches);

/* triple_blocks.c */
extern Slot pattern_slot(SparqlParser *parser, const Syntax *node, int bgp);
extern List *translate_triples(SparqlParser *parser, List *patterns,
							   const Syntax *block, int bgp);
extern List *translate_template(SparqlParser *parser, const Syntax *group,
								TemplateRules rules);

/* bound_numbers.c */
extern List *widen_patterns(SparqlParser *parser, List *patterns, int first);
extern List *widen_deletions(SparqlParser *parser, List *templates,
							 List **tables);

/* bound_lists.c */
extern Bitmapset *syntax_add_mentioned(Bitmapset *names, const Syntax *node);
extern void lists_expect(SparqlParser *parser, const Syntax *clause);
extern void lists_expect_modifiers(SparqlParser *parser,
								   const SelectSyntax *select);
extern List *lists_for_group(SparqlParser *parser, const Syntax *group);
extern const Binding *list_of_slot(const SparqlParser *parser, Slot slot);

/* pattern.c */
extern const Algebra *algebra_joining(List *parts);
extern const Algebra *algebra_extending(const Algebra *input, Variable variable,
										const Expression *expression);
extern const Algebra *translate_filters(SparqlParser *parser,
										const Algebra *input, List *conditions);
extern const Algebra *translate_bind(SparqlParser *parser, const Algebra *input,
									 const Syntax *bind, Bitmapset **in_scope);
extern const Algebra *translate_values(SparqlParser *parser,
									   const Syntax *values);
extern const Algebra *translate_group(SparqlParser *parser,
									  const Syntax *group);

/* service_clause.c; the grammar calls the first two around a SERVICE's group */
extern void service_begin(SparqlParser *parser);
extern Syntax *service_end(SparqlParser *parser, Syntax *service);
extern const Algebra *translate_service(SparqlParser *parser,
										const Syntax *node);

/* aliases.c */
extern void resolve_alias_keys(SelectSyntax *select);

/* grouping.c */
extern bool syntax_has_aggregate(List *expressions);
extern bool syntax_mentions_any(List *expressions, const Bitmapset *names);
extern bool select_is_grouped(const SelectSyntax *select);
extern bool having_uses_alias(const SelectSyntax *select);
extern const Algebra *translate_grouping(SparqlParser *parser,
										 const SelectSyntax *select,
										 Bitmapset **keys);

/* select.c */
extern const Algebra *translate_select(SparqlParser *parser,
									   const SelectSyntax *select,
									   List **columns);
extern const Algebra *translate_subquery(SparqlParser *parser,
										 const SelectSyntax *select);

/* parse.c, for the grammar */
extern void add_dataset_graph(SparqlParser *parser, const Term *graph,
							  bool named);
extern void translate_query(SparqlParser *parser, QueryForm form,
							const Syntax *head, Syntax *where,
							SelectSyntax *body);
extern UpdateOperation *translate_modify(SparqlParser *parser, const Term *with,
										 const Syntax *deletions,
										 const Syntax *insertions,
										 const Syntax *where);
extern UpdateOperation *graph_update(UpdateKind kind, bool silent,
									 const Term *source, const Term *graph);
extern UpdateOperation *clear_update(UpdateTarget target);
extern void add_update(SparqlParser *parser, UpdateOperation *operation);

#endif /* ONTO_SPARQL_TRANSLATE_H */
