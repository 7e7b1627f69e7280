/*
 * document.h
 *	  A document being loaded: what the readers of all formats hand their
 *	  statements and their faults to.
 *
 * Under on_error => 'stop' a function that meets a fault raises an error.
 * Otherwise it returns, and the statements that the fault spoils are counted
 * and left out, or kept.
 */
#ifndef ONTO_DOCUMENT_H
#define ONTO_DOCUMENT_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

#include "io/format.h"
#include "io/imports.h"
#include "io/input.h"
#include "io/load.h"
#include "io/names.h"
#include "store/writer.h"

/* Counted from 1; columns in characters. */
typedef struct Place
{
	int64 line;
	int64 column;
} Place;

/* What becomes of a statement.  Of its terms' fates, the greatest decides. */
typedef enum Fate
{
	FATE_LOADED,
	FATE_KEPT,
	FATE_SKIPPED
} Fate;

/* A term as it was read. */
typedef struct ReadTerm
{
	Term term;
	Fate fate;
} ReadTerm;

typedef enum FaultKind
{
	FAULT_SYNTAX,
	FAULT_ENCODING,
	FAULT_OTHER_FORMAT, /* sound, but not in the format that was named */
	FAULT_DIALECT,		/* syntax of N3 or RDF 1.2 */
	FAULT_QUANTIFIER,	/* N3's, which changes what later statements mean */
	FAULT_DIRECTION,	/* RDF 1.2's, in a language tag */
	FAULT_ILL_FORMED,
	FAULT_NO_BASE,
	FAULT_RELATIVE_NAMESPACE
} FaultKind;

/* The statements of one fate, and the first faults that brought it on. */
typedef struct Tally
{
	int64 statements;
	List *faults; /* of strings */
} Tally;

/* Where the reader is, or where it read "text" if it can tell. */
typedef Place (*Locator)(void *reader, Slice text);

typedef struct Document
{
	/* For the reader. */
	Input *input;
	Format format;
	Format suggested;  /* by the file's name; or FORMAT_UNKNOWN */
	Slice base;		   /* empty if there is none */
	bool base_is_file; /* the caller gave none, and it is the file's URL */
	const Term *graph; /* that the load was given, or NULL */
	OnError on_error;
	Locator locate;
	int (*percent_read)(void *reader); /* if it lags behind the input */
	void *reader;
	struct XmlReader *xml_reader; /* for XML that is not RDF; or NULL */

	/* Private. */
	MemoryContext context;
	QuadWriter *writer;
	bool is_sparql;
	Slice blank_prefix;
	uint64 blanks_made;
	Tally tallies[FATE_SKIPPED + 1];
	NameTable *prefixes_seen;
	List *prefixes; /* of Prefix */
	Imports *imports;
	TimestampTz last_notice;
	bool is_long; /* it has reported progress */
} Document;

extern Document *document_begin(Input *input, const LoadOptions *options,
								Imports *imports);

/* Warns of what was skipped or kept, and returns the quads added. */
extern int64 document_finish(Document *document);

/* "text" is for the locator.  Returns the fate of what has the fault. */
extern Fate document_fault(Document *document, FaultKind kind, Slice text,
						   const char *message);

/* A fault that no reader can get past, whatever on_error says. */
extern void document_fail(Document *document, int sqlstate, Place place,
						  const char *message, const char *hint)
	pg_attribute_noreturn();

/* Terms borrow the arguments, or are made in the current memory context. */
extern ReadTerm document_iri(Document *document, Slice base, Slice reference);
extern ReadTerm document_expanded_iri(Document *document, Slice iri,
									  Slice written);
extern ReadTerm document_labelled_blank(Document *document, Slice label);
extern ReadTerm document_numbered_blank(Document *document, uint64 number);
extern ReadTerm document_new_blank(Document *document);
extern ReadTerm document_lang_literal(Document *document, Slice lexical,
									  Slice tag);

static inline ReadTerm
sound_term(Term term)
{
	return (ReadTerm){term, FATE_LOADED};
}

#define KNOWN_IRI(literal) sound_term(term_iri(SLICE(literal)))

static inline ReadTerm
read_typed_literal(Slice lexical, ReadTerm datatype)
{
	return (ReadTerm){term_typed_literal(lexical, datatype.term.text),
					  datatype.fate};
}

/* A NULL graph is the one that the load was given. */
extern void document_add(Document *document, ReadTerm subject,
						 ReadTerm predicate, ReadTerm object,
						 const ReadTerm *graph);
extern void document_add_graph(Document *document, ReadTerm graph);
extern void document_add_prefix(Document *document, Slice name, Slice iri);

/* Reports a fault, and counts one statement as skipped for it. */
extern void document_reject(Document *document, FaultKind kind, Slice text,
							const char *message);

/* Text for a message: in quotes, and cut short if it is long. */
extern char *document_quote(Slice text);

#endif /* ONTO_DOCUMENT_H */
