/*
 * media.c
 *	  Media types, and which of them a request prefers (RFC 9110, 12.5).
 */
#include "postgres_fe.h"

#include "cli/http/media.h"
#include "cli/http/reply.h"
#include "cli/http/url_form.h"

#define SPACE " \t"
#define RESULTS (CONTENT_SOLUTIONS | CONTENT_BOOLEAN)
#define DOCUMENTS (CONTENT_TRIPLES | CONTENT_QUADS | CONTENT_LOADED_TRIPLES)

/* Of those that a client likes equally, it gets the first. */
static const Media media[] = {
	{"application/sparql-results+json", "json", RESULTS},
	{"application/sparql-results+xml", "xml", RESULTS},
	{"text/tab-separated-values", "tsv", CONTENT_SOLUTIONS},
	{"text/csv", "csv", CONTENT_SOLUTIONS},
	{"application/json", "json", RESULTS},
	{"text/turtle", "turtle", CONTENT_TRIPLES, ".ttl"},
	{"application/n-triples", "ntriples", CONTENT_TRIPLES, ".nt"},
	{"application/rdf+xml", "rdfxml", CONTENT_TRIPLES, ".rdf"},
	{"application/n-quads", "nquads", CONTENT_QUADS, ".nq"},
	{"application/trig", "trig", CONTENT_QUADS, ".trig"},
	{"application/ld+json", "jsonld", CONTENT_TRIPLES | CONTENT_QUADS,
	 ".jsonld", "jsonld-graph"},
	{"application/owl+xml", "owlxml", CONTENT_LOADED_TRIPLES, ".owx"},
	{"text/owl-functional", "functional", CONTENT_LOADED_TRIPLES, ".ofn"},
	{"text/obo", "obo", CONTENT_LOADED_TRIPLES, ".obo"},
	{"application/x-turtle", "turtle", CONTENT_TRIPLES},
	{"text/n3", "turtle", CONTENT_TRIPLES, ".n3"},
	{"text/plain", "ntriples", CONTENT_TRIPLES},
	{"application/xml", "xml", RESULTS},
	{"application/xml", "rdfxml", CONTENT_TRIPLES, ".owl"},
	{"text/xml", "xml", RESULTS}};

/* The value of a parameter of the list's first item, or NULL. */
static const char *
parameter_of(const char *item, const char *name)
{
	while (*(item += strcspn(item, ";,")) == ';')
	{
		item += 1 + strspn(item + 1, SPACE);
		if (pg_strncasecmp(item, name, strlen(name)) == 0 &&
			item[strlen(name)] == '=')
			return item + strlen(name) + 1;
	}
	return NULL;
}

/* 0 if the range does not cover the name, and more the more exact it is. */
static int
closeness(const char *range, const char *name)
{
	size_t length = strcspn(range, SPACE ";,");

	if (length == strlen(name) && pg_strncasecmp(range, name, length) == 0)
		return 3;
	if (length == 0 || range[length - 1] != '*')
		return 0;
	if (range[0] == '*')
		return 1;
	return pg_strncasecmp(range, name, length - 1) == 0 ? 2 : 0;
}

/* The weight of the closest range, which also breaks ties; 0 refuses. */
static double
preference(const char *list, const char *name)
{
	double weight = 0;
	int closest = 0;

	for (; *(list += strspn(list, SPACE ",")) != '\0';
		 list += strcspn(list, ","))
	{
		const char *quality = parameter_of(list, "q");

		if (closeness(list, name) > closest)
		{
			closest = closeness(list, name);
			weight = quality != NULL ? strtod(quality, NULL) : 1;
		}
	}
	return weight > 0 ? weight + closest * 1e-4 : 0;
}

const Media *
media_negotiate(const Exchange *exchange, Content content)
{
	const char *format = form_value(exchange, "format");
	const char *accept = exchange_header(exchange, MHD_HTTP_HEADER_ACCEPT);
	const Media *best = NULL;
	double highest = 0;

	if (accept == NULL || *accept == '\0')
		accept = "*/*";
	for (const Media *each = media; each < media + lengthof(media); each++)
	{
		double liking;

		if (!(each->contents & content))
			continue;
		if (format != NULL && strcmp(format, each->format) == 0)
			return each;
		liking = preference(accept, each->type);
		if (liking > highest)
		{
			best = each;
			highest = liking;
		}
	}
	return best;
}

void
media_refuse(Exchange *exchange, int contents)
{
	StringInfoData types;

	initStringInfo(&types);
	for (const Media *each = media; each < media + lengthof(media); each++)
	{
		if ((each->contents & contents) && !strstr(types.data, each->type))
			appendStringInfo(&types, "%s%s", types.len > 0 ? ", " : "",
							 each->type);
	}
	reply_error(exchange, MHD_HTTP_NOT_ACCEPTABLE,
				"this answer has no type that the request accepts\n"
				"HINT:  The types are %s.",
				types.data);
	pfree(types.data);
}

bool
media_is(const char *header, const char *type)
{
	return header != NULL && closeness(header, type) == 3;
}

const Media *
media_of_document(const char *header, const char *name)
{
	const char *extension = name != NULL ? strrchr(name, '.') : NULL;
	const Media *by_name = NULL;

	for (const Media *each = media; each < media + lengthof(media); each++)
	{
		if (extension != NULL && each->extension != NULL &&
			pg_strcasecmp(extension, each->extension) == 0)
			by_name = each;
	}

	/* Whoever uploads a file calls it plain text for want of a better idea. */
	if (by_name != NULL && media_is(header, "text/plain"))
		return by_name;
	for (const Media *each = media; each < media + lengthof(media); each++)
	{
		if ((each->contents & DOCUMENTS) && media_is(header, each->type))
			return each;
	}
	return by_name;
}

bool
media_is_utf8(const char *header)
{
	const char *charset = parameter_of(header, "charset");

	if (charset == NULL)
		return true;
	charset += *charset == '"';
	return pg_strncasecmp(charset, "utf-8", 5) == 0 ||
		   pg_strncasecmp(charset, "utf8", 4) == 0 ||
		   pg_strncasecmp(charset, "us-ascii", 8) == 0;
}

bool
media_accepts_gzip(const Exchange *exchange)
{
	const char *codings =
		exchange_header(exchange, MHD_HTTP_HEADER_ACCEPT_ENCODING);

	return codings != NULL && preference(codings, "gzip") > 0;
}
