/*
 * arguments.c
 *	  The text arguments of SQL functions.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "api/call/arguments.h"
#include "rdf/iri.h"
#include "store/direct_reads.h"

const char *
string_argument(FunctionCallInfo fcinfo, int index)
{
	return PG_ARGISNULL(index) ? NULL
							   : text_to_cstring(PG_GETARG_TEXT_PP(index));
}

Slice
expand_known_prefix(Slice name)
{
	const char *colon = memchr(name.data, ':', name.length);
	Slice prefix;
	Slice local;
	Slice base;

	if (colon == NULL)
		return name;
	prefix = slice_make(name.data, (int) (colon - name.data));
	local = slice_make(colon + 1, name.length - prefix.length - 1);
	if ((local.length > 0 && local.data[0] == '/') ||
		!direct_reads_find_prefix(prefix, &base))
		return name;
	return slice_from_cstring(
		psprintf("%.*s%.*s", SLICE_ARGS(base), SLICE_ARGS(local)));
}

const Term *
iri_from_argument(const char *given, const char *name)
{
	Slice iri = slice_from_cstring(given);
	const char *fault;

	if (given[0] == '<' && given[iri.length - 1] == '>')
		iri = slice_make(given + 1, iri.length - 2);
	else
		iri = expand_known_prefix(iri);
	fault = iri_is_absolute(iri) ? iri_fault(iri) : "it has no scheme";
	if (fault != NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s \"%s\" is not an absolute IRI: %s", name,
							   given, fault),
						errhint("Write it in full, as in "
								"'http://example.org/data'.")));
	return term_boxed(term_iri(iri));
}

const Term *
iri_argument(FunctionCallInfo fcinfo, int index, const char *name)
{
	const char *given = string_argument(fcinfo, index);

	return given != NULL ? iri_from_argument(given, name) : NULL;
}
