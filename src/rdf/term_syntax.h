/*
 * term_syntax.h
 *	  Reads one term, written as in Turtle.
 */
#ifndef ONTO_TERM_SYNTAX_H
#define ONTO_TERM_SYNTAX_H

#include "rdf/term.h"

typedef bool (*PrefixLookup)(Slice name, Slice *iri);

/*
 * Reads back whatever term_append_ntriples() prints, so IRIs and language tags
 * need not be well-formed.  With no lookup, no prefix is known.  The input is
 * valid UTF-8, and the term may point into it.
 */
extern Term term_parse(Slice input, PrefixLookup lookup);

/* Whether "_:label" reads back as a blank node with this label. */
extern bool blank_label_is_readable(Slice label);

#endif /* ONTO_TERM_SYNTAX_H */
