/*
 * registry.h
 *	  The SQL functions that onto.functions makes SPARQL functions.
 */
#ifndef ONTO_REGISTRY_H
#define ONTO_REGISTRY_H

#include "nodes/pg_list.h"

#include "rdf/term.h"
#include "sparql/registry/function_version.h"

typedef struct SqlFunction
{
	Oid oid;
	Oid result_type;
	List *parameter_types; /* of Oid */
	int optional_count;	   /* of the last parameters, which have defaults */
	Oid variadic_type;	   /* of the last parameter's elements; or invalid */

	/* It may give another result for the same terms; then it has no version. */
	bool is_volatile;

	/* Two calls with the same version and the same terms give one result. */
	FunctionVersion version;
} SqlFunction;

/* Checks that the user may execute it.  NULL if the IRI is not registered. */
extern const SqlFunction *registry_find(const Term *iri);

/* Raises an error if SPARQL could not call it. */
extern SqlFunction *sql_function_describe(Oid oid);

/* Whether a parameter of the type takes only XSD's dates, times or durations.
 */
extern bool sql_type_is_temporal(Oid type);

#endif /* ONTO_REGISTRY_H */
