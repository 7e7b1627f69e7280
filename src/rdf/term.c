/*
 * term.c
 *	  RDF terms, in memory and packed as the SQL type onto.term.
 *
 * The packed form is a stored format:
 *
 *	  1 byte	TermKind + Datatype
 *	  4 bytes	length of the qualifier, big-endian  } only for a language tag
 *	  n bytes	the qualifier						 } or an unlisted datatype
 *	  the rest	the text
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "port/pg_bswap.h"

#include "rdf/term.h"
#include "rdf/term_length.h"
#include "rdf/vocabulary.h"

/* How much of a term a message shows, in bytes. */
#define DESCRIPTION_LENGTH 200

/* How many bytes are searched for escapes at once. */
#define ESCAPE_BLOCK 16

#define XSD(name)                                                              \
	{                                                                          \
		XSD_NS name, sizeof(XSD_NS name) - 1                                   \
	}

static const Slice xsd_iris[DATATYPE_COUNT] = {
	[DATATYPE_STRING] = XSD("string"),
	[DATATYPE_BOOLEAN] = XSD("boolean"),
	[DATATYPE_DOUBLE] = XSD("double"),
	[DATATYPE_FLOAT] = XSD("float"),
	[DATATYPE_DECIMAL] = XSD("decimal"),
	[DATATYPE_INTEGER] = XSD("integer"),
	[DATATYPE_LONG] = XSD("long"),
	[DATATYPE_INT] = XSD("int"),
	[DATATYPE_SHORT] = XSD("short"),
	[DATATYPE_BYTE] = XSD("byte"),
	[DATATYPE_UNSIGNED_LONG] = XSD("unsignedLong"),
	[DATATYPE_UNSIGNED_INT] = XSD("unsignedInt"),
	[DATATYPE_UNSIGNED_SHORT] = XSD("unsignedShort"),
	[DATATYPE_UNSIGNED_BYTE] = XSD("unsignedByte"),
	[DATATYPE_NON_POSITIVE_INTEGER] = XSD("nonPositiveInteger"),
	[DATATYPE_NEGATIVE_INTEGER] = XSD("negativeInteger"),
	[DATATYPE_NON_NEGATIVE_INTEGER] = XSD("nonNegativeInteger"),
	[DATATYPE_POSITIVE_INTEGER] = XSD("positiveInteger"),
	[DATATYPE_DATE_TIME] = XSD("dateTime"),
	[DATATYPE_DATE_TIME_STAMP] = XSD("dateTimeStamp"),
	[DATATYPE_DATE] = XSD("date"),
	[DATATYPE_TIME] = XSD("time"),
	[DATATYPE_G_YEAR] = XSD("gYear"),
	[DATATYPE_G_YEAR_MONTH] = XSD("gYearMonth"),
	[DATATYPE_DURATION] = XSD("duration"),
	[DATATYPE_DAY_TIME_DURATION] = XSD("dayTimeDuration"),
	[DATATYPE_YEAR_MONTH_DURATION] = XSD("yearMonthDuration"),
	[DATATYPE_ANY_URI] = XSD("anyURI"),
};

static inline bool
has_qualifier(Datatype datatype)
{
	return datatype == DATATYPE_OTHER || datatype == DATATYPE_LANG_STRING;
}

static inline uint8
tag_of(const Term *term)
{
	return (uint8) (term->kind + term->datatype);
}

Term
term_typed_literal(Slice lexical, Slice datatype_iri)
{
	if (slice_starts_with(datatype_iri, SLICE(XSD_NS)))
	{
		for (int type = DATATYPE_STRING; type < DATATYPE_COUNT; type++)
		{
			if (slice_equal(datatype_iri, xsd_iris[type]))
				return term_literal(lexical, (Datatype) type);
		}
	}
	return (Term){TERM_LITERAL, DATATYPE_OTHER, lexical, datatype_iri};
}

Slice
term_datatype_iri(const Term *literal)
{
	Assert(literal->kind == TERM_LITERAL);
	if (literal->datatype == DATATYPE_OTHER)
		return literal->qualifier;
	if (literal->datatype == DATATYPE_LANG_STRING)
		return SLICE(RDF_NS "langString");
	return xsd_iris[literal->datatype];
}

static int
compare_qualifiers(const Term *a, const Term *b)
{
	int common = Min(a->qualifier.length, b->qualifier.length);

	if (a->datatype != DATATYPE_LANG_STRING)
		return slice_compare(a->qualifier, b->qualifier);
	for (int i = 0; i < common; i++)
	{
		int order = pg_ascii_tolower(a->qualifier.data[i]) -
					pg_ascii_tolower(b->qualifier.data[i]);

		if (order != 0)
			return order;
	}
	return a->qualifier.length - b->qualifier.length;
}

bool
language_matches(Slice tag, Slice range)
{
	if (slice_equal(range, SLICE("*")))
		return tag.length > 0;
	return tag.length >= range.length &&
		   pg_strncasecmp(tag.data, range.data, range.length) == 0 &&
		   (tag.length == range.length || tag.data[range.length] == '-');
}

bool
term_equal(const Term *a, const Term *b)
{
	return tag_of(a) == tag_of(b) && slice_equal(a->text, b->text) &&
		   compare_qualifiers(a, b) == 0;
}

/* A total order by spelling, for B-trees.  SPARQL orders by value instead. */
int
term_compare(const Term *a, const Term *b)
{
	int order = (int) a->kind - (int) b->kind;

	if (order == 0)
		order = slice_compare(a->text, b->text);
	if (order == 0)
		order = (int) a->datatype - (int) b->datatype;
	return order != 0 ? order : compare_qualifiers(a, b);
}

/* Equal for equal terms.  Stored in the dictionary's index. */
Digest
term_digest(const Term *term)
{
	uint64 seed = tag_of(term);

	if (term->datatype == DATATYPE_OTHER)
		seed = digest_of(term->qualifier, seed).low;
	else if (term->datatype == DATATYPE_LANG_STRING)
	{
		for (int i = 0; i < term->qualifier.length; i++)
		{
			char letter = (char) pg_ascii_tolower(term->qualifier.data[i]);

			seed = digest_of(slice_make(&letter, 1), seed).low;
		}
	}
	return digest_of(term->text, seed);
}

/* The copy's bytes are one allocation in the current memory context. */
Term
term_copy(const Term *term)
{
	int size = term_packed_size(term);
	char *packed = palloc(size);

	term_pack(term, packed);
	return term_unpack(slice_make(packed, size));
}

Term *
term_boxed(Term term)
{
	Term *box = palloc(sizeof(Term));

	*box = term;
	return box;
}

/* These two do not branch, so that the compiler can test a block at once. */
static inline bool
is_escaped_in_string(unsigned char c)
{
	return (c < 0x20) | (c == 0x7F) | (c == '"') | (c == '\\');
}

static inline bool
is_escaped_in_iri(unsigned char c)
{
	return (c <= 0x20) | (c == '<') | (c == '>') | (c == '"') | (c == '{') |
		   (c == '}') | (c == '|') | (c == '^') | (c == '`') | (c == '\\');
}

static pg_attribute_always_inline bool
block_has_escape(const char *block, bool (*is_escaped)(unsigned char))
{
	uint8 flags[ESCAPE_BLOCK];
	uint64 halves[2];

	for (int i = 0; i < ESCAPE_BLOCK; i++)
		flags[i] = is_escaped(block[i]);
	memcpy(halves, flags, sizeof(halves));
	return (halves[0] | halves[1]) != 0;
}

/* Appends from "start" to the next byte that needs an escape, or the end. */
static pg_attribute_always_inline int
append_plain(StringInfo buffer, Slice text, int start,
			 bool (*is_escaped)(unsigned char))
{
	int last_block = text.length - ESCAPE_BLOCK;
	int end = start;

	while (last_block >= 0 && end < text.length &&
		   !block_has_escape(text.data + Min(end, last_block), is_escaped))
		end = Min(end, last_block) + ESCAPE_BLOCK;
	while (end < text.length && !is_escaped(text.data[end]))
		end++;
	slice_append(buffer, slice_make(text.data + start, end - start));
	return end;
}

static void
append_string_escape(StringInfo buffer, unsigned char c)
{
	static const char characters[] = "\b\t\n\f\r\"\\";
	static const char letters[] = "btnfr\"\\";
	const char *found = memchr(characters, c, sizeof(characters) - 1);

	if (found != NULL)
	{
		appendStringInfoChar(buffer, '\\');
		appendStringInfoChar(buffer, letters[found - characters]);
	}
	else
		appendStringInfo(buffer, "\\u%04X", c);
}

/* A string between double quotes, as N-Triples, Turtle and SPARQL read it. */
void
term_append_quoted(StringInfo buffer, Slice string)
{
	int next = 0;

	slice_append(buffer, SLICE("\""));
	while ((next = append_plain(buffer, string, next, is_escaped_in_string)) <
		   string.length)
		append_string_escape(buffer, string.data[next++]);
	slice_append(buffer, SLICE("\""));
}

static void
append_iri(StringInfo buffer, Slice iri)
{
	int next = 0;

	slice_append(buffer, SLICE("<"));
	while ((next = append_plain(buffer, iri, next, is_escaped_in_iri)) <
		   iri.length)
		appendStringInfo(buffer, "\\u%04X", (unsigned char) iri.data[next++]);
	slice_append(buffer, SLICE(">"));
}

/* Only an ill-formed tag, kept by a lenient load, has anything to escape. */
static void
append_language_tag(StringInfo buffer, Slice tag)
{
	appendStringInfoChar(buffer, '@');
	for (int i = 0; i < tag.length; i++)
	{
		unsigned char c = tag.data[i];

		if (is_escaped_in_iri(c) || c == '.' || c == ',' || c == ';' ||
			c == '#')
			appendStringInfo(buffer, "\\u%04X", c);
		else
			appendStringInfoChar(buffer, (char) c);
	}
}

void
term_append_ntriples(StringInfo buffer, const Term *term)
{
	if (term->kind == TERM_IRI)
		append_iri(buffer, term->text);
	else if (term->kind == TERM_BLANK)
	{
		appendStringInfoString(buffer, "_:");
		slice_append(buffer, term->text);
	}
	else
	{
		term_append_quoted(buffer, term->text);
		if (term->datatype == DATATYPE_LANG_STRING)
			append_language_tag(buffer, term->qualifier);
		else if (term->datatype != DATATYPE_STRING)
		{
			appendStringInfoString(buffer, "^^");
			append_iri(buffer, term_datatype_iri(term));
		}
	}
}

/* The term for a message: N-Triples syntax, cut short if it is long. */
char *
term_describe(const Term *term)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	term_append_ntriples(&buffer, term);
	if (buffer.len > DESCRIPTION_LENGTH)
	{
		buffer.len = pg_mbcliplen(buffer.data, buffer.len, DESCRIPTION_LENGTH);
		appendStringInfoString(&buffer, "...");
	}
	return buffer.data;
}

/* Random, so that it stays unique across dumps, replicas and restarts. */
Slice
term_fresh_blank_prefix(void)
{
	uint32 random[3];

	if (!pg_strong_random(random, sizeof(random)))
		ereport(ERROR, (errcode(ERRCODE_INTERNAL_ERROR),
						errmsg("could not generate a blank node label")));
	return slice_from_cstring(
		psprintf("b%08x%08x%08x_", random[0], random[1], random[2]));
}

int
term_packed_size(const Term *term)
{
	Size size = 1 + (Size) term->text.length;

	if (has_qualifier(term->datatype))
		size += sizeof(uint32) + term->qualifier.length;
	term_check_length(size);
	return (int) size;
}

void
term_pack(const Term *term, char *destination)
{
	*destination++ = (char) tag_of(term);
	if (has_qualifier(term->datatype))
	{
		uint32 length = pg_hton32(term->qualifier.length);

		memcpy(destination, &length, sizeof(length));
		destination += sizeof(length);
		if (term->qualifier.length > 0)
			memcpy(destination, term->qualifier.data, term->qualifier.length);
		destination += term->qualifier.length;
	}
	if (term->text.length > 0)
		memcpy(destination, term->text.data, term->text.length);
}

/* The term points into the packed bytes, which are trusted. */
Term
term_unpack(Slice packed)
{
	uint8 tag = (uint8) packed.data[0];
	const char *next = packed.data + 1;
	Term term;

	term.kind = (TermKind) Min(tag, TERM_LITERAL);
	term.datatype = (Datatype) (tag - term.kind);
	term.qualifier = SLICE("");
	if (has_qualifier(term.datatype))
	{
		uint32 length;

		memcpy(&length, next, sizeof(length));
		term.qualifier =
			slice_make(next + sizeof(length), (int) pg_ntoh32(length));
		next = term.qualifier.data + term.qualifier.length;
	}
	term.text = slice_make(next, (int) (packed.data + packed.length - next));
	return term;
}

bool
term_packing_is_sound(Slice packed)
{
	uint8 tag = packed.length > 0 ? (uint8) packed.data[0] : 0;
	uint32 length;
	Term term;

	if (tag < TERM_BLANK || tag == TERM_LITERAL ||
		tag >= TERM_LITERAL + DATATYPE_COUNT)
		return false;
	if (tag > TERM_LITERAL && has_qualifier((Datatype) (tag - TERM_LITERAL)))
	{
		if (packed.length < 1 + sizeof(length))
			return false;
		memcpy(&length, packed.data + 1, sizeof(length));
		if (pg_ntoh32(length) > packed.length - 1 - sizeof(length))
			return false;
	}
	term = term_unpack(packed);
	return slice_find_invalid(term.text) < 0 &&
		   slice_find_invalid(term.qualifier) < 0;
}

Datum
term_to_datum(const Term *term)
{
	int size = VARHDRSZ + term_packed_size(term);
	struct varlena *value = palloc(size);

	SET_VARSIZE(value, size);
	term_pack(term, VARDATA(value));
	return PointerGetDatum(value);
}

/* The term points into the datum, or into its detoasted copy. */
Term
term_from_datum(Datum datum)
{
	return term_unpack(slice_from_varlena(PG_DETOAST_DATUM_PACKED(datum)));
}
