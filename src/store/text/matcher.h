/*
 * matcher.h
 *	  Clauses as tsqueries, one for each language of an index.
 */
#ifndef ONTO_TEXT_MATCHER_H
#define ONTO_TEXT_MATCHER_H

#include "store/text/clause.h"
#include "store/text/language.h"

typedef struct Matcher Matcher;

/* It keeps what it compiles in the current memory context. */
extern Matcher *matcher_create(const TextIndex *index, const Clause *clause);

/* "others", or else the query for that language.  NULL matches nothing. */
extern TSQuery matcher_add_query(Matcher *matcher, Language language,
								 TSQuery others);

/* These return false if it does not match.  A score depends on nothing else. */
extern bool matcher_score(Matcher *matcher, Language language, TSVector words,
						  float4 *score);
extern bool matcher_score_literal(Matcher *matcher, const Term *literal,
								  float4 *score);

#endif /* ONTO_TEXT_MATCHER_H */
