/*
 * draft.h
 *	  A schema under construction, and the triples that it is made from.
 */
#ifndef ONTO_DRAFT_H
#define ONTO_DRAFT_H

#include "owl/schema/schema.h"
#include "owl/world/pairset.h"

typedef struct DraftSymbol
{
	Symbol symbol;
	int as_condition; /* for an expression: the vertex of what satisfies it */
	int as_nominal;
	struct Form *form; /* what a blank node spells, once it is read */
} DraftSymbol;

typedef struct Draft
{
	World *world;
	const Schema *base;						 /* that it extends; or NULL */
	Column triples[LAST_STRUCTURE_WORD + 1]; /* by subject; without a base */
	IdMap *symbols;							 /* of DraftSymbol */
	Bitmap *terms;							 /* that have a symbol */
	StringInfoData vertices;
	StringInfoData rules;
	StringInfoData operands;
	IdMap *ranges; /* see Schema */

	Vertex clash;	  /* names the triple that is being compiled */
	List *conditions; /* DraftSymbols whose vertices lack their rules yet */
} Draft;

/* Reads the axioms' triples and the declarations. */
extern Draft *draft_begin(World *world);

/* The base keeps its symbols and the numbers of its vertices. */
extern Draft *draft_extend(World *world, const Schema *base);

/* The draft may go on growing. */
extern Schema *draft_finish(Draft *draft);

extern PairRange draft_objects(const Draft *draft, TermId subject,
							   Word predicate);

/* The members of a collection, as integers; NIL if it is malformed. */
extern List *draft_collection(const Draft *draft, TermId head);

extern DraftSymbol *draft_symbol(Draft *draft, TermId term);
extern int draft_vertex(Draft *draft, Vertex vertex);
extern int draft_inverse(const Draft *draft, int role);

/* Frees the list of operands.  The result lasts until the next rule. */
extern Rule *draft_rule(Draft *draft, RuleKind kind, int head, List *operands);

static inline int
draft_auxiliary(Draft *draft)
{
	return draft_vertex(draft, (Vertex){VERTEX_AUXILIARY});
}

static inline const Vertex *
draft_vertex_at(const Draft *draft, int number)
{
	return (const Vertex *) draft->vertices.data + number;
}

#endif /* ONTO_DRAFT_H */
