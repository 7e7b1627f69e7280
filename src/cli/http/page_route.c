/*
 * page_route.c
 *	  The web page: its files, and what it asks that SPARQL cannot say.
 */
#include "postgres_fe.h"

#include "cli/http/reply.h"
#include "cli/http/routes.h"
#include "cli/http/url_form.h"
#include "cli/page/embedded.h"

/* Even markup that slipped into the page could run and fetch nothing. */
#define POLICY                                                                 \
	"default-src 'self'; base-uri 'none'; form-action 'none'; "                \
	"frame-ancestors 'none'"

/* Each gives one JSON value. */
static const struct
{
	const char *path;
	const char *parameter; /* for $1; or NULL */
	const char *sql;
} questions[] = {
	{"/page/prefixes", NULL,
	 "SELECT pg_catalog.json_object_agg(prefix, iri) FROM onto.prefixes"},
	{"/page/cache", NULL,
	 "SELECT pg_catalog.json_agg(s) FROM onto.cache_stats AS s"},
	{"/page/subclasses", "expression",
	 "SELECT pg_catalog.json_agg(c) FROM (SELECT iri, "
	 "onto.count_instances(name) AS instances, "
	 "EXISTS (SELECT FROM onto.subclasses(name, true)) AS has_subclasses "
	 "FROM (SELECT iri, onto.iri(iri)::pg_catalog.text AS name "
	 "FROM onto.subclasses($1, true) AS iri ORDER BY iri LIMIT 1001) AS s) AS "
	 "c"},
	{"/page/superclasses", "expression",
	 "SELECT pg_catalog.json_agg(iri ORDER BY iri) "
	 "FROM onto.superclasses($1, true) AS iri"},
	{"/page/classes", "individual",
	 "SELECT pg_catalog.json_agg(iri ORDER BY iri) "
	 "FROM onto.classes_of($1) AS iri"},
	{"/page/why", "axiom",
	 "SELECT pg_catalog.json_agg(reason) FROM onto.why($1) AS reason"}};

static const char *
type_of_file(const char *name)
{
	const char *extension = strrchr(name, '.');

	return strcmp(extension, ".js") == 0	? "text/javascript"
		   : strcmp(extension, ".css") == 0 ? "text/css"
		   : strcmp(extension, ".svg") == 0 ? "image/svg+xml"
											: "text/html";
}

static bool
serve_file(Exchange *exchange, const char *name)
{
	for (const EmbeddedFile *file = embedded_files; file->name != NULL; file++)
	{
		if (strcmp(file->name, name) != 0)
			continue;
		reply_bytes(exchange, MHD_HTTP_OK, type_of_file(name), file->bytes,
					file->size);
		reply_header(exchange, "Content-Security-Policy", POLICY);
		reply_header(exchange, "Referrer-Policy", "same-origin");
		reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
		return true;
	}
	return false;
}

static void
answer_question(Exchange *exchange, const char *sql, const char *name)
{
	const char *parameter = NULL;
	char *json;

	if ((name != NULL && (parameter = form_require(exchange, name)) == NULL) ||
		reply_connect(exchange, false) == NULL ||
		!reply_run(exchange, sql, name != NULL, &parameter, &json))
		return;
	if (json == NULL)
		json = "[]";
	reply_bytes(exchange, MHD_HTTP_OK, "application/json", json, strlen(json));
	reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}

void
page_route(Exchange *exchange)
{
	const char *path = exchange->path;

	for (int i = 0; i < lengthof(questions); i++)
	{
		if (strcmp(path, questions[i].path) == 0)
		{
			answer_question(exchange, questions[i].sql, questions[i].parameter);
			return;
		}
	}
	if (path[0] != '/' ||
		!serve_file(exchange, path[1] != '\0' ? path + 1 : "index.html"))
		reply_error(exchange, MHD_HTTP_NOT_FOUND,
					"there is nothing here\n"
					"HINT:  The routes are /sparql, /store, /instances and /.");
}
