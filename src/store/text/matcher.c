/*
 * matcher.c
 *	  Clauses as tsqueries, one for each language of an index.
 *
 * A clause that has only stop words gives NULL, and is left out of its group.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "store/text/matcher.h"

/* For ts_rank(): divides by the logarithm of the text's length. */
#define FAVOUR_SHORT_TEXTS 1

typedef struct Compiled
{
	Oid config; /* InvalidOid until it is needed */
	TSQuery matching;
	TSQuery ranking; /* any of the words that are not excluded */
} Compiled;

struct Matcher
{
	MemoryContext context;
	const TextIndex *index;
	const Clause *clause;
	Compiled languages[LANGUAGE_COUNT];
};

/* Frees the first. */
static TSQuery
combine(PGFunction connective, TSQuery a, TSQuery b)
{
	TSQuery both;

	if (b == NULL)
		return a;
	if (a == NULL)
		return DatumGetTSQueryCopy(TSQueryGetDatum(b));
	both = DatumGetTSQuery(DirectFunctionCall2(connective, TSQueryGetDatum(a),
											   TSQueryGetDatum(b)));
	pfree(a);
	return both;
}

static TSQuery
compile_phrase(Oid config, const Clause *clause)
{
	TSQuery query;

	/* The server would send a notice about it, for each language. */
	if (words_of_text(config, clause->phrase)->size == 0)
		return NULL;
	query = DatumGetTSQuery(DirectFunctionCall2(phraseto_tsquery_byid,
												ObjectIdGetDatum(config),
												parsable_text(clause->phrase)));
	for (int i = 0; i < query->size; i++)
	{
		if (GETQUERY(query)[i].type == QI_VAL)
			GETQUERY(query)[i].qoperand.prefix = clause->is_prefix;
	}
	return query->size > 0 ? query : NULL;
}

/* A prefix also counts as it is written, since it may look like a stop word. */
static TSQuery
compile_leaf(Oid config, const Clause *clause)
{
	TSQuery query = compile_phrase(config, clause);

	return clause->is_prefix ? combine(tsquery_or, query,
									   compile_phrase(simple_config(), clause))
							 : query;
}

/* Adds its words to "ranking", unless that is NULL. */
static TSQuery
compile(Oid config, const Clause *clause, TSQuery *ranking)
{
	TSQuery parts[OCCURRENCE_EXCLUDED + 1] = {NULL};
	TSQuery query;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (clause->phrase.length > 0)
	{
		query = compile_leaf(config, clause);
		if (ranking != NULL)
			*ranking = combine(tsquery_or, *ranking, query);
		return query;
	}
	foreach (cell, clause->members)
	{
		const Clause *member = lfirst(cell);
		Occurrence kind = member->occurrence;

		query = compile(config, member,
						kind == OCCURRENCE_EXCLUDED ? NULL : ranking);
		parts[kind] =
			combine(kind == OCCURRENCE_REQUIRED ? tsquery_and : tsquery_or,
					parts[kind], query);
	}
	query = parts[OCCURRENCE_REQUIRED] != NULL ? parts[OCCURRENCE_REQUIRED]
											   : parts[OCCURRENCE_OPTIONAL];
	if (query == NULL || parts[OCCURRENCE_EXCLUDED] == NULL)
		return query;
	return combine(
		tsquery_and, query,
		DatumGetTSQuery(DirectFunctionCall1(
			tsquery_not, TSQueryGetDatum(parts[OCCURRENCE_EXCLUDED]))));
}

/* Under any other operator, ts_rank() would measure distances instead. */
static void
break_up_phrases(TSQuery query)
{
	for (int i = 0; query != NULL && i < query->size; i++)
	{
		if (GETQUERY(query)[i].type == QI_OPR)
			GETQUERY(query)[i].qoperator.oper = OP_OR;
	}
}

static Oid
require_config(const TextIndex *index, Language language)
{
	Oid config = language_config(index, language);

	if (!OidIsValid(config))
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 errmsg("the configuration of the text index on %s does not "
						"exist",
						term_describe(&index->predicate)),
				 errhint("Call onto.create_text_index() again.")));
	return config;
}

static const Compiled *
compiled_for(Matcher *matcher, Language language)
{
	Compiled *compiled;

	if (language < 0 || language >= LANGUAGE_COUNT)
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
						errmsg("onto.text_words has the unknown language %d",
							   language)));
	compiled = &matcher->languages[language];
	if (!OidIsValid(compiled->config))
	{
		MemoryContext caller = MemoryContextSwitchTo(matcher->context);

		compiled->config = require_config(matcher->index, language);
		compiled->matching =
			compile(compiled->config, matcher->clause, &compiled->ranking);
		break_up_phrases(compiled->ranking);
		MemoryContextSwitchTo(caller);
	}
	return compiled;
}

Matcher *
matcher_create(const TextIndex *index, const Clause *clause)
{
	Matcher *matcher = palloc0(sizeof(Matcher));

	matcher->context = CurrentMemoryContext;
	matcher->index = index;
	matcher->clause = clause;
	return matcher;
}

TSQuery
matcher_add_query(Matcher *matcher, Language language, TSQuery others)
{
	return combine(tsquery_or, others,
				   compiled_for(matcher, language)->matching);
}

bool
matcher_score(Matcher *matcher, Language language, TSVector words,
			  float4 *score)
{
	const Compiled *compiled = compiled_for(matcher, language);

	if (compiled->matching == NULL ||
		!DatumGetBool(DirectFunctionCall2(ts_match_vq, TSVectorGetDatum(words),
										  TSQueryGetDatum(compiled->matching))))
		return false;
	*score = DatumGetFloat4(DirectFunctionCall3(
		ts_rank_ttf, TSVectorGetDatum(words),
		TSQueryGetDatum(compiled->ranking), Int32GetDatum(FAVOUR_SHORT_TEXTS)));
	return true;
}

bool
matcher_score_literal(Matcher *matcher, const Term *literal, float4 *score)
{
	Language language = language_of(matcher->index, literal);
	Oid config = compiled_for(matcher, language)->config;

	return matcher_score(matcher, language,
						 words_of_text(config, literal->text), score);
}
