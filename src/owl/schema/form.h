/*
 * form.h
 *	  One level of a class expression, with ids for its parts.
 */
#ifndef ONTO_FORM_H
#define ONTO_FORM_H

#include "owl/schema/draft.h"
#include "owl/tree/concept.h"

/* A data range is a CONCEPT_DATATYPE, whose parts are left to datarange.c. */
typedef struct Form
{
	ConceptKind kind;
	TermId property;
	bool inverse;
	int number;
	List *operands; /* integers; the filler of a cardinality is optional */
	Word word;		/* the predicate that tells its kind */
	int checked;	/* how many operands are known to be well formed */
} Form;

/* What a node's triples of that predicate spell; NULL if they are malformed. */
extern Form *form_read(Draft *draft, TermId node, Word word);

/*
 * Whether a term can stand for a class or a data range, with all its parts.
 * If so, each blank node in it has its form; if not, it is SYMBOL_MALFORMED.
 */
extern bool form_check(Draft *draft, TermId node);
extern bool form_check_each(Draft *draft, List *nodes);

/* For a term that has passed that check. */
extern bool form_is_data(Draft *draft, TermId node);

#endif /* ONTO_FORM_H */
