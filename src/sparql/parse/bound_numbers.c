/*
 * bound_numbers.c
 *	  Lets a number from the bindings match in any spelling that SQL gives it.
 *
 * A client writes 10.5 in JSON whether the column held 10.50 or 1.05E1, but
 * patterns match by spelling.  So in a pattern such a number gives way to a
 * variable over VALUES of its spellings.  Unlike a FILTER, that leaves the
 * pattern a few probes, and its cache entry dependent on those alone.  For a
 * list, the VALUES pair each item with its spellings.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"

#include "rdf/xsd.h"
#include "sparql/parse/translate.h"

/*
 * SQL's division gives up to 20 decimal places, and numeric(65,30) is a usual
 * default.  All in between would be more probes than a scan records singly.
 */
#define MAX_PLACES 20
#define WIDE_PLACES 30

/* As given, as an integer, with each scale, and two of each floating type. */
#define MAX_SPELLINGS (2 + MAX_PLACES + 2 + 4)

static List *
add_spelling(List *spellings, Term term)
{
	if (spellings != NIL && term_equal(&term, linitial(spellings)))
		return spellings;
	return lappend(spellings, term_boxed(term));
}

static List *
add_exact_spellings(List *spellings, const Number *number)
{
	Slice shortest = number_string(number);
	const char *point = memchr(shortest.data, '.', shortest.length);
	int least = point ? (int) (shortest.data + shortest.length - point) - 1 : 0;
	StringInfoData text;

	if (point == NULL)
		spellings =
			add_spelling(spellings, term_literal(shortest, DATATYPE_INTEGER));
	initStringInfo(&text);
	slice_append(&text, shortest);
	for (int places = least; places <= Max(least, WIDE_PLACES); places++)
	{
		if (places <= Max(least, MAX_PLACES) || places == WIDE_PLACES)
			spellings = add_spelling(
				spellings, term_literal(slice_copy(slice_from_buffer(&text)),
										DATATYPE_DECIMAL));
		appendStringInfoString(&text, places == 0 ? ".0" : "0");
	}
	return spellings;
}

/* Only if the type can tell the number from its neighbours. */
static List *
add_real_spellings(List *spellings, const Number *number, NumberType type)
{
	Digits wanted = number_digits(number);
	Number real;
	Digits held;
	XsdValue value;

	if (!number_cast(number, type, &real) || !number_is_finite(&real))
		return spellings;
	held = number_digits(&real);
	if (!slice_equal(held.digits, wanted.digits) &&
		(held.digits.length == 0 ||
		 wanted.digits.length > (type == NUMBER_FLOAT ? FLT_DIG : DBL_DIG)))
		return spellings;
	value = xsd_from_number(real);
	spellings = add_spelling(spellings, xsd_term(&value));
	if (held.digits.length > 0)
		return spellings;

	/* SQL's floats have a second zero. */
	value = xsd_from_number(number_from_real(-0.0, type));
	return add_spelling(spellings, xsd_term(&value));
}

/* A List of distinct Terms, with the given one first. */
static List *
spellings_of(const Term *given)
{
	List *spellings = add_spelling(NIL, *given);
	XsdValue value;

	if (!xsd_parse(given, &value))
		return spellings;
	spellings = add_exact_spellings(spellings, &value.number);
	spellings = add_real_spellings(spellings, &value.number, NUMBER_DOUBLE);
	return add_real_spellings(spellings, &value.number, NUMBER_FLOAT);
}

static List *
spellings_of_item(const Binding *item)
{
	Term *term = term_boxed(term_copy(&item->term));

	CHECK_FOR_INTERRUPTS();
	return item->any_spelling ? spellings_of(term) : list_make1(term);
}

static bool
is_bound_number(const SparqlParser *parser, Slot slot)
{
	const Binding *list = list_of_slot(parser, slot);
	ListCell *cell;

	foreach (cell, list != NULL ? list->items : NIL)
	{
		if (((const Binding *) lfirst(cell))->any_spelling)
			return true;
	}
	return list_member_ptr(parser->bound_numbers, slot.term);
}

/* The second column, where the table has one, is the term as it was given. */
static void
add_spelling_rows(Algebra *values, List *spellings)
{
	ListCell *cell;

	foreach (cell, spellings)
	{
		const Term **row = palloc(2 * sizeof(Term *));

		row[0] = lfirst(cell);
		row[1] = linitial(spellings);
		values->rows = lappend(values->rows, row);
	}
}

/* Makes the slot a new variable, and returns the VALUES that bind it. */
static Algebra *
widen_slot(SparqlParser *parser, Slot *slot)
{
	const Binding *list = list_of_slot(parser, *slot);
	Algebra *values = algebra_over(ALGEBRA_VALUES, NULL);
	ListCell *cell;

	values->variables = list_make1_int(scope_new_variable(parser, NULL));
	if (list == NULL)
		add_spelling_rows(values, spellings_of(slot->term));
	else
	{
		values->variables = lappend_int(values->variables, slot->variable);
		foreach (cell, list->items)
			add_spelling_rows(values, spellings_of_item(lfirst(cell)));
	}
	*slot = (Slot){linitial_int(values->variables), NULL};
	return values;
}

/* Changes the patterns from "first" on, and returns the VALUES to join. */
List *
widen_patterns(SparqlParser *parser, List *patterns, int first)
{
	List *tables = NIL;
	ListCell *cell;

	for_each_from (cell, patterns, first)
	{
		TriplePattern *pattern = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (pattern->path != NULL && is_bound_number(parser, pattern->subject))
			tables = lappend(tables, widen_slot(parser, &pattern->subject));
		if (is_bound_number(parser, pattern->object))
			tables = lappend(tables, widen_slot(parser, &pattern->object));
	}
	return tables;
}

static List *
add_with_object(List *templates, const QuadTemplate *template, Slot object)
{
	QuadTemplate *copy = palloc(sizeof(QuadTemplate));

	*copy = *template;
	copy->slot[QUAD_OBJECT] = object;
	return lappend(templates, copy);
}

static List *
add_respelled(List *templates, const QuadTemplate *template)
{
	List *spellings = spellings_of(template->slot[QUAD_OBJECT].term);
	ListCell *cell;

	foreach (cell, spellings)
		templates = add_with_object(templates, template,
									(Slot){NO_VARIABLE, lfirst(cell)});
	return templates;
}

/* The spellings lie side by side, so that the solutions are not multiplied. */
static List *
add_respelled_list(SparqlParser *parser, List *templates,
				   const QuadTemplate *template, Algebra *values)
{
	Slot object = template->slot[QUAD_OBJECT];
	int width = 1;
	ListCell *cell;

	foreach (cell, list_of_slot(parser, object)->items)
	{
		List *spellings = spellings_of_item(lfirst(cell));
		const Term **row = palloc0(MAX_SPELLINGS * sizeof(Term *));

		for (int i = 0; i < list_length(spellings); i++)
			row[i] = list_nth(spellings, i);
		values->rows = lappend(values->rows, row);
		width = Max(width, list_length(spellings));
	}
	for (int i = 0; i < width; i++)
	{
		if (i > 0)
			object.variable = scope_new_variable(parser, NULL);
		values->variables = lappend_int(values->variables, object.variable);
		templates = add_with_object(templates, template, object);
	}
	return templates;
}

/*
 * What a pattern has matched, the same triple in a template must delete.  Adds
 * to "tables" the VALUES that the solutions must be joined with.
 */
List *
widen_deletions(SparqlParser *parser, List *templates, List **tables)
{
	List *widened = NIL;
	ListCell *cell;

	foreach (cell, templates)
	{
		QuadTemplate *template = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (!is_bound_number(parser, template->slot[QUAD_OBJECT]))
			widened = lappend(widened, template);
		else if (template->slot[QUAD_OBJECT].variable == NO_VARIABLE)
			widened = add_respelled(widened, template);
		else
		{
			*tables = lappend(*tables, algebra_over(ALGEBRA_VALUES, NULL));
			widened =
				add_respelled_list(parser, widened, template, llast(*tables));
		}
	}
	return widened;
}
