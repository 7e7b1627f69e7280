/*
 * endpoint.c
 *	  The endpoints that SERVICE may call, and the limits of a call.
 *
 * URLs are compared in a normal form, and only that form of a listed URL ever
 * reaches libcurl.  So it does not matter how libcurl would read a query's own
 * spelling, and checking one needs no libcurl.
 */
#include "postgres.h"

#include "nodes/pg_list.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#include "io/remote/endpoint.h"
#include "rdf/iri.h"

#define SEPARATORS ", \t\r\n"
#define DIGITS "0123456789"
#define NAME_CHARACTERS                                                        \
	DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-._"
#define IPV6_CHARACTERS DIGITS "abcdefABCDEF:."
#define MAX_PORT 65535
#define MAX_BATCH_SIZE 1000000

int setting_service_timeout = 60 * 1000;
int setting_service_max_size = 256 * 1024;
int setting_service_batch_size = 500;
char *setting_service_ca_file;
static char *setting_service_endpoints;

/* Each of these takes its part from the start of "*rest", if it is there. */

static bool
take_scheme(StringInfo url, const char **rest, const char *scheme)
{
	if (pg_strncasecmp(*rest, scheme, strlen(scheme)) != 0)
		return false;
	appendStringInfoString(url, scheme);
	*rest += strlen(scheme);
	return true;
}

static bool
take_host(StringInfo url, const char **rest)
{
	const char *host = *rest;
	size_t length = strspn(host, NAME_CHARACTERS);

	if (*host == '[')
	{
		length = 1 + strspn(host + 1, IPV6_CHARACTERS);
		if (host[length++] != ']')
			return false;
	}
	for (size_t i = 0; i < length; i++)
		appendStringInfoChar(url, (char) pg_ascii_tolower(host[i]));
	*rest += length;
	return length > 0;
}

static bool
take_port(StringInfo url, const char **rest, long usual)
{
	size_t digits;
	long port;

	if (**rest != ':')
		return true;
	digits = strspn(++*rest, DIGITS);
	port = digits > 0 ? strtol(*rest, NULL, 10) : usual;
	if (port != usual)
		appendStringInfo(url, ":%ld", port);
	*rest += digits;
	return port > 0 && port <= MAX_PORT;
}

/* With the query.  A fragment means nothing to a server. */
static bool
take_path(StringInfo url, const char *rest)
{
	if (*rest != '\0' && strchr("/?#", *rest) == NULL)
		return false;
	if (*rest != '/')
		appendStringInfoChar(url, '/');
	for (; *rest != '\0' && *rest != '#'; rest++)
	{
		if (*rest == '%')
		{
			appendStringInfo(url, "%%%c%c", pg_ascii_toupper(rest[1]),
							 pg_ascii_toupper(rest[2]));
			rest += 2;
		}
		else if (IS_HIGHBIT_SET(*rest))
			appendStringInfo(url, "%%%02X", (unsigned char) *rest);
		else
			appendStringInfoChar(url, *rest);
	}
	return true;
}

/* NULL unless it is an http or https URL without a user's name. */
static char *
normal_url(Slice text)
{
	const char *rest = slice_copy(text).data;
	StringInfoData url;
	bool is_secure;

	if (iri_fault(text) != NULL)
		return NULL;
	initStringInfo(&url);
	is_secure = take_scheme(&url, &rest, "https://");
	if (!is_secure && !take_scheme(&url, &rest, "http://"))
		return NULL;
	return take_host(&url, &rest) &&
				   take_port(&url, &rest, is_secure ? 443 : 80) &&
				   take_path(&url, rest)
			   ? url.data
			   : NULL;
}

/* Empty at the end of the list. */
static Slice
next_listed(const char **rest)
{
	const char *start = *rest + strspn(*rest, SEPARATORS);

	*rest = start + strcspn(start, SEPARATORS);
	return slice_make(start, (int) (*rest - start));
}

static bool
check_endpoints(char **value, void **extra, GucSource source)
{
	const char *rest = *value;
	Slice listed;

	while ((listed = next_listed(&rest)).length > 0)
	{
		if (normal_url(listed) != NULL)
			continue;
		GUC_check_errdetail("\"%.*s\" is not an http or https URL without "
							"credentials.",
							SLICE_ARGS(listed));
		return false;
	}
	return true;
}

void
endpoint_settings_init(void)
{
	DefineCustomStringVariable(
		"onto.service_endpoints", "Lists the URLs that SERVICE may call.",
		"While it is empty, the extension opens no connection.",
		&setting_service_endpoints, "", PGC_SUSET, GUC_LIST_INPUT,
		check_endpoints, NULL, NULL);

	DefineCustomStringVariable(
		"onto.service_ca_file",
		"Sets the file of certificate authorities that SERVICE trusts.",
		"While it is empty, those of the system are trusted.",
		&setting_service_ca_file, "", PGC_SUSET, 0, NULL, NULL, NULL);

	DefineCustomIntVariable(
		"onto.service_timeout",
		"Sets the longest time that one request of SERVICE may take.",
		"Zero sets no limit.", &setting_service_timeout,
		setting_service_timeout, 0, PG_INT32_MAX, PGC_USERSET, GUC_UNIT_MS,
		NULL, NULL, NULL);

	DefineCustomIntVariable(
		"onto.service_max_size",
		"Sets the largest answer that one request of SERVICE may get.",
		"A compressed answer counts as it is once decompressed.",
		&setting_service_max_size, setting_service_max_size, 1,
		(int) (MaxAllocSize / 1024), PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);

	DefineCustomIntVariable(
		"onto.service_batch_size",
		"Sets how many bindings one request of SERVICE carries.", NULL,
		&setting_service_batch_size, setting_service_batch_size, 1,
		MAX_BATCH_SIZE, PGC_USERSET, 0, NULL, NULL, NULL);
}

char *
endpoint_find(const Term *name)
{
	char *url = name->kind == TERM_IRI ? normal_url(name->text) : NULL;
	const char *rest = setting_service_endpoints;
	Slice listed;

	while (url != NULL && (listed = next_listed(&rest)).length > 0)
	{
		if (strcmp(normal_url(listed), url) == 0)
			return url;
	}
	return NULL;
}

char *
endpoint_require(const Term *name)
{
	char *url = endpoint_find(name);
	const char *rest = setting_service_endpoints;

	if (url == NULL)
		ereport(
			ERROR,
			(errcode(next_listed(&rest).length > 0
						 ? ERRCODE_INSUFFICIENT_PRIVILEGE
						 : ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("SERVICE %s is not an allowed endpoint",
					term_describe(name)),
			 errhint(
				 "A superuser can list its URL in onto.service_endpoints.")));
	return url;
}
