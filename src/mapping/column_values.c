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
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "convert/convert.h"
#include "mapping/column_values.h"
#include "rdf/xsd.h"

static const char *const fixed_settings[][2] = {
	{"bytea_output", "hex"},	 {"DateStyle", "ISO, MDY"},
	{"extra_float_digits", "1"}, {"IntervalStyle", "postgres"},
	{"lc_monetary", "C"},		 {"search_path", "pg_catalog"},
	{"TimeZone", "UTC"},
};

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
require_mappable_column(Oid table, const char *name)
{
	AttrNumber column = strlen(name) < NAMEDATALEN ? get_attnum(table, name)
												   : InvalidAttrNumber;
	Oid type;

	if (column <= 0)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("column \"%s\" of table \"%s\" does not exist",
							   name, get_rel_name(table))));
	type = innermost_type(get_atttype(table, column));
	if (type_is_rowtype(type) ||
		is_among(type, naming_types, lengthof(naming_types)))
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("cannot map column \"%s\" of type %s", name,
					format_type_be(get_atttype(table, column))),
			 errdetail(
				 "The text of such a value can change while its row does not."),
			 errhint("Map a text column or a generated column instead.")));
}

bool
type_heeds_settings(Oid base_type)
{
	return !is_among(base_type, steady_types, lengthof(steady_types)) &&
		   !type_is_enum(base_type);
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

Term
value_term(Datum value, Oid base_type, bool heeds_settings)
{
	bool has_literal = convert_has_literal(value, base_type);
	int level;
	Term term;

	if (has_literal && !heeds_settings)
		return convert_from_datum(value, base_type);

	level = NewGUCNestLevel();
	for (size_t i = 0; i < lengthof(fixed_settings); i++)
		set_config_option(fixed_settings[i][0], fixed_settings[i][1],
						  PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
						  false);
	term = has_literal ? convert_from_datum(value, base_type)
					   : printed_value(value, base_type);
	AtEOXact_GUC(true, level);
	return term;
}

Term
value_with_canonical_times(Term term, Oid base_type)
{
	XsdValue value;

	if ((base_type == TIMEOID || base_type == TIMETZOID ||
		 base_type == INTERVALOID) &&
		xsd_parse(&term, &value))
		return xsd_term(&value);
	return term;
}
