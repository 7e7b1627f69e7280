/*
 * parse.h
 *	  From SPARQL text to the algebra.
 */
#ifndef ONTO_PARSE_H
#define ONTO_PARSE_H

#include "graph/reader.h"
#include "sparql/algebra/algebra.h"

/* A value that the caller gives to a variable, wherever it occurs. */
typedef struct Binding
{
	const char *name; /* without "?" */
	Term term;
	bool any_spelling; /* a number, which patterns are to match by value */

	/* In place of those two: it ranges over these distinct Bindings. */
	bool is_list;
	List *items;
} Binding;

/*
 * The reader supplies the prefixes that the text does not declare.  The result
 * is in the current memory context.  A malformed text raises 42601.
 */
extern SparqlQuery *sparql_parse_query(GraphReader *reader, Slice text,
									   List *bindings);

/* A List of UpdateOperation. */
extern List *sparql_parse_update(GraphReader *reader, Slice text,
								 List *bindings);

/* The same for a text that came by the protocol, and so has no bindings. */
extern SparqlQuery *sparql_parse_query_under(const Protocol *protocol,
											 GraphReader *reader, Slice text);
extern List *sparql_parse_update_under(const Protocol *protocol,
									   GraphReader *reader, Slice text);

#endif /* ONTO_PARSE_H */
