/*
 * draft.h
 *	  A schema under construction, and the triples that it is made from.
 */
#ifndef ONTO_DRAFT_H
#define ONTO_DRAFT_H

#include "owl/schema/schema.h"
#include "owl/world/idmap.h"

typedef struct DraftSymbol
{
	Symbol symbol;
	int as_condition; /* for a blank node: the vertex of what satisfies it */
	int as_nominal;
} DraftSymbol;

typedef struct Draft
{
	World *world;
	Column triples[LAST_STRUCTURE_WORD + 1]; /* by subject only */
	IdMap *symbols;							 /* of DraftSymbol */
	Bitmap *terms;							 /* that have a symbol */
	List *vertices;
	List *rules;
	List *operands; /* integers */
} Draft;

/* Reads the axioms' triples and the declarations. */
extern Draft *draft_begin(World *world);
extern Schema *draft_finish(Draft *draft);

/* The lowest object, or NO_TERM. */
extern TermId draft_object(const Draft *draft, TermId subject, Word predicate);

/* The members of a collection, as integers; NIL if it is malformed. */
extern List *draft_collection(const Draft *draft, TermId head);

extern DraftSymbol *draft_symbol(Draft *draft, TermId term);
extern int draft_vertex(Draft *draft, VertexKind kind, TermId term);
extern int draft_inverse(const Draft *draft, int role);

/* Frees the list of operands. */
extern Rule *draft_rule(Draft *draft, RuleKind kind, int head, List *operands);

#endif /* ONTO_DRAFT_H */
