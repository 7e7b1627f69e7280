/*
 * exchange.c
 *	  One HTTP request, and all that lives until its reply has been sent.
 */
#include "postgres_fe.h"

#include "cli/http/exchange.h"
#include "cli/http/service.h"

/* To tell the client that its time is up. */
#define LAST_WORD_MS 1000

typedef struct Kept
{
	void *memory;
	struct Kept *next;
} Kept;

Exchange *
exchange_create(struct MHD_Connection *http, const char *uri)
{
	Exchange *exchange = palloc0(sizeof(Exchange));

	exchange->http = http;
	exchange->caller = caller_of(http);
	exchange->deadline =
		service.timeout_ms > 0 ? clock_ms() + service.timeout_ms : NO_DEADLINE;
	exchange->path = exchange_keep(exchange, pstrdup(uri != NULL ? uri : ""));
	exchange->query_string = strchr(exchange->path, '?');
	if (exchange->query_string != NULL)
		*exchange->query_string++ = '\0';
	return exchange;
}

void
exchange_free(Exchange *exchange)
{
	if (exchange->lease != NULL)
		pool_release(exchange->lease);
	if (exchange->response != NULL)
		MHD_destroy_response(exchange->response);
	if (exchange->spool != NULL)
		fclose(exchange->spool);
	while (exchange->kept != NULL)
	{
		Kept *kept = exchange->kept;

		exchange->kept = kept->next;
		free(kept->memory);
		pfree(kept);
	}
	caller_set_idle(exchange->caller);
	free(exchange->body.data);
	free(exchange->parameters);
	pfree(exchange);
}

void *
exchange_keep(Exchange *exchange, void *memory)
{
	Kept *kept = palloc(sizeof(Kept));

	*kept = (Kept){memory, exchange->kept};
	exchange->kept = kept;
	return memory;
}

const char *
exchange_header(const Exchange *exchange, const char *name)
{
	return MHD_lookup_connection_value(exchange->http, MHD_HEADER_KIND, name);
}

bool
exchange_is(const Exchange *exchange, const char *method)
{
	return strcmp(exchange->method, method) == 0;
}

bool
exchange_is_read(const Exchange *exchange)
{
	return exchange_is(exchange, "GET") || exchange_is(exchange, "HEAD");
}

void
exchange_await_client(Exchange *exchange)
{
	int64 now = clock_ms();
	int64 left = Min(exchange->deadline - now, CALLER_PATIENCE_MS);

	caller_set_busy(exchange->caller, now + left + LAST_WORD_MS);
}

void
exchange_await_database(Exchange *exchange)
{
	caller_set_busy(exchange->caller, NO_DEADLINE);
}
