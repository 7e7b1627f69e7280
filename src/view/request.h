/*
 * request.h
 *	  What a call of one of the table functions asks for.
 */
#ifndef ONTO_REQUEST_H
#define ONTO_REQUEST_H

#include "fmgr.h"
#include "nodes/parsenodes.h"

#include "graph/reader.h"

typedef enum TableFunction
{
	FUNCTION_OTHER,
	FUNCTION_SPARQL,
	FUNCTION_SPARQL_TABLE,
	FUNCTION_INSTANCES,
	FUNCTION_VIEW_ROWS
} TableFunction;

/* The arguments of onto.view_rows, which has the most. */
typedef enum ViewArgument
{
	VIEW_KIND,
	VIEW_DEFINITION,
	VIEW_RESOLUTION,
	VIEW_INFERENCE,
	VIEW_UNION_DEFAULT_GRAPH,
	VIEW_AS_OWNER
} ViewArgument;

#define MAX_REQUEST_ARGUMENTS (VIEW_AS_OWNER + 1)

typedef enum RequestKind
{
	REQUEST_OBJECTS, /* a SELECT query, as one jsonb column */
	REQUEST_COLUMNS, /* a SELECT query, as typed columns */
	REQUEST_INSTANCES
} RequestKind;

typedef struct Request
{
	RequestKind kind;
	Slice text;
	List *bindings;
	ReadOptions options;
} Request;

/* The VIEW_KIND of a view that is to keep those options. */
extern const char *view_kind_name(RequestKind kind, ReadOptions options);

extern TableFunction table_function_identify(Oid function);

/* FUNCTION_OTHER unless the custom scan can read the entry. */
extern TableFunction table_function_of(const RangeTblEntry *rte);

/*
 * A request that owns its text; NULL if a NULL argument means no rows.  "call"
 * is the planned expression, which tells whose rights apply, or NULL.
 */
extern Request *request_create(TableFunction function, const Node *call,
							   const NullableDatum *arguments);

/* They have no fixed OIDs, so they are known by their addresses. */
extern PGDLLEXPORT Datum onto_sparql(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum onto_sparql_table(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum onto_instances(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum onto_view_rows(PG_FUNCTION_ARGS);

#endif /* ONTO_REQUEST_H */
