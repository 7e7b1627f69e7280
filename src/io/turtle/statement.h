/*
 * statement.h
 *	  Cuts Turtle and TriG into statements, rewritten so that serd reads them
 *	  rightly.
 */
#ifndef ONTO_STATEMENT_H
#define ONTO_STATEMENT_H

#include "io/turtle/token.h"

/*
 * Put before each blank node label, and before a prefix that serd would take
 * for a boolean or that starts with this letter itself.
 */
#define NAME_GUARD 'Z'

/*
 * An IRI or language tag that serd must not see is replaced by an IRI of one
 * of these schemes and its index in Statement.lifted.  An IRI of the
 * document's own that starts so is lifted too.
 */
#define LIFTED "x-lifted-"
#define LIFTED_IRI LIFTED "iri:"
#define LIFTED_TAG LIFTED "tag:"

typedef enum StatementKind
{
	STATEMENT_TRIPLES,
	STATEMENT_DIRECTIVE,
	STATEMENT_GRAPH_START, /* the text, if any, has the name as its subject */
	STATEMENT_GRAPH_END
} StatementKind;

typedef struct Statement
{
	StatementKind kind;
	int start; /* in the window */
	int end;
	StringInfoData text; /* for serd */
	List *starts;		 /* of each token in the window, as integers */
	List *text_starts;	 /* and in the text */
	List *lifted;		 /* of Token */
	const char *fault;	 /* the first that was found, or NULL */
	FaultKind fault_kind;
	int fault_offset;
	bool lacks_brace; /* the fault may hide the start or the end of a block */
} Statement;

/* What the scanner knows of the document. */
typedef struct Scanner
{
	Document *document;
	Window window;
	bool in_graph;
	int lost_blocks; /* that may or may not be open, after a fault */
	Slice line_end;	 /* "\n", "\r\n" or "\r"; empty until one is seen */
} Scanner;

/* Notes the kind of the line end at an offset, and returns its end. */
extern int scanner_skip_line_end(Scanner *scanner, int offset);

/* "start" is the offset of a token.  The statement is never empty. */
extern Statement *statement_scan(Scanner *scanner, int start);

/* Sets the fault, unless there is one. */
extern void statement_refuse(Statement *statement, int offset,
							 const char *fault);
extern void statement_refuse_as(Statement *statement, FaultKind kind,
								int offset, const char *fault);

/* From an offset in the text to that of its token in the window. */
extern int statement_source_offset(const Statement *statement, int offset);

#endif /* ONTO_STATEMENT_H */
