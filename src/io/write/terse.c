/*
 * terse.c
 *	  Terms as Turtle writes them.
 */
#include "postgres.h"

#include "io/names.h"
#include "io/write/terse.h"
#include "rdf/iri.h"
#include "store/prefixes.h"

List *
terse_usable_prefixes(List *prefixes)
{
	List *usable = NIL;
	ListCell *cell;

	foreach (cell, prefixes)
	{
		Prefix *prefix = lfirst(cell);

		if (name_is_turtle_prefix(prefix->name) &&
			iri_is_absolute(prefix->iri) && iri_fault(prefix->iri) == NULL)
			usable = lappend(usable, prefix);
	}
	return usable;
}

Slice
terse_blank_label(Slice label)
{
	Digest digest;

	if (name_is_ncname(label) && label.data[label.length - 1] != '.')
		return label;
	digest = digest_of(label, 0);
	return slice_from_cstring(psprintf("h%016llx%016llx",
									   (unsigned long long) digest.high,
									   (unsigned long long) digest.low));
}

void
terse_append_plain(StringInfo output, const Term *term)
{
	Term portable = *term;

	if (term->kind == TERM_BLANK)
		portable.text = terse_blank_label(term->text);
	term_append_ntriples(output, &portable);
}

/* Uses the longest namespace that leaves a plain local name. */
static void
append_iri(StringInfo output, Slice iri, List *prefixes)
{
	const Prefix *best = NULL;
	Slice best_local = iri;
	Term whole = term_iri(iri);
	ListCell *cell;

	foreach (cell, prefixes)
	{
		const Prefix *prefix = lfirst(cell);
		Slice local;

		if (!slice_starts_with(iri, prefix->iri))
			continue;
		local = slice_make(iri.data + prefix->iri.length,
						   iri.length - prefix->iri.length);
		if (local.length < best_local.length && name_is_turtle_local(local))
		{
			best = prefix;
			best_local = local;
		}
	}
	if (best == NULL)
		term_append_ntriples(output, &whole);
	else
	{
		slice_append(output, best->name);
		appendStringInfoChar(output, ':');
		slice_append(output, best_local);
	}
}

/* Steps over at most so many of these characters, and counts them. */
static int
skip(Slice *text, Slice characters, int limit)
{
	int count = 0;

	while (count < Min(limit, text->length) &&
		   memchr(characters.data, text->data[count], characters.length))
		count++;
	*text = slice_make(text->data + count, text->length - count);
	return count;
}

static bool
skip_digits(Slice *text)
{
	return skip(text, SLICE("0123456789"), PG_INT32_MAX) > 0;
}

/* The datatype that Turtle would give the text, written without quotes. */
static Datatype
bare_datatype(Slice text)
{
	Datatype datatype = DATATYPE_INTEGER;
	bool complete;

	if (slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("false")))
		return DATATYPE_BOOLEAN;
	skip(&text, SLICE("+-"), 1);
	complete = skip_digits(&text);
	if (skip(&text, SLICE("."), 1))
	{
		datatype = DATATYPE_DECIMAL;
		complete = skip_digits(&text);
	}
	if (complete && skip(&text, SLICE("eE"), 1))
	{
		datatype = DATATYPE_DOUBLE;
		skip(&text, SLICE("+-"), 1);
		complete = skip_digits(&text);
	}
	return complete && text.length == 0 ? datatype : DATATYPE_NONE;
}

void
terse_append(StringInfo output, const Term *term, List *prefixes)
{
	if (term->kind == TERM_IRI)
		append_iri(output, term->text, prefixes);
	else if (term->kind == TERM_BLANK || term->datatype == DATATYPE_STRING ||
			 term->datatype == DATATYPE_LANG_STRING)
		terse_append_plain(output, term);
	else if (bare_datatype(term->text) == term->datatype)
		slice_append(output, term->text);
	else
	{
		term_append_quoted(output, term->text);
		appendStringInfoString(output, "^^");
		append_iri(output, term_datatype_iri(term), prefixes);
	}
}
