/*
 * remote_query.c
 *	  Asks an endpoint a SELECT query, by the SPARQL 1.1 Protocol.
 *
 * A failure has class HV, as with foreign tables: to a client, class 08 would
 * say that its own connection is lost.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/remote/endpoint.h"
#include "io/remote/remote_query.h"
#include "io/xml/element.h"

#define MAX_REDIRECTS 5
#define EXCERPT_LENGTH 500 /* bytes */
#define BYTE_ORDER_MARK SLICE("\xEF\xBB\xBF")

HttpClient *
remote_client_create(void)
{
	return http_client_create("application/sparql-results+json, "
							  "application/sparql-results+xml;q=0.9",
							  setting_service_ca_file);
}

/* The start of what an endpoint has said, made fit for a message. */
static char *
excerpt(Slice text)
{
	int length = Min(text.length, EXCERPT_LENGTH);
	char *copy = (char *) slice_copy(slice_make(text.data, length)).data;
	int valid = 0;

	for (int i = 0; i < length; i++)
	{
		if ((unsigned char) copy[i] < ' ')
			copy[i] = ' ';
	}
	while ((valid += pg_encoding_verifymbstr(PG_UTF8, copy + valid,
											 length - valid)) < length)
		copy[valid] = '?';
	return psprintf("%s%s", copy, length < text.length ? "..." : "");
}

static int
errdetail_body(Slice body)
{
	body = xml_trim(body);
	if (body.length == 0)
		return errdetail("The answer is empty.");
	return errdetail("The answer begins: %s", excerpt(body));
}

static Slice
query_form(Slice query)
{
	StringInfoData form;

	initStringInfo(&form);
	appendStringInfoString(&form, "query=");
	for (int i = 0; i < query.length; i++)
	{
		unsigned char byte = query.data[i];

		CHECK_FOR_INTERRUPTS();
		if (byte < 0x80 && (isalnum(byte) || byte == '.' || byte == '-'))
			appendStringInfoCharMacro(&form, (char) byte);
		else
			appendStringInfo(&form, "%%%02X", byte);
	}
	return slice_from_buffer(&form);
}

static void
check_outcome(const char *url, const HttpResponse *response)
{
	const char *failure = excerpt(slice_from_cstring(response->failure));

	if (response->outcome == HTTP_TOO_LARGE)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("answer of SERVICE <%s> is larger than %d kB",
							   url, setting_service_max_size),
						errhint("Ask for less, or have a superuser raise "
								"onto.service_max_size.")));
	if (response->outcome == HTTP_TIMED_OUT)
		ereport(ERROR, (errcode(ERRCODE_FDW_ERROR),
						errmsg("SERVICE <%s> did not answer in time", url),
						errdetail_internal("%s", failure),
						errhint("The limit is onto.service_timeout.")));
	if (response->outcome == HTTP_FAILED && response->status == 0)
		ereport(ERROR, (errcode(ERRCODE_FDW_UNABLE_TO_ESTABLISH_CONNECTION),
						errmsg("could not reach SERVICE <%s>", url),
						errdetail_internal("%s", failure)));
	if (response->outcome == HTTP_FAILED)
		ereport(ERROR,
				(errcode(ERRCODE_FDW_ERROR),
				 errmsg("answer of SERVICE <%s> is cut short or damaged", url),
				 errdetail_internal("%s", failure)));
}

/* Those after which the same request is to be made elsewhere. */
static bool
is_redirect(const HttpResponse *response)
{
	return response->location != NULL &&
		   (response->status == 301 || response->status == 302 ||
			response->status == 307 || response->status == 308);
}

static const char *
redirect_target(const char *url, const char *location)
{
	Term name = term_iri(slice_from_cstring(location));
	const char *target = endpoint_find(&name);

	if (target == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_FDW_ERROR),
			 errmsg("SERVICE <%s> redirects to <%s>, which is not an allowed "
					"endpoint",
					url, excerpt(name.text)),
			 errhint(
				 "A superuser can list its URL in onto.service_endpoints.")));
	return target;
}

static HttpResponse
post_query(HttpClient *client, const char *url, Slice query)
{
	HttpLimits limits = {setting_service_timeout,
						 (Size) setting_service_max_size * 1024};
	Slice form = query_form(query);

	for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++)
	{
		HttpResponse response = http_post(client, url, form, limits);

		check_outcome(url, &response);
		if (!is_redirect(&response))
			return response;
		url = redirect_target(url, response.location);
	}
	ereport(ERROR, (errcode(ERRCODE_FDW_ERROR),
					errmsg("SERVICE <%s> redirects more than %d times", url,
						   MAX_REDIRECTS)));
}

static bool
starts_like(Slice text, const char *start)
{
	return text.length >= (int) strlen(start) &&
		   pg_strncasecmp(text.data, start, strlen(start)) == 0;
}

/* Endpoints often name a wrong media type, so the content decides. */
void
remote_read_answer(Solutions *solutions, Slice document)
{
	Slice text = document;

	if (slice_starts_with(text, BYTE_ORDER_MARK))
		text = slice_make(text.data + BYTE_ORDER_MARK.length,
						  text.length - BYTE_ORDER_MARK.length);
	text = xml_trim(text);
	if (starts_like(text, "<!doctype html") || starts_like(text, "<html"))
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("it is an HTML page")));
	if (starts_like(text, "{"))
		solutions_read_json(solutions, text);
	else if (starts_like(text, "<"))
		solutions_read_xml(solutions, text);
	else
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("it is neither JSON nor XML")));
}

/*
 * Takes the error that is being handled if it has one of these two classes.  No
 * subtransaction is needed: what raises those here holds only memory.
 */
static ErrorData *
take_error(MemoryContext context, int class)
{
	int found = ERRCODE_TO_CATEGORY(geterrcode());
	ErrorData *error;

	if (found != class && found != ERRCODE_PROGRAM_LIMIT_EXCEEDED)
		PG_RE_THROW();
	MemoryContextSwitchTo(context);
	error = CopyErrorData();
	FlushErrorState();
	return error;
}

static void
read_response(const char *url, const HttpResponse *response,
			  Solutions *solutions)
{
	MemoryContext context = CurrentMemoryContext;

	if (response->status / 100 != 2)
		ereport(ERROR, (errcode(ERRCODE_FDW_ERROR),
						errmsg("SERVICE <%s> answered with HTTP status %ld",
							   url, response->status),
						errdetail_body(response->body)));
	PG_TRY();
	{
		remote_read_answer(solutions, response->body);
	}
	PG_CATCH();
	{
		const char *problem =
			take_error(context, ERRCODE_DATA_EXCEPTION)->message;

		if (starts_like(slice_from_cstring(response->type), "text/html") &&
			!starts_like(xml_trim(response->body), "{"))
			problem = "it is an HTML page";
		ereport(ERROR, (errcode(ERRCODE_FDW_ERROR),
						errmsg("could not read the answer of SERVICE <%s>: %s",
							   url, problem),
						errdetail_body(response->body)));
	}
	PG_END_TRY();
}

bool
remote_select(HttpClient *client, const char *url, Slice query, bool is_silent,
			  Solutions *solutions)
{
	MemoryContext context = CurrentMemoryContext;
	volatile bool has_answered = false;

	PG_TRY();
	{
		HttpResponse response = post_query(client, url, query);

		read_response(url, &response, solutions);
		pfree(unconstify(char *, response.body.data));
		has_answered = true;
	}
	PG_CATCH();
	{
		if (!is_silent)
			PG_RE_THROW();
		take_error(context, ERRCODE_FDW_ERROR);
	}
	PG_END_TRY();
	return has_answered;
}
