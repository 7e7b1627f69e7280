/*
 * jsonld_reader.h
 *	  What the parts of the JSON-LD reader share, and how they report.
 */
#ifndef ONTO_JSONLD_READER_H
#define ONTO_JSONLD_READER_H

#include "io/jsonld/json_value.h"

/* What valid JSON-LD may hold, but RDF does not get. */
typedef enum LdLoss
{
	LOSS_KEY,
	LOSS_NAME,
	LOSS_VALUE,
	LOSS_DIRECTION
} LdLoss;

typedef struct LdLosses
{
	int64 count;
	int64 first_offset;
	List *examples; /* of Slice */
} LdLosses;

typedef struct LdReader
{
	JsonGuard guard; /* first, so that the guard leads to the reader */
	Document *document;
	JsonText text;
	List *stored_contexts;		  /* those that have been read */
	struct LdContextCache *cache; /* the innermost */
	uint64 blanks_made;
	bool has_meaning; /* some key was a keyword or gave an IRI */
	LdLosses losses[LOSS_DIRECTION + 1];
} LdReader;

/* A term of which no triple is made, and which is no fault either. */
#define LD_NO_TERM ((ReadTerm){.fate = FATE_LOADED})

static inline bool
ld_is_term(ReadTerm term)
{
	return term.term.kind != 0;
}

/* Takes in the document's text.  Its memory is the current context. */
extern LdReader *ld_reader_begin(Document *document);

/* Tells the user of the losses. */
extern void ld_reader_finish(LdReader *reader);

/*
 * Stops at the value, or counts a skipped statement and returns false.  The
 * message starts with the specification's name for the error.
 */
extern bool ld_reject(LdReader *reader, const JsonValue *value,
					  const char *message);

/* The example may be empty. */
extern void ld_note_loss(LdReader *reader, LdLoss loss, int64 offset,
						 Slice example);

#endif /* ONTO_JSONLD_READER_H */
