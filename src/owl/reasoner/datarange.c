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
#include "rdf/lexical.h"
#include "rdf/regex.h"
#include "rdf/vocabulary.h"

/* In XSD a pattern is for the whole text, and ^ and $ are characters. */
static Slice
anchor_pattern(Slice pattern)
{
	StringInfoData anchored;
	int depth = 0;

	initStringInfo(&anchored);
	appendStringInfoString(&anchored, "^(");
	for (int i = 0; i < pattern.length; i++)
	{
		char c = pattern.data[i];

		if (c == '\\' && i + 1 < pattern.length)
			appendStringInfoChar(&anchored, pattern.data[i++]);
		else if (depth == 0 && (c == '^' || c == '$'))
			appendStringInfoChar(&anchored, '\\');
		depth += (c == '[') - (c == ']' && depth > 0);
		appendStringInfoChar(&anchored, pattern.data[i]);
	}
	appendStringInfoString(&anchored, ")$");
	return slice_from_buffer(&anchored);
}

/* Whether it has an escape of XSD's that the server's syntax lacks. */
static bool
needs_xsd(Slice pattern)
{
	for (int i = 0; i + 1 < pattern.length; i++)
	{
		if (pattern.data[i] == '\\' &&
			lexical_is_one_of(pattern.data[++i], "pPiIC"))
			return true;
	}
	return false;
}

static void
prepare_pattern(Range *range)
{
	Slice pattern = range->literal.term.text;

	if (!range->strict && !needs_xsd(pattern))
	{
		range->pattern =
			cstring_to_text(psprintf("^(?:%.*s)$", SLICE_ARGS(pattern)));
		return;
	}
	range->regex = regex_create(false);
	range->is_malformed =
		!regex_try(range->regex, anchor_pattern(pattern), SLICE(""));
	if (range->is_malformed && !range->strict)
		ereport(ERROR, (errcode(ERRCODE_INVALID_REGULAR_EXPRESSION),
						errmsg("invalid pattern %s",
							   term_describe(&range->literal.term))));
}

static void
prepare_facet(Range *range)
{
	Facet facet = range->concept->number;

	if (facet == FACET_PATTERN)
		prepare_pattern(range);
	else if (facet <= FACET_MAX_EXCLUSIVE)
		range->is_malformed = range->literal.value.kind == XSD_NONE;
	else if (facet != FACET_LANG_RANGE)
		range->is_malformed = literal_to_count(&range->literal.term) < 0;
}

static Range *prepare(World *world, const Concept *concept, bool strict,
					  List *open);

/* "open" has the datatypes being defined, so that a circle ends. */
static void
prepare_datatype(World *world, Range *range, List *open)
{
	const Term *name = &range->concept->term;
	const Concept *definition;
	TermId id;

	range->datatype = term_typed_literal(SLICE(""), name->text).datatype;
	range->level = string_level_of(name->text);
	if (term_is_builtin_datatype(name))
		return;
	id = graph_term_id(world->reader, name);
	definition = list_member_int(open, (int) id)
					 ? NULL
					 : owl_decode_datatype_definition(world, id);
	range->is_opaque |= definition == NULL;
	if (definition == NULL)
		return;
	range->definition = prepare(world, definition, true,
								lappend_int(list_copy(open), (int) id));
	range->is_malformed |= range->definition->is_malformed;
	range->is_opaque |= range->definition->is_opaque;
}

static Range *
prepare(World *world, const Concept *concept, bool strict, List *open)
{
	Range *range = palloc0(sizeof(Range));
	Term term = concept->term;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	range->concept = concept;
	range->strict = strict;
	range->is_malformed = concept->kind == CONCEPT_NOTHING;
	foreach (cell, concept->operands)
	{
		Range *operand = prepare(world, lfirst(cell), strict, open);

		range->operands = lappend(range->operands, operand);
		range->is_malformed |= operand->is_malformed;
		range->is_opaque |= operand->is_opaque;
	}
	if (concept->kind == CONCEPT_FACET || concept->kind == CONCEPT_TERM)
		range->literal = literal_parse(term);
	if (concept->kind == CONCEPT_TERM)
		range->is_opaque = !literal_canonical(&term);
	else if (concept->kind == CONCEPT_FACET)
		prepare_facet(range);
	else if (concept->kind == CONCEPT_DATATYPE)
		prepare_datatype(world, range, open);
	return range;
}

Range *
range_prepare(World *world, const Concept *concept, bool strict)
{
	return prepare(world, concept, strict, NIL);
}

Range *
range_of_vertex(World *world, const Vertex *vertex)
{
	IdMap *asked = schema_get(world)->ranges;
	const Concept *concept = asked ? idmap_get(asked, vertex->term) : NULL;

	return concept != NULL
			   ? range_prepare(world, concept, false)
			   : range_prepare(world, owl_decode_range(world, vertex->term),
							   true);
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
	if (range->level != LEVEL_NONE)
		return own == DATATYPE_STRING &&
			   string_has_level(literal->term.text, range->level);
	if (slice_equal(iri, term_datatype_iri(&literal->term)) ||
		slice_equal(iri, SLICE(RDFS_NS "Literal")))
		return true;
	if (slice_equal(iri, SLICE(RDF_NS "PlainLiteral")))
		return own == DATATYPE_STRING || own == DATATYPE_LANG_STRING;
	if (slice_equal(iri, SLICE(OWL_NS "real")) ||
		slice_equal(iri, SLICE(OWL_NS "rational")))
		return is_exact_number_of(literal, DATATYPE_DECIMAL) ||
			   slice_equal(term_datatype_iri(&literal->term),
						   SLICE(OWL_NS "rational"));
	return range->definition != NULL && range_has(range->definition, literal);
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
	Digits digits;

	if (facet != FACET_TOTAL_DIGITS && facet != FACET_FRACTION_DIGITS)
		return literal_length(literal);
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
			if (range->regex != NULL)
				return regex_find(range->regex, text, 0);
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
	Term first = a->term;
	Term second = b->term;
	bool has_value = a->value.kind != XSD_NONE;

	if (term_equal(&first, &second))
		return true;
	if (has_value && xsd_compare(&a->value, &b->value) != ORDER_EQUAL)
		return false;
	return (has_value && !strict) ||
		   (literal_canonical(&first) && literal_canonical(&second) &&
			term_equal(&first, &second));
}

static bool
any_operand_is(bool outcome, const Range *range, const Literal *literal)
{
	ListCell *cell;

	foreach (cell, range->operands)
	{
		if (range_has(lfirst(cell), literal) == outcome)
			return true;
	}
	return false;
}

bool
range_has(const Range *range, const Literal *literal)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (range->is_malformed)
		return false;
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

/* An ill-typed literal is in no datatype; one of an unknown type may be. */
static bool
range_lacks(const Range *range, const Literal *literal)
{
	Term term = literal->term;

	return !range->is_malformed && !range->is_opaque &&
		   !range_has(range, literal) &&
		   (xsd_kind(term.datatype) != XSD_NONE || literal_canonical(&term));
}

static Bitmap *
select_literals(World *world, const Range *range, const Bitmap *ids,
				bool (*test)(const Range *, const Literal *))
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache data range", ALLOCSET_DEFAULT_SIZES);
	IdBuffer selected = {0};
	int64 count;
	TermId *candidates = bitmap_to_array(ids, &count);

	for (int64 i = count - 1; i >= 0 && candidates[i] >= FIRST_LITERAL_ID; i--)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		Literal literal =
			literal_parse(graph_term(world->reader, candidates[i]));
		bool inside = test(range, &literal);

		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
		if (inside)
			id_buffer_add(&selected, candidates[i]);
	}
	MemoryContextDelete(scratch);
	return id_buffer_finish(&selected);
}

Bitmap *
range_select(World *world, const Range *range, const Bitmap *ids)
{
	return select_literals(world, range, ids, range_has);
}

Bitmap *
range_select_outside(World *world, const Range *range, const Bitmap *ids)
{
	return select_literals(world, range, ids, range_lacks);
}
