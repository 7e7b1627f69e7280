/*
 * format.h
 *	  The RDF document formats, and what a document's first bytes say of it.
 */
#ifndef ONTO_FORMAT_H
#define ONTO_FORMAT_H

#include "base/slice.h"

typedef enum Format
{
	FORMAT_TURTLE,
	FORMAT_TRIG,
	FORMAT_NTRIPLES,
	FORMAT_NQUADS,
	FORMAT_JSONLD,
	FORMAT_JSONLD_GRAPH, /* that may name no graph but the one loaded into */
	FORMAT_RDFXML,
	FORMAT_FUNCTIONAL,
	FORMAT_OBO,
	FORMAT_OWLXML,
	FORMAT_SOME_TEXT, /* one of the first four; the reader finds out which */
	FORMAT_SOME_XML,  /* the root element tells */
	FORMAT_UNKNOWN
} Format;

#define ACCEPTED_FORMATS_HINT                                                  \
	"The accepted formats are Turtle, TriG, N-Triples, N-Quads, JSON-LD, "     \
	"RDF/XML, OWL/XML, OWL functional syntax and OBO, plain or in gzip, "      \
	"bzip2, xz, Zstandard, ZIP or tar."
#define LEGACY_ENCODING_HINT                                                   \
	"The document seems to be in a legacy encoding such as windows-1252. "     \
	"Convert it to UTF-8."
#define DETECT_FORMAT_HINT "Leave out the format to have it detected."

/* Languages that extend those formats, as messages call them. */
#define DIALECT_N3 "N3 (Notation3)"
#define DIALECT_STAR "RDF-star (RDF 1.2)"

static inline bool
format_is_jsonld(Format format)
{
	return format == FORMAT_JSONLD || format == FORMAT_JSONLD_GRAPH;
}

static inline bool
format_is_xml(Format format)
{
	return format == FORMAT_RDFXML || format == FORMAT_OWLXML ||
		   format == FORMAT_SOME_XML;
}

/* Turtle, TriG, N-Triples or N-Quads. */
static inline bool
format_is_turtle_kin(Format format)
{
	return format <= FORMAT_NQUADS;
}

static inline bool
format_is_line_based(Format format)
{
	return format == FORMAT_NTRIPLES || format == FORMAT_NQUADS;
}

/* FORMAT_UNKNOWN if there is none of that name. */
extern Format format_by_name(const char *name);

/* The last extension of a path that is no compressor's, as "nt"; or "". */
extern const char *format_extension(const char *path);

/* The format for the extension of a path or URL, which may be NULL. */
extern Format format_by_file_name(const char *path);

/* Whether the text, comments aside, starts by declaring a prefix or a base. */
extern bool format_starts_with_directive(Slice head);

/* Whether it starts as only an RDF document would. */
extern bool format_is_evident(Slice head);

/* As in "N-Triples". */
extern const char *format_title(Format format);

/*
 * How to read a document that starts so.  "name" is the user's choice, or
 * NULL.  Content that is plainly something else is an error.
 */
extern Format format_choose(const char *name, Slice head);

/* Raises the error for a document that "seems to be" what we do not read. */
extern void format_refuse(const char *what) pg_attribute_noreturn();

/* And for one that is not in the format that the user named. */
extern void format_mismatch(Format named, const char *found)
	pg_attribute_noreturn();

#endif /* ONTO_FORMAT_H */
