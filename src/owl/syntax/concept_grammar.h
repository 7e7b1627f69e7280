/*
 * concept_grammar.h
 *	  What the scanner, the grammar and name resolution share.
 */
#ifndef ONTO_CONCEPT_GRAMMAR_H
#define ONTO_CONCEPT_GRAMMAR_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

typedef enum NameForm
{
	NAME_IRI,
	NAME_PREFIXED,
	NAME_BARE,
	NAME_QUOTED,
	NAME_BLANK
} NameForm;

typedef struct WrittenName
{
	NameForm form;
	Slice text; /* without brackets, quotes or escapes */
	int offset; /* in bytes */
} WrittenName;

typedef struct ConceptParser
{
	World *world;
	Slice text;
	bool wants_axiom;
	bool started;
	const char *buffer; /* the scanner's copy of the text */
	int token;			/* the last; 0 while it is being scanned */
	int name_offset;	/* of the one before, if that is a name; or -1 */
	int token_offset;
	int token_length;
	Concept *concept;
	Axiom *axiom;
} ConceptParser;

/* A DETAIL that gives the place. */
extern int parser_errdetail(const ConceptParser *parser, int offset);

/* At the last token.  The hint may be NULL. */
extern void parser_fail(const ConceptParser *parser, const char *hint)
	pg_attribute_noreturn();

/* Replaces the escapes of N-Triples, and leaves other backslashes. */
extern Slice parser_unescape(const ConceptParser *parser, Slice text);

/* The token of a keyword, or 0; and the Word or ConceptKind that it means. */
extern int parser_keyword(Slice word, bool in_axiom, int *meaning);

/* In the scanner: runs the grammar over the text. */
extern void concept_scan(ConceptParser *parser);

/* In resolve.c. */
extern void resolve_class_expression(ConceptParser *parser, Concept *concept);
extern void resolve_axiom(ConceptParser *parser, Axiom *axiom);

#endif /* ONTO_CONCEPT_GRAMMAR_H */
