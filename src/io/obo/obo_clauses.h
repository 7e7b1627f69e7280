/*
 * obo_clauses.h
 *	  The lines of an OBO stanza, taken apart.
 */
#ifndef ONTO_OBO_CLAUSES_H
#define ONTO_OBO_CLAUSES_H

#include "io/document.h"
#include "io/obo/obo_tags.h"

typedef enum OboStanzaKind
{
	STANZA_HEADER,
	STANZA_TERM,
	STANZA_TYPEDEF,
	STANZA_INSTANCE,
	STANZA_UNKNOWN
} OboStanzaKind;

/* Texts are without escapes, and point into the stanza if they had none. */
typedef struct OboValue
{
	Slice text;
	bool is_quoted;
} OboValue;

typedef struct OboQualifier
{
	Slice name;
	Slice value;
} OboQualifier;

/* "tag: values [xrefs] {qualifiers} ! comment", or one of those xrefs. */
typedef struct OboClause
{
	Slice name;
	const OboTag *tag;
	List *values;	  /* of OboValue; an xref has an id and perhaps a text */
	List *xrefs;	  /* of OboClause */
	List *qualifiers; /* of OboQualifier */

	/* With a fault, only the name and the tag can be relied on. */
	const char *fault;
	FaultKind fault_kind;
	const char *fault_position;
} OboClause;

typedef struct OboStanza
{
	OboStanzaKind kind;
	Slice title;   /* in its brackets */
	OboClause *id; /* NULL if it has no sound one */
	List *clauses; /* of OboClause, the id among them */
} OboStanza;

/* Whether a line, without its end, is like "[Term]". */
extern bool obo_starts_stanza(Slice line);

/* Finds the faults, but does not report them. */
extern OboStanza *obo_parse_stanza(Document *document, Slice text);

static inline Slice
obo_value(const OboClause *clause, int index)
{
	return ((const OboValue *) list_nth(clause->values, index))->text;
}

/* Whether the text is this word, in any case. */
static inline bool
obo_says(Slice text, const char *word)
{
	return text.length == strlen(word) &&
		   pg_strncasecmp(text.data, word, text.length) == 0;
}

#endif /* ONTO_OBO_CLAUSES_H */
