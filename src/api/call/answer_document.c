/*
 * answer_document.c
 *	  The answer to a query of any form, as a document in a W3C format.
 */
#include "postgres.h"

#include "api/call/answer_document.h"
#include "io/results.h"

typedef struct AnswerSource
{
	Answer *answer;
	Delivery *delivery; /* or NULL */
} AnswerSource;

bool
answer_has_rows(Answer *answer)
{
	bool found = false;

	while (answer_next(answer) != NULL)
		found = true;
	return found;
}

static void
drain(void *argument)
{
	AnswerSource *source = argument;

	if (source->delivery != NULL)
		delivery_drain(source->delivery);
}

static const Term *const *
next_row(void *argument)
{
	drain(argument);
	return answer_next(((AnswerSource *) argument)->answer);
}

static void
write_rows(AnswerSource *source, const char *format, StringInfo output)
{
	Answer *answer = source->answer;
	const AnswerShape *shape = answer_shape(answer);

	if (shape->form == QUERY_SELECT)
		results_write_solutions(output, format, shape->width, shape->names,
								next_row, source);
	else if (shape->form == QUERY_ASK)
		results_write_boolean(output, format, answer_has_rows(answer));
	else
	{
		bool is_plain =
			format == NULL || pg_strcasecmp(format, "ntriples") == 0;

		results_write_triples(output, format,
							  is_plain ? NIL : answer_prefixes(answer),
							  next_row, drain, source);
	}
}

void
answer_write(Answer *answer, const char *format, StringInfo output)
{
	write_rows(&(AnswerSource){answer}, format, output);
}

void
answer_deliver(Answer *answer, Delivery *delivery)
{
	write_rows(&(AnswerSource){answer, delivery}, delivery->format,
			   &delivery->document);
}
