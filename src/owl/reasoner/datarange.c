/*
 * datarange.c
 *	  Which literals lie in a data range.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "miscadmin.h"
#include "regex/regex.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "owl/reasoner/datarange.h"
#include "owl/triples/decode.h"
#include "rdf/vocabulary.h"
#include "rdf/xsd.h"

typedef struct Literal
{
	Term term;
	XsdValue value;
} Literal;

/* A data range with its literals parsed, and its datatypes' definitions. */
typedef struct Range
{
	const Concept *concept;
	Literal literal;   /* of a facet or a term */
	Datatype datatype; /* of a datatype */
	struct Range *definition;
	text *pattern;
	List *operands;
	bool strict;
} Range;

static bool in_range(const Range *range, const Literal *literal);

static Literal
parse_literal(Term term)
{
	Literal literal = {term};

	xsd_parse(&term, &literal.value);
	return literal;
}

bool
literal_has_one_spelling(const Term *literal)
{
	XsdKind kind = xsd_kind(literal->datatype);

	return kind == XSD_NONE || kind == XSD_STRING;
}

/* "open" has the datatypes being defined, so that a circle ends. */
static Range *
prepare(World *world, const Concept *concept, bool strict, List *open)
{
	Range *range = palloc0(sizeof(Range));
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	range->concept = concept;
	range->strict = strict;
	foreach (cell, concept->operands)
		range->operands = lappend(range->operands,
								  prepare(world, lfirst(cell), strict, open));
	if (concept->kind == CONCEPT_FACET || concept->kind == CONCEPT_TERM)
		range->literal = parse_literal(concept->term);
	if (concept->kind == CONCEPT_FACET && concept->number == FACET_PATTERN)
		range->pattern = cstring_to_text(
			psprintf("^(?:%.*s)$", SLICE_ARGS(concept->term.text)));
	if (concept->kind != CONCEPT_DATATYPE)
		return range;
	range->datatype =
		term_typed_literal(SLICE(""), concept->term.text).datatype;
	if (!term_is_builtin_datatype(&concept->term))
	{
		TermId id = graph_term_id(world->reader, &concept->term);
		TermId definition = world_object(world, id, OWL_EQUIVALENT_CLASS);

		if (definition != NO_TERM && !list_member_int(open, (int) id))
			range->definition =
				prepare(world, owl_decode_range(world, definition), strict,
						lappend_int(list_copy(open), (int) id));
	}
	return range;
}

/* The integer types and xsd:decimal share their values. */
static bool
is_exact_number_of(const Literal *literal, Datatype datatype)
{
	XsdValue cast;

	return literal->value.kind == XSD_NUMBER &&
		   number_is_exact(&literal->value.number) &&
		   xsd_cast(&literal->value, datatype, &cast) &&
		   xsd_compare(&literal->value, &cast) == ORDER_EQUAL;
}

static bool
has_datatype(const Range *range, const Literal *literal)
{
	Slice iri = range->concept->term.text;
	Datatype own = literal->term.datatype;

	if (own == range->datatype && own != DATATYPE_OTHER)
		return xsd_kind(own) == literal->value.kind;
	if (range->datatype >= DATATYPE_DECIMAL &&
		range->datatype <= DATATYPE_POSITIVE_INTEGER)
		return is_exact_number_of(literal, range->datatype);
	if (range->datatype == DATATYPE_DATE_TIME ||
		range->datatype == DATATYPE_DATE_TIME_STAMP)
		return literal->value.kind == XSD_MOMENT &&
			   (own == DATATYPE_DATE_TIME_STAMP ||
				(own == DATATYPE_DATE_TIME && literal->value.moment.has_zone));
	if (range->datatype == DATATYPE_DURATION)
		return literal->value.kind == XSD_DURATION;
	if (slice_equal(iri, term_datatype_iri(&literal->term)) ||
		slice_equal(iri, SLICE(RDFS_NS "Literal")))
		return true;
	if (slice_equal(iri, SLICE(RDF_NS "PlainLiteral")))
		return own == DATATYPE_STRING || own == DATATYPE_LANG_STRING;
	if (slice_equal(iri, SLICE(OWL_NS "real")) ||
		slice_equal(iri, SLICE(OWL_NS "rational")))
		return is_exact_number_of(literal, DATATYPE_DECIMAL);
	return range->definition != NULL && in_range(range->definition, literal);
}

static bool
matches_language(const Term *literal, Slice wanted)
{
	Slice tag = literal->qualifier;

	if (literal->datatype != DATATYPE_LANG_STRING)
		return false;
	return slice_equal(wanted, SLICE("*")) ||
		   (tag.length >= wanted.length &&
			pg_strncasecmp(tag.data, wanted.data, wanted.length) == 0 &&
			(tag.length == wanted.length || tag.data[wanted.length] == '-'));
}

/* The count that a facet limits, or -1 if the literal has none. */
static int
measure(Facet facet, const Literal *literal)
{
	Slice text = literal->term.text;
	Digits digits;
	int characters = 0;

	if (facet != FACET_TOTAL_DIGITS && facet != FACET_FRACTION_DIGITS)
	{
		for (int i = 0; i < text.length; i++)
			characters += (text.data[i] & 0xC0) != 0x80;
		return characters;
	}
	if (!is_exact_number_of(literal, DATATYPE_DECIMAL))
		return -1;
	digits = number_digits(&literal->value.number);
	if (facet == FACET_FRACTION_DIGITS)
		return Max(digits.digits.length - digits.exponent, 0);
	return Max(digits.digits.length - Min(digits.exponent, 0), digits.exponent);
}

static bool
meets_count(Facet facet, const Literal *literal, int limit)
{
	int count = measure(facet, literal);

	if (count < 0 || limit < 0)
		return false;
	if (facet == FACET_LENGTH)
		return count == limit;
	return facet == FACET_MIN_LENGTH ? count >= limit : count <= limit;
}

static bool
meets_facet(const Range *range, const Literal *literal)
{
	Facet facet = range->concept->number;
	PartialOrder order = xsd_compare(&literal->value, &range->literal.value);
	Slice text = literal->term.text;

	switch (facet)
	{
		case FACET_MIN_INCLUSIVE:
			return order == ORDER_GREATER || order == ORDER_EQUAL;
		case FACET_MIN_EXCLUSIVE:
			return order == ORDER_GREATER;
		case FACET_MAX_INCLUSIVE:
			return order == ORDER_LESS || order == ORDER_EQUAL;
		case FACET_MAX_EXCLUSIVE:
			return order == ORDER_LESS;
		case FACET_PATTERN:
			return memchr(text.data, '\0', text.length) == NULL &&
				   RE_compile_and_execute(
					   range->pattern, unconstify(char *, text.data),
					   text.length, REG_ADVANCED, C_COLLATION_OID, 0, NULL);
		case FACET_LANG_RANGE:
			return matches_language(&literal->term, range->literal.term.text);
		default:
			return meets_count(facet, literal,
							   literal_to_count(&range->literal.term));
	}
}

static bool
same_value(const Literal *a, const Literal *b, bool strict)
{
	if (term_equal(&a->term, &b->term))
		return true;
	if (literal_has_one_spelling(&a->term) ||
		xsd_compare(&a->value, &b->value) != ORDER_EQUAL)
		return false;
	return !strict || a->value.kind != XSD_NUMBER ||
		   Max(a->value.number.type, NUMBER_DECIMAL) ==
			   Max(b->value.number.type, NUMBER_DECIMAL);
}

static bool
any_operand_is(bool outcome, const Range *range, const Literal *literal)
{
	ListCell *cell;

	foreach (cell, range->operands)
	{
		if (in_range(lfirst(cell), literal) == outcome)
			return true;
	}
	return false;
}

static bool
in_range(const Range *range, const Literal *literal)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (range->concept->kind)
	{
		case CONCEPT_NOT:
			return any_operand_is(false, range, literal);
		case CONCEPT_AND:
			return !any_operand_is(false, range, literal);
		case CONCEPT_OR:
		case CONCEPT_ONE_OF:
			return any_operand_is(true, range, literal);
		case CONCEPT_DATATYPE:
			return has_datatype(range, literal) &&
				   !any_operand_is(false, range, literal);
		case CONCEPT_FACET:
			return meets_facet(range, literal);
		case CONCEPT_TERM:
			return same_value(&range->literal, literal, range->strict);
		default:
			return false;
	}
}

Bitmap *
datarange_select(World *world, const Concept *range, const Bitmap *ids,
				 bool strict)
{
	const Range *prepared = prepare(world, range, strict, NIL);
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache data range", ALLOCSET_DEFAULT_SIZES);
	IdBuffer selected = {0};
	int64 count;
	TermId *candidates = bitmap_to_array(ids, &count);

	for (int64 i = count - 1; i >= 0 && candidates[i] >= FIRST_LITERAL_ID; i--)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		Literal literal =
			parse_literal(graph_term(world->reader, candidates[i]));
		bool inside = in_range(prepared, &literal);

		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
		if (inside)
			id_buffer_add(&selected, candidates[i]);
	}
	MemoryContextDelete(scratch);
	return id_buffer_finish(&selected);
}
