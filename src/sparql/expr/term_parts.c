/*
 * term_parts.c
 *	  Functions that test terms, take them apart and build them.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "rdf/iri.h"
#include "rdf/vocabulary.h"
#include "sparql/expr/function.h"

static Operand *
apply_is_kind(Call *call)
{
	return yield_boolean(call, operand_kind(call->operands[0]) ==
								   (TermKind) call->function->variant);
}

static Operand *
apply_is_numeric(Call *call)
{
	return yield_boolean(call,
						 operand_value(call->operands[0])->kind == XSD_NUMBER);
}

static Operand *
apply_str(Call *call)
{
	const Term *term = operand_term(call->operands[0]);

	return term->kind == TERM_BLANK ? NULL : yield_string(call, term->text);
}

static Operand *
apply_lang(Call *call)
{
	const Term *term = argument_term(call, 0);

	return yield_string(call, term->datatype == DATATYPE_LANG_STRING
								  ? term->qualifier
								  : SLICE(""));
}

static Operand *
apply_datatype(Call *call)
{
	return yield_term(call,
					  term_iri(term_datatype_iri(argument_term(call, 0))));
}

static Operand *
apply_iri(Call *call)
{
	const Term *base = call->expression->term;
	const Term *term = operand_term(call->operands[0]);
	Slice iri;

	if (term->kind == TERM_IRI)
		return call->operands[0];
	if (term->datatype != DATATYPE_STRING)
		return NULL;
	iri = base != NULL ? iri_resolve(base->text, term->text) : term->text;
	if (!iri_is_absolute(iri) || iri_fault(iri) != NULL)
		return NULL;
	return yield_term(call, term_iri(iri));
}

static void
prepare_bnode(Call *call)
{
	Evaluator *evaluator = call->evaluator;
	MemoryContext caller = MemoryContextSwitchTo(evaluator->context);

	if (evaluator->blank_prefix.length == 0)
		evaluator->blank_prefix = term_fresh_blank_prefix();
	MemoryContextSwitchTo(caller);
}

/* A name and a solution determine their node, so none has to be remembered. */
static Operand *
apply_bnode(Call *call)
{
	Evaluator *evaluator = call->evaluator;
	Digest digest;
	char *label;

	if (call->count == 0)
		label =
			psprintf("%.*s" UINT64_FORMAT, SLICE_ARGS(evaluator->blank_prefix),
					 evaluator->blank_count++);
	else
	{
		digest = digest_of(argument_text(call, 0), 0);
		label = psprintf("%.*s" UINT64_FORMAT "_%016llx%016llx",
						 SLICE_ARGS(evaluator->blank_prefix),
						 evaluator->solution, (unsigned long long) digest.high,
						 (unsigned long long) digest.low);
	}
	return yield_term(call, term_blank(slice_from_cstring(label)));
}

static Operand *
apply_strdt(Call *call)
{
	if (slice_equal(argument_text(call, 1), SLICE(RDF_NS "langString")))
		return NULL;
	return yield_term(call, term_typed_literal(argument_text(call, 0),
											   argument_text(call, 1)));
}

static Operand *
apply_strlang(Call *call)
{
	if (!language_tag_is_valid(argument_text(call, 1)))
		return NULL;
	return yield_term(call, term_lang_literal(argument_text(call, 0),
											  argument_text(call, 1)));
}

static char *
random_uuid(void)
{
	return DatumGetCString(DirectFunctionCall1(
		uuid_out, DirectFunctionCall1(gen_random_uuid, (Datum) 0)));
}

static Operand *
apply_uuid(Call *call)
{
	return yield_term(call, term_iri(slice_from_cstring(
								psprintf("urn:uuid:%s", random_uuid()))));
}

static Operand *
apply_struuid(Call *call)
{
	return yield_string(call, slice_from_cstring(random_uuid()));
}

const Function term_functions[] = {
	{BUILTIN_IS_IRI, apply_is_kind, PARAMETER_ANY, .variant = TERM_IRI},
	{BUILTIN_IS_BLANK, apply_is_kind, PARAMETER_ANY, .variant = TERM_BLANK},
	{BUILTIN_IS_LITERAL, apply_is_kind, PARAMETER_ANY, .variant = TERM_LITERAL},
	{BUILTIN_IS_NUMERIC, apply_is_numeric, PARAMETER_ANY},
	{BUILTIN_STR, apply_str, PARAMETER_ANY},
	{BUILTIN_LANG, apply_lang, PARAMETER_LITERAL},
	{BUILTIN_DATATYPE, apply_datatype, PARAMETER_LITERAL},
	{BUILTIN_IRI, apply_iri, PARAMETER_ANY},
	{BUILTIN_BNODE, apply_bnode, PARAMETER_SIMPLE, .is_volatile = true,
	 .prepare = prepare_bnode},
	{BUILTIN_STRDT, apply_strdt, PARAMETER_SIMPLE, PARAMETER_IRI},
	{BUILTIN_STRLANG, apply_strlang, PARAMETER_SIMPLE, PARAMETER_SIMPLE},
	{BUILTIN_UUID, apply_uuid, .is_volatile = true},
	{BUILTIN_STRUUID, apply_struuid, .is_volatile = true},
	{0},
};
