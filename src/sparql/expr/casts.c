/*
 * casts.c
 *	  The casts to XSD types.
 */
#include "postgres.h"

#include "sparql/expr/function.h"

/* An IRI, or a literal without a known value, can only give its text. */
static Operand *
cast_text(Call *call, Datatype target)
{
	const Term *term = operand_term(call->operands[0]);

	if (term->kind == TERM_BLANK ||
		(target == DATATYPE_ANY_URI && term->kind == TERM_LITERAL &&
		 term->datatype != DATATYPE_STRING && term->datatype != target))
		return NULL;
	return yield_term(call, term_literal(term->text, target));
}

/* The variant is the target's Datatype. */
static Operand *
apply_cast(Call *call)
{
	Datatype target = (Datatype) call->function->variant;
	const XsdValue *value = operand_value(call->operands[0]);

	if (target == DATATYPE_ANY_URI ||
		(target == DATATYPE_STRING && value->kind == XSD_NONE))
		return cast_text(call, target);
	if (!xsd_cast(value, target, &call->result.value))
		return NULL;
	return operand_keep_value(&call->result);
}

const Function *
cast_function(const Expression *expression)
{
	const Term *name = expression->term;
	Datatype target = term_typed_literal(SLICE(""), name->text).datatype;
	Function *function = palloc(sizeof(Function));

	if (!iri_names_cast(name->text))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_FUNCTION),
			 errmsg("SPARQL function %s does not exist", term_describe(name)),
			 errhint("The functions named by an IRI are the casts, such as "
					 "xsd:integer(), the XPath functions that have a SPARQL "
					 "keyword, and those given to onto.register_function().")));
	if (list_length(expression->arguments) != 1)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FUNCTION),
						errmsg("SPARQL function %s takes one argument",
							   term_describe(name))));
	*function = (Function){
		.apply = apply_cast, .first = PARAMETER_ANY, .variant = (int) target};
	return function;
}
