/*
 * url_form.c
 *	  The parameters of a request, from its URL and from a form.
 */
#include "postgres_fe.h"

#include "cli/http/reply.h"
#include "cli/http/url_form.h"

#define MAX_PARAMETERS 10000

/* False if it holds a zero byte, which would cut it short. */
static bool
decode(char *text)
{
	size_t length;

	for (char *plus = text; (plus = strchr(plus, '+')) != NULL;)
		*plus = ' ';
	length = MHD_http_unescape(text);
	return length == strlen(text);
}

bool
form_add(Exchange *exchange, const char *name, const char *value)
{
	if (exchange->parameter_count == MAX_PARAMETERS)
		return reply_error(exchange, MHD_HTTP_BAD_REQUEST,
						   "there are more than %d parameters", MAX_PARAMETERS);
	exchange->parameters =
		pg_realloc(exchange->parameters,
				   (exchange->parameter_count + 1) * sizeof(Parameter));
	exchange->parameters[exchange->parameter_count++] =
		(Parameter){name, value};
	return true;
}

bool
form_parse(Exchange *exchange, char *text)
{
	char *rest;

	for (char *name = strtok_r(text, "&", &rest); name != NULL;
		 name = strtok_r(NULL, "&", &rest))
	{
		char *value = name + strcspn(name, "=");

		if (*value == '=')
			*value++ = '\0';
		if (!decode(name) || !decode(value))
			return reply_error(exchange, MHD_HTTP_BAD_REQUEST,
							   "a parameter holds a zero byte");
		if (!form_add(exchange, name, value))
			return false;
	}
	return true;
}

/* The next value of that name from *place on, or NULL. */
static const char *
next_value(const Exchange *exchange, const char *name, int *place)
{
	while (*place < exchange->parameter_count)
	{
		const Parameter *parameter = &exchange->parameters[(*place)++];

		if (strcmp(parameter->name, name) == 0)
			return parameter->value;
	}
	return NULL;
}

int
form_count(const Exchange *exchange, const char *name)
{
	int place = 0;
	int count = 0;

	while (next_value(exchange, name, &place) != NULL)
		count++;
	return count;
}

const char *
form_value(const Exchange *exchange, const char *name)
{
	int place = 0;

	return next_value(exchange, name, &place);
}

const char *
form_require(Exchange *exchange, const char *name)
{
	if (form_count(exchange, name) == 1)
		return form_value(exchange, name);
	reply_error(exchange, MHD_HTTP_BAD_REQUEST,
				"the request must have one parameter \"%s\"", name);
	return NULL;
}

/* Forms send a field that was left empty, and mean nothing by it. */
const char *
form_iri_array(Exchange *exchange, const char *name)
{
	StringInfoData array = {NULL};
	const char *iri;
	int place = 0;

	while ((iri = next_value(exchange, name, &place)) != NULL)
	{
		if (*iri == '\0')
			continue;
		if (array.data == NULL)
			initStringInfo(&array);
		appendStringInfoString(&array, array.len == 0 ? "{\"<" : ",\"<");
		for (; *iri != '\0'; iri++)
		{
			if (*iri == '"' || *iri == '\\')
				appendStringInfoChar(&array, '\\');
			appendStringInfoChar(&array, *iri);
		}
		appendStringInfoString(&array, ">\"");
	}
	if (array.data == NULL)
		return NULL;
	appendStringInfoChar(&array, '}');
	return exchange_keep(exchange, array.data);
}
