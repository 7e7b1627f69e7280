/*
 * grammar.h
 *	  Has serd parse a Turtle statement, and makes terms of its nodes.
 */
#ifndef ONTO_GRAMMAR_H
#define ONTO_GRAMMAR_H

#include "io/turtle/statement.h"

typedef struct Grammar Grammar;

/* Lives in the current memory context. */
extern Grammar *grammar_create(Document *document, const Window *window);

/*
 * Applies a directive, or adds triples to a graph, which may be NULL.  A
 * syntax error sets the statement's fault, and unless on_error is 'stop'
 * nothing is done.
 */
extern void grammar_read(Grammar *grammar, Statement *statement,
						 const ReadTerm *graph);

/*
 * For a statement that is left out: forgets any prefix or base that it would
 * have replaced, since later names do not stand for what the old one gives.
 */
extern void grammar_forget(Grammar *grammar, Window *window,
						   const Statement *statement);

/* The name in a STATEMENT_GRAPH_START, unless its fault gets set. */
extern ReadTerm grammar_read_graph_name(Grammar *grammar, Statement *statement);

#endif /* ONTO_GRAMMAR_H */
