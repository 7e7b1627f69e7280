/*
 * term.h
 *	  RDF terms, in memory and packed as the SQL type onto.term.
 *
 * A term keeps its spelling.  Two terms are the same if they are spelled the
 * same, but for the case of a language tag.
 */
#ifndef ONTO_TERM_H
#define ONTO_TERM_H

#include "base/digest.h"
#include "base/slice.h"

typedef enum TermKind
{
	TERM_BLANK = 1,
	TERM_IRI,
	TERM_LITERAL
} TermKind;

/* These numbers are stored in packed terms: never change or add one. */
typedef enum Datatype
{
	DATATYPE_NONE,		  /* not a literal */
	DATATYPE_OTHER,		  /* the qualifier is its IRI */
	DATATYPE_LANG_STRING, /* the qualifier is the language tag */
	DATATYPE_STRING,
	DATATYPE_BOOLEAN,
	DATATYPE_DOUBLE,
	DATATYPE_FLOAT,
	DATATYPE_DECIMAL,
	DATATYPE_INTEGER, /* from here to POSITIVE_INTEGER, the integer types */
	DATATYPE_LONG,
	DATATYPE_INT,
	DATATYPE_SHORT,
	DATATYPE_BYTE,
	DATATYPE_UNSIGNED_LONG,
	DATATYPE_UNSIGNED_INT,
	DATATYPE_UNSIGNED_SHORT,
	DATATYPE_UNSIGNED_BYTE,
	DATATYPE_NON_POSITIVE_INTEGER,
	DATATYPE_NEGATIVE_INTEGER,
	DATATYPE_NON_NEGATIVE_INTEGER,
	DATATYPE_POSITIVE_INTEGER,
	DATATYPE_DATE_TIME,
	DATATYPE_DATE_TIME_STAMP,
	DATATYPE_DATE,
	DATATYPE_TIME,
	DATATYPE_G_YEAR,
	DATATYPE_G_YEAR_MONTH,
	DATATYPE_DURATION,
	DATATYPE_DAY_TIME_DURATION,
	DATATYPE_YEAR_MONTH_DURATION,
	DATATYPE_ANY_URI
} Datatype;

#define DATATYPE_COUNT (DATATYPE_ANY_URI + 1)

/* A term borrows its bytes, which are valid UTF-8. */
typedef struct Term
{
	TermKind kind;
	Datatype datatype;
	Slice text;		 /* IRI, label without "_:", or lexical form */
	Slice qualifier; /* see Datatype; otherwise empty */
} Term;

static inline Term
term_iri(Slice iri)
{
	return (Term){TERM_IRI, DATATYPE_NONE, iri, SLICE("")};
}

static inline Term
term_blank(Slice label)
{
	return (Term){TERM_BLANK, DATATYPE_NONE, label, SLICE("")};
}

/* For the datatypes that need no qualifier. */
static inline Term
term_literal(Slice lexical, Datatype datatype)
{
	return (Term){TERM_LITERAL, datatype, lexical, SLICE("")};
}

static inline Term
term_lang_literal(Slice lexical, Slice tag)
{
	return (Term){TERM_LITERAL, DATATYPE_LANG_STRING, lexical, tag};
}

extern Term term_typed_literal(Slice lexical, Slice datatype_iri);
extern Slice term_datatype_iri(const Term *literal);

/* The basic filtering of RFC 4647. */
extern bool language_matches(Slice tag, Slice range);

extern bool term_equal(const Term *a, const Term *b);
extern int term_compare(const Term *a, const Term *b);
extern Digest term_digest(const Term *term);
extern Term term_copy(const Term *term);

/* In allocated memory; its texts are not copied. */
extern Term *term_boxed(Term term);

/* N-Triples syntax, which never holds a zero byte. */
extern void term_append_ntriples(StringInfo buffer, const Term *term);
extern void term_append_quoted(StringInfo buffer, Slice string);
extern char *term_describe(const Term *term);

/* A label prefix that no other document or query will be given. */
extern Slice term_fresh_blank_prefix(void);

extern int term_packed_size(const Term *term);
extern void term_pack(const Term *term, char *destination);
extern Term term_unpack(Slice packed);
extern bool term_packing_is_sound(Slice packed);

extern Datum term_to_datum(const Term *term);
extern Term term_from_datum(Datum datum);

#endif /* ONTO_TERM_H */
