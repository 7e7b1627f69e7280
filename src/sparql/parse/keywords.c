/*
 * keywords.c
 *	  The words of SPARQL, which need no space between them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "rdf/lexical.h"
#include "sparql/algebra/analysis.h"
#include "sparql/parse/keywords.h"
#include "sparql/parse/sparql_gram.h"

/* In alphabetical order.  The built-in functions and aggregates are apart. */
static const Keyword keywords[] = {
	{"ADD", TOKEN_TRANSFER, UPDATE_ADD},
	{"ALL", TOKEN_ALL},
	{"AND", TOKEN_AND},
	{"AS", TOKEN_AS},
	{"ASC", TOKEN_ASC},
	{"ASK", TOKEN_ASK},
	{"BASE", TOKEN_BASE},
	{"BIND", TOKEN_BIND},
	{"BOUND", TOKEN_BOUND},
	{"BY", TOKEN_BY},
	{"CLEAR", TOKEN_CLEAR},
	{"CONSTRUCT", TOKEN_CONSTRUCT},
	{"COPY", TOKEN_TRANSFER, UPDATE_COPY},
	{"CREATE", TOKEN_CREATE},
	{"DATA", TOKEN_DATA},
	{"DEFAULT", TOKEN_DEFAULT},
	{"DELETE", TOKEN_DELETE},
	{"DESC", TOKEN_DESC},
	{"DESCRIBE", TOKEN_DESCRIBE},
	{"DISTINCT", TOKEN_DISTINCT},
	{"DROP", TOKEN_DROP},
	{"EXISTS", TOKEN_EXISTS},
	{"FALSE", TOKEN_BOOLEAN, false},
	{"FILTER", TOKEN_FILTER},
	{"FROM", TOKEN_FROM},
	{"GRAPH", TOKEN_GRAPH},
	{"GROUP", TOKEN_GROUP},
	{"HAVING", TOKEN_HAVING},
	{"IN", TOKEN_IN},
	{"INSERT", TOKEN_INSERT},
	{"INTO", TOKEN_INTO},
	{"ISURI", TOKEN_FUNCTION, BUILTIN_IS_IRI},
	{"LIMIT", TOKEN_LIMIT},
	{"LOAD", TOKEN_LOAD},
	{"MINUS", TOKEN_MINUS},
	{"MOVE", TOKEN_TRANSFER, UPDATE_MOVE},
	{"NAMED", TOKEN_NAMED},
	{"NOT", TOKEN_NOT},
	{"OFFSET", TOKEN_OFFSET},
	{"OPTIONAL", TOKEN_OPTIONAL},
	{"OR", TOKEN_OR},
	{"ORDER", TOKEN_ORDER},
	{"PREFIX", TOKEN_PREFIX},
	{"REDUCED", TOKEN_REDUCED},
	{"SELECT", TOKEN_SELECT},
	{"SEPARATOR", TOKEN_SEPARATOR},
	{"SERVICE", TOKEN_SERVICE},
	{"SILENT", TOKEN_SILENT},
	{"TO", TOKEN_TO},
	{"TRUE", TOKEN_BOOLEAN, true},
	{"UNDEF", TOKEN_UNDEF},
	{"UNION", TOKEN_UNION},
	{"URI", TOKEN_FUNCTION, BUILTIN_IRI},
	{"USING", TOKEN_USING},
	{"VALUES", TOKEN_VALUES},
	{"WHERE", TOKEN_WHERE},
	{"WITH", TOKEN_WITH},
};

/* In either case, whatever the locale.  The name is in capitals. */
static bool
is_spelled(const char *text, const char *name)
{
	for (int i = 0; name[i] != '\0'; i++)
	{
		if (pg_ascii_toupper(text[i]) != (unsigned char) name[i])
			return false;
	}
	return true;
}

/* Takes the candidate if it starts the text, and is the longest so far. */
static inline void
consider(Keyword *best, Slice text, Keyword candidate)
{
	size_t length;

	if (candidate.name[0] != (text.data[0] & ~('a' - 'A')))
		return;
	length = strlen(candidate.name);
	if (length > strlen(best->name) && length <= (size_t) text.length &&
		is_spelled(text.data, candidate.name))
		*best = candidate;
}

Keyword
keyword_at(Slice text)
{
	Keyword best = {"", TOKEN_SPARQL_YYUNDEF};

	/* The one keyword whose case matters. */
	if (text.data[0] == 'a')
		best = (Keyword){"a", TOKEN_A};
	for (size_t i = 0; i < lengthof(keywords); i++)
		consider(&best, text, keywords[i]);

	/* No other word can be longer. */
	if (strlen(best.name) == (size_t) text.length)
		return best;
	for (int i = BUILTIN_BOUND; i < BUILTIN_COUNT; i++)
		consider(&best, text,
				 (Keyword){builtin_signatures[i].name, TOKEN_FUNCTION, i});
	for (int i = AGGREGATE_COUNT; i <= AGGREGATE_GROUP_CONCAT; i++)
		consider(&best, text, (Keyword){aggregate_name(i), TOKEN_AGGREGATE, i});
	return best;
}

bool
keywords_fill(Slice word)
{
	while (word.length > 0 && !lexical_is_digit(word.data[0]))
	{
		int length = (int) strlen(keyword_at(word).name);

		CHECK_FOR_INTERRUPTS();
		if (length == 0)
			return false;
		lexical_take(&word, length);
	}
	return true;
}
