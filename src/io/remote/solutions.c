/*
 * solutions.c
 *	  The solutions in a document of SPARQL results.
 *
 * They are kept as a run of cells: a column's number, and unless that ends the
 * row, a size and a packed term.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/document.h"
#include "io/remote/solutions.h"

#define END_OF_ROW (-1)

Solutions *
solutions_create(int width, const char *const *names)
{
	Solutions *solutions = palloc0(sizeof(Solutions));

	solutions->width = width;
	solutions->names = names;
	solutions->blank_prefix = term_fresh_blank_prefix();
	initStringInfo(&solutions->cells);
	return solutions;
}

static void
put_number(Solutions *solutions, int32 number)
{
	appendBinaryStringInfo(&solutions->cells, (char *) &number, sizeof(number));
}

static int32
take_number(Solutions *solutions)
{
	StringInfo cells = &solutions->cells;
	int32 number;

	memcpy(&number, cells->data + cells->cursor, sizeof(number));
	cells->cursor += sizeof(number);
	return number;
}

/* A label may be any string, such as Virtuoso's "nodeID://b1". */
static Term
blank_node(const Solutions *solutions, Slice label)
{
	Digest digest = digest_of(label, 0);

	return term_blank(slice_from_cstring(psprintf(
		"%.*s%016llx%016llx", SLICE_ARGS(solutions->blank_prefix),
		(unsigned long long) digest.high, (unsigned long long) digest.low)));
}

static Term
literal(const TermParts *parts)
{
	if (parts->language.length > 0)
		return term_lang_literal(parts->value, parts->language);
	if (parts->datatype.length > 0)
		return term_typed_literal(parts->value, parts->datatype);
	return term_literal(parts->value, DATATYPE_STRING);
}

/* "typed-literal" is from a draft, which some endpoints still follow. */
static Term
make_term(const Solutions *solutions, const TermParts *parts)
{
	if (slice_equal(parts->type, SLICE("uri")))
		return term_iri(parts->value);
	if (slice_equal(parts->type, SLICE("bnode")))
		return blank_node(solutions, parts->value);
	if (!slice_equal(parts->type, SLICE("literal")) &&
		!slice_equal(parts->type, SLICE("typed-literal")))
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("a term has the unknown type %s",
							   document_quote(parts->type))));
	return literal(parts);
}

static int
find_column(const Solutions *solutions, Slice name)
{
	for (int i = 0; i < solutions->width; i++)
	{
		if (slice_equal(name, slice_from_cstring(solutions->names[i])))
			return i;
	}
	return -1;
}

void
solutions_bind(Solutions *solutions, Slice name, const TermParts *parts)
{
	StringInfo cells = &solutions->cells;
	Term term = make_term(solutions, parts);
	int column = find_column(solutions, name);
	int size = term_packed_size(&term);

	if (column < 0)
		return;
	solutions->has_blank_node |= term.kind == TERM_BLANK;
	put_number(solutions, column);
	put_number(solutions, size);
	enlargeStringInfo(cells, size);
	term_pack(&term, cells->data + cells->len);
	cells->len += size;
}

void
solutions_end_row(Solutions *solutions)
{
	put_number(solutions, END_OF_ROW);
}

bool
solutions_next(Solutions *solutions, Term *row)
{
	StringInfo cells = &solutions->cells;
	int column;

	CHECK_FOR_INTERRUPTS();
	if (cells->cursor == cells->len)
		return false;
	memset(row, 0, sizeof(Term) * solutions->width);
	while ((column = take_number(solutions)) != END_OF_ROW)
	{
		int size = take_number(solutions);

		row[column] =
			term_unpack(slice_make(cells->data + cells->cursor, size));
		cells->cursor += size;
	}
	return true;
}
