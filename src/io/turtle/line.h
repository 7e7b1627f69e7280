/*
 * line.h
 *	  Statements in the one-line form of N-Triples and N-Quads.
 */
#ifndef ONTO_LINE_H
#define ONTO_LINE_H

#include "io/turtle/token.h"

typedef struct Line
{
	Token terms[QUAD_WIDTH];
	int width;		 /* 3, or 4 with a graph */
	Token qualifier; /* of a literal: language tag or datatype; may be empty */
	int end;		 /* just past the dot */
	const char *fault;
	int fault_offset;
} Line;

/* Whether such a statement starts at the offset; if not, the fault is set. */
extern bool line_match(Window *window, int start, int max_width, Line *line);

/* Hands a matched statement to the document.  "graph" may be NULL. */
extern void line_add(Document *document, const Window *window, const Line *line,
					 Slice base, const ReadTerm *graph);

#endif /* ONTO_LINE_H */
