/*
 * schema.h
 *	  The ontology's axioms, compiled to rules.
 *
 * A vertex is a set of individuals or, for a role, of pairs.  A rule derives
 * members of its head from its operands, and is all that links vertices.
 *
 * The schema is one cache entry, read in place, that depends on every axiom.
 * Results do not inherit that.  They depend instead, by schema_watch(), on the
 * triples that mention a term from which they were derived: an axiom that
 * changes them must mention one.  Where such a term occurs inside a complex
 * expression, they also depend on the triples that build expressions.
 */
#ifndef ONTO_SCHEMA_H
#define ONTO_SCHEMA_H

#include "owl/world/world.h"

#define NO_VERTEX (-1)
#define THING_VERTEX 0
#define WITNESS_VERTEX 1 /* leads to every RULE_EXISTS */

typedef enum SymbolFlag
{
	SYMBOL_CLASS = 1 << 0,
	SYMBOL_PROPERTY = 1 << 1,
	SYMBOL_DATA_PROPERTY = 1 << 2,
	SYMBOL_ANNOTATION = 1 << 3, /* a property that asserts nothing */
	SYMBOL_DATATYPE = 1 << 4,
	SYMBOL_HEADER = 1 << 5,		/* an ontology, or an annotated axiom */
	SYMBOL_INDIVIDUAL = 1 << 6, /* named by a rule */
	SYMBOL_ENTANGLED = 1 << 7	/* in, or beside, a complex expression */
} SymbolFlag;

/* A term that the axioms mention. */
typedef struct Symbol
{
	TermId term;
	int flags;
	int as_class; /* a vertex, or NO_VERTEX */
	int as_role;
} Symbol;

typedef enum VertexKind
{
	VERTEX_AUXILIARY, /* holds only what rules derive */
	VERTEX_CLASS,	  /* also holds what has "term" as its rdf:type */
	VERTEX_NOMINAL,	  /* the individual "term" */
	VERTEX_LITERALS,  /* the values of "role" in the data range "term" */
	VERTEX_ROLE,	  /* the property "term"; its inverse is the next vertex */
	VERTEX_INVERSE
} VertexKind;

typedef struct Vertex
{
	VertexKind kind;
	TermId term;
	int role;
	int first_rule;
	int component;	 /* strongly connected; operands' come first */
	bool checkpoint; /* a class worth caching on the way to those above */
	bool witnessed;	 /* a RULE_EXISTS leads to it */
} Vertex;

typedef enum RuleKind
{
	/* The head is a set of individuals. */
	RULE_AND,  /* whatever is in every operand */
	RULE_SOME, /* whatever has an operand 0 successor in operand 1 */

	/* The head is a role. */
	RULE_SUBROLE,
	RULE_CHAIN,
	RULE_EXISTS,   /* all in operand 0 have a successor in "filler" */
	RULE_VALUE,	   /* all in operand 0 have the successor "term" */
	RULE_VALUE_OF, /* "term" has all in operand 0 as successors */

	RULE_NEEDS /* derives nothing */
} RuleKind;

typedef struct Rule
{
	RuleKind kind;
	int head;
	int first_operand;
	int operand_count;
	int filler;
	TermId term;
} Rule;

typedef struct Schema
{
	int symbol_count;
	int vertex_count;
	int rule_count;
	int operand_count;
	Symbol *symbols;  /* by term */
	Vertex *vertices; /* and one more, to end the last one's rules */
	Rule *rules;	  /* by head */
	int *operands;
} Schema;

extern void schema_init(void);

/* Adds no dependency but on the first call, so make that before recording. */
extern const Schema *schema_get(World *world);

/* Depends on every axiom. */
extern const Schema *schema_get_whole(World *world);

/* Never NULL: a term that no axiom mentions has no flags and no vertices. */
extern const Symbol *schema_symbol(const Schema *schema, TermId term);

/* Depends on the axioms that could derive anything directly for the term. */
extern void schema_watch(World *world, TermId term, bool *structure_watched);

/* The role's subroles, itself first, as an integer list. */
extern List *schema_subroles(const Schema *schema, int role);

/* NOLINTBEGIN(bugprone-macro-parentheses): "rule" is declared here */
#define foreach_rule(rule, schema, vertex)                                     \
	for (const Rule *rule =                                                    \
			 (schema)->rules + (schema)->vertices[vertex].first_rule;          \
		 (rule) <                                                              \
		 (schema)->rules + (schema)->vertices[(vertex) + 1].first_rule;        \
		 (rule)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline int
rule_operand(const Schema *schema, const Rule *rule, int position)
{
	return schema->operands[rule->first_operand + position];
}

static inline int
role_inverse(const Schema *schema, int role)
{
	return schema->vertices[role].kind == VERTEX_ROLE ? role + 1 : role - 1;
}

/* In compile.c and vertex_order.c, for schema.c. */
extern Schema *schema_compile(World *world);
extern void schema_order(Schema *schema);

#endif /* ONTO_SCHEMA_H */
