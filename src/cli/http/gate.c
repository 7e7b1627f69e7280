/*
 * gate.c
 *	  Who may send a request: its host, its origin and its login.
 *
 * Listening on loopback does not keep out a page in the user's own browser.
 * It can post a form here, which its Origin gives away; or have its own name
 * resolve to us, which its Host does.
 */
#include "postgres_fe.h"

#include <arpa/inet.h>

#include "cli/http/gate.h"
#include "cli/http/reply.h"
#include "cli/http/service.h"

#define ANY_ORIGIN "*"
#define AUTHORITY_CHARACTERS                                                   \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:[]"

static const char *
authority_of(const char *url)
{
	return strstr(url, "://") + strlen("://");
}

static bool
has_host(const char *authority, const char *name)
{
	return strcspn(authority, ":/") == strlen(name) &&
		   pg_strncasecmp(authority, name, strlen(name)) == 0;
}

/* Nobody can rebind an address, or these names. */
static bool
is_our_host(Exchange *exchange, const char *authority)
{
	char *name =
		exchange_keep(exchange, pnstrdup(authority, strcspn(authority, ":")));
	struct in_addr address;

	if (name[0] == '[' || inet_pton(AF_INET, name, &address) == 1 ||
		has_host("localhost", name) || has_host(service.authority, name))
		return true;
	if (service.public_url != NULL)
		return has_host(authority_of(service.public_url), name);
	return !service.is_loopback;
}

static bool
check_host(Exchange *exchange, const char *host)
{
	if (host[strspn(host, AUTHORITY_CHARACTERS)] != '\0' || host[0] == '\0')
		return reply_error(exchange, MHD_HTTP_BAD_REQUEST,
						   "the header Host is malformed");
	if (!is_our_host(exchange, host))
		return reply_error(exchange, MHD_HTTP_FORBIDDEN,
						   "this endpoint does not go by the name \"%s\"\n"
						   "HINT:  Start it with --public-url to allow that.",
						   host);
	return true;
}

static bool
is_origin_of(const char *origin, const char *url)
{
	size_t length = (authority_of(url) - url) + strcspn(authority_of(url), "/");

	return strlen(origin) == length && pg_strncasecmp(origin, url, length) == 0;
}

/* A listed origin goes before the wildcard, since it may do more. */
static bool
check_origin(Exchange *exchange, const char *requested_url)
{
	const char *origin = exchange_header(exchange, "Origin");

	if (origin == NULL || is_origin_of(origin, requested_url) ||
		is_origin_of(origin, exchange->root))
		return true;
	for (const char **each = service.cors_origins; *each != NULL; each++)
	{
		if (strcmp(*each, ANY_ORIGIN) != 0 && is_origin_of(origin, *each))
			exchange->allowed_origin = origin;
		else if (strcmp(*each, ANY_ORIGIN) == 0 &&
				 exchange->allowed_origin == NULL)
			exchange->allowed_origin = ANY_ORIGIN;
	}
	return exchange->allowed_origin != NULL ||
		   reply_error(exchange, MHD_HTTP_FORBIDDEN,
					   "pages of another origin may not use this endpoint\n"
					   "HINT:  Start it with --cors to allow that.");
}

static void
answer_options(Exchange *exchange)
{
	const char *methods = "GET, HEAD, POST, PUT, DELETE, OPTIONS";
	const char *headers =
		exchange_header(exchange, "Access-Control-Request-Headers");

	reply_empty(exchange, MHD_HTTP_NO_CONTENT);
	reply_header(exchange, MHD_HTTP_HEADER_ALLOW, methods);
	if (exchange->allowed_origin == NULL)
		return;
	reply_header(exchange, "Access-Control-Allow-Methods", methods);
	reply_header(exchange, "Access-Control-Max-Age", "600");
	if (headers != NULL)
		reply_header(exchange, "Access-Control-Allow-Headers", headers);
}

static char *
adopt(Exchange *exchange, char *from_library)
{
	char *copy = pstrdup(from_library != NULL ? from_library : "");

	MHD_free(from_library);
	return exchange_keep(exchange, copy);
}

static bool
read_login(Exchange *exchange)
{
	Login *login = &exchange->login;
	char *password = NULL;

	if (exchange_header(exchange, MHD_HTTP_HEADER_AUTHORIZATION) == NULL)
		return !service.requires_login ||
			   reply_error(exchange, MHD_HTTP_UNAUTHORIZED,
						   "log in with a role of the database");
	login->user =
		adopt(exchange,
			  MHD_basic_auth_get_username_password(exchange->http, &password));
	login->password = adopt(exchange, password);

	/* For an empty one, libpq would use the program's own. */
	return (login->user[0] != '\0' && login->password[0] != '\0') ||
		   reply_error(exchange, MHD_HTTP_UNAUTHORIZED,
					   "log in by HTTP Basic, with a role and its password");
}

bool
gate_admit(Exchange *exchange)
{
	const char *host = exchange_header(exchange, MHD_HTTP_HEADER_HOST);
	const char *url;

	if (host != NULL && !check_host(exchange, host))
		return false;
	url = exchange_printf(exchange, "%s://%s", service.scheme,
						  host != NULL ? host : service.authority);
	exchange->root = service.public_url != NULL ? service.public_url : url;
	if (!check_origin(exchange, url))
		return false;
	if (!exchange_is(exchange, "OPTIONS"))
		return read_login(exchange);
	answer_options(exchange);
	return false;
}

static bool
is_for_any_origin(const Exchange *exchange)
{
	return exchange->allowed_origin != NULL &&
		   strcmp(exchange->allowed_origin, ANY_ORIGIN) == 0;
}

bool
gate_admit_write(Exchange *exchange)
{
	if (!service.allows_updates)
		return reply_error(exchange, MHD_HTTP_FORBIDDEN,
						   "this endpoint is read-only\n"
						   "HINT:  Start it with --allow-updates.");
	if (is_for_any_origin(exchange))
		return reply_error(exchange, MHD_HTTP_FORBIDDEN,
						   "a page may write only if --cors names its origin");
	return true;
}

void
gate_stamp(Exchange *exchange)
{
	if (service.cors_origins[0] != NULL)
		reply_header(exchange, MHD_HTTP_HEADER_VARY, "Origin");
	if (exchange->allowed_origin == NULL)
		return;
	reply_header(exchange, "Access-Control-Allow-Origin",
				 exchange->allowed_origin);
	reply_header(exchange, "Access-Control-Expose-Headers",
				 "ETag, Location, X-Cache, X-Notice, X-SQLState");
	if (!is_for_any_origin(exchange))
		reply_header(exchange, "Access-Control-Allow-Credentials", "true");
}
