/*
 * column_values.c
 *	  The values of mapped columns as terms, the same in every session.
 *
 * A row's deletion finds its triples by computing them again, so nothing but
 * the value may decide the term.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/array.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"

#include "convert/convert.h"
#include "mapping/column_values.h"
#include "rdf/xsd.h"
#include "mapping/role_scope.h"

/* Converted without their output functions, or by ones that read no setting. */
static const Oid steady_types[] = {
	BOOLOID,	  BPCHAROID,	  BYTEAOID,	  DATEOID, FLOAT4OID,
	FLOAT8OID,	  INT2OID,		  INT4OID,	  INT8OID, INTERVALOID,
	JSONBOID,	  JSONOID,		  NUMERICOID, TEXTOID, TIMEOID,
	TIMESTAMPOID, TIMESTAMPTZOID, TIMETZOID,  UUIDOID, VARCHAROID,
};

/* Printed as the present names of database objects. */
static const Oid naming_types[] = {
	ACLITEMOID,		  REGCLASSOID,	   REGCOLLATIONOID, REGCONFIGOID,
	REGDICTIONARYOID, REGNAMESPACEOID, REGOPERATOROID,	REGOPEROID,
	REGPROCEDUREOID,  REGPROCOID,	   REGROLEOID,		REGTYPEOID,
};

static bool
is_among(Oid type, const Oid *types, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		if (types[i] == type)
			return true;
	}
	return false;
}

Oid
innermost_type(Oid type)
{
	for (;;)
	{
		Oid base = getBaseType(type);

		if (type_is_range(base))
			type = get_range_subtype(base);
		else if (type_is_multirange(base))
			type = get_multirange_range(base);
		else if (type_is_array(base))
			type = get_element_type(base);
		else
			return base;
	}
}

void
require_mappable_type(Oid type, const char *column)
{
	Oid innermost = innermost_type(type);

	if (type_is_rowtype(innermost) ||
		get_typtype(innermost) == TYPTYPE_PSEUDO ||
		is_among(innermost, naming_types, lengthof(naming_types)))
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("cannot map column \"%s\" of type %s", column,
					format_type_be(type)),
			 errdetail(
				 "The text of such a value can change while its row does not."),
			 errhint("Map a text column or an expression instead.")));
}

Oid
require_mappable_column(Oid table, const char *name)
{
	AttrNumber column = strlen(name) < NAMEDATALEN ? get_attnum(table, name)
												   : InvalidAttrNumber;

	if (column <= 0)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("column \"%s\" of table \"%s\" does not exist",
							   name, get_rel_name(table))));
	require_mappable_type(get_atttype(table, column), name);
	return get_atttype(table, column);
}

ValueType
value_type_of(Oid type)
{
	Oid base = getBaseType(type);

	return (ValueType){base,
					   !is_among(base, steady_types, lengthof(steady_types)) &&
						   !type_is_enum(base)};
}

/* A value that XSD lacks, such as "infinity", must not fail the row's write. */
static Term
printed_value(Datum value, Oid type)
{
	Oid output;
	bool is_varlena;

	getTypeOutputInfo(type, &output, &is_varlena);
	return term_literal(
		slice_from_cstring(OidOutputFunctionCall(output, value)),
		DATATYPE_STRING);
}

static Term
steady_term(Datum value, const ValueType *type)
{
	bool has_literal = convert_has_literal(value, type->base);
	Impersonation scope;
	Term term;

	if (has_literal && !type->heeds_settings)
		return convert_from_datum(value, type->base);
	scope = role_scope_enter(GetUserId());
	term = has_literal ? convert_from_datum(value, type->base)
					   : printed_value(value, type->base);
	access_revert(scope);
	return term;
}

const Term *
value_term(Datum value, const ValueType *type, MappingVersion version)
{
	Term term = steady_term(value, type);
	XsdValue parsed;

	if (version == MAPPING_CANONICAL_TIMES &&
		(type->base == TIMEOID || type->base == TIMETZOID ||
		 type->base == INTERVALOID) &&
		xsd_parse(&term, &parsed))
		term = xsd_term(&parsed);
	return term_boxed(term);
}

bool
type_has_elements(Oid type)
{
	return getBaseType(type) == JSONBOID || type_is_array(getBaseType(type));
}

static List *
json_elements(Jsonb *json)
{
	JsonbIterator *iterator = JsonbIteratorInit(&json->root);
	JsonbIteratorToken token;
	JsonbValue element;
	List *terms = NIL;

	if (JB_ROOT_IS_OBJECT(json))
		return list_make1(
			term_boxed(convert_from_datum(JsonbPGetDatum(json), JSONBOID)));
	while ((token = JsonbIteratorNext(&iterator, &element, true)) != WJB_DONE)
	{
		CHECK_FOR_INTERRUPTS();
		if (token != WJB_ELEM || element.type == jbvNull)
			continue;
		terms = lappend(
			terms,
			term_boxed(
				element.type == jbvBinary
					? convert_from_datum(
						  JsonbPGetDatum(JsonbValueToJsonb(&element)), JSONBOID)
					: convert_json_scalar(&element)));
	}
	return terms;
}

static List *
array_elements(ArrayType *array, MappingVersion version)
{
	ValueType type = value_type_of(ARR_ELEMTYPE(array));
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	List *terms = NIL;
	Datum element;
	bool isnull;

	while (array_iterate(iterator, &element, &isnull))
	{
		CHECK_FOR_INTERRUPTS();
		if (!isnull)
			terms = lappend(
				terms, unconstify(Term *, value_term(element, &type, version)));
	}
	return terms;
}

List *
element_terms(Datum value, const ValueType *type, MappingVersion version)
{
	return type->base == JSONBOID
			   ? json_elements(DatumGetJsonbP(value))
			   : array_elements(DatumGetArrayTypeP(value), version);
}
