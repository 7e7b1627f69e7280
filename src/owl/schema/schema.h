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

#include "owl/world/idmap.h"
#include "owl/world/world.h"

#define NO_VERTEX (-1)
#define THING_VERTEX 0
#define WITNESS_VERTEX 1   /* leads to every RULE_EXISTS */
#define NOTHING_VERTEX 2   /* leads to every VERTEX_CLASH */
#define DATA_VERTEX 3	   /* leads to every VERTEX_RANGE */
#define DEDUCTION_VERTEX 4 /* heads the rules of deduce.c */
#define FIXED_VERTICES 5

typedef enum SymbolFlag
{
	SYMBOL_CLASS = 1 << 0,
	SYMBOL_PROPERTY = 1 << 1,
	SYMBOL_DATA_PROPERTY = 1 << 2,
	SYMBOL_ANNOTATION = 1 << 3, /* a property that asserts nothing */
	SYMBOL_DATATYPE = 1 << 4,
	SYMBOL_HEADER = 1 << 5,		/* an ontology, or an annotated axiom */
	SYMBOL_INDIVIDUAL = 1 << 6, /* named by a rule */
	SYMBOL_ENTANGLED = 1 << 7,	/* in, or beside, a complex expression */
	SYMBOL_VARIABLE = 1 << 8,	/* of SWRL */
	SYMBOL_MALFORMED = 1 << 9	/* an expression or rule that is not read */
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
	VERTEX_OUTSIDE,	  /* its values that are not in that range */
	VERTEX_RANGE,	  /* unnamed literals known to be in the range "term" */
	VERTEX_CLASH,	  /* what contradicts the triple "term" "word" "object" */
	VERTEX_ATOM, /* of SWRL: the class or role "role", of "term" and "object" */
	VERTEX_ROLE, /* the property "term"; its inverse is the next vertex */
	VERTEX_INVERSE
} VertexKind;

typedef struct Vertex
{
	VertexKind kind;
	TermId term;
	TermId object;
	union
	{
		int role;
		int clash; /* of a VERTEX_RANGE: for when no literal is left in it */
		Word word;
	};
	int first_rule;
	int component;	 /* strongly connected; operands' come first */
	bool checkpoint; /* a class worth caching on the way to those above */
	bool witnessed;	 /* a RULE_EXISTS leads to it */
} Vertex;

typedef enum RuleKind
{
	/* The head is a set of individuals. */
	RULE_AND,	  /* whatever is in every operand */
	RULE_SOME,	  /* whatever has an operand 0 successor in operand 1 */
	RULE_MIN,	  /* the same, with "number" successors that differ */
	RULE_SELF,	  /* whatever is its own operand 0 successor */
	RULE_OVERLAP, /* whatever has one successor by both operands */

	/* The head is a role. */
	RULE_SUBROLE,
	RULE_CHAIN,
	RULE_EXISTS,   /* all in operand 0 have "number" successors in "filler" */
	RULE_VALUE,	   /* all in operand 0 have the successor "term" */
	RULE_VALUE_OF, /* "term" has all in operand 0 as successors */

	RULE_LOOP,	 /* all in operand 0 are their own successors */
	RULE_NARROW, /* it has operand 1's pairs from operand 0 into operand 2 */

	/* The head is DEDUCTION_VERTEX. */
	RULE_AT_MOST, /* all in operand 0 have one operand 1 successor in 2 */
	RULE_KEY,	  /* the other operands identify those in operand 0 */
	RULE_SAME,	  /* all in the nominal that is operand 0 are that individual */
	RULE_SWRL,	  /* the first "number" atoms imply the others */

	/* The head is NOTHING_VERTEX. */
	RULE_CASES, /* all in operand 0 are in one of the others */

	RULE_NEEDS /* derives nothing */
} RuleKind;

typedef struct Rule
{
	RuleKind kind;
	int head;
	int first_operand;
	int operand_count;
	int filler;
	int number;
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

	/* These are NULL but for a question. */
	IdMap *ranges;				 /* the Concepts of its data ranges */
	const struct Schema *stated; /* has the same deductions, if not NULL */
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

/* The same for a role, its subroles, and the roles in their chains. */
extern void schema_watch_role(World *world, int role);

/* The vertices of the named classes, in the order of their terms. */
extern List *schema_named_classes(const Schema *schema);

/* The role's subroles, itself first, as an integer list. */
extern List *schema_subroles(const Schema *schema, int role);

extern bool schema_has_rule(const Schema *schema, RuleKind kind);

/* Whether a rule of that kind heads the role, or one that leads to it. */
extern bool schema_role_has(const Schema *schema, int role, RuleKind kind);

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

static inline bool
vertex_has_rules(const Schema *schema, int vertex)
{
	return schema->vertices[vertex].first_rule <
		   schema->vertices[vertex + 1].first_rule;
}

static inline bool
vertex_is_named_class(const Vertex *vertex)
{
	return vertex->kind == VERTEX_CLASS && vertex->term < FIRST_BLANK_ID;
}

/* In compile.c and vertex_order.c, for schema.c. */
extern Schema *schema_compile(World *world);
extern void schema_order(Schema *schema);

#endif /* ONTO_SCHEMA_H */
