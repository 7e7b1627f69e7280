/*
 * language.h
 *	  Chooses the configuration for a literal, and turns it into words.
 */
#ifndef ONTO_TEXT_LANGUAGE_H
#define ONTO_TEXT_LANGUAGE_H

#include "tsearch/ts_type.h"

#include "store/text/text_index.h"

/* Stands for a configuration in onto.text_words.  From 1 on, a built-in one. */
typedef int16 Language;

#define LANGUAGE_UNREAD (-1) /* a search must read the literal for itself */
#define LANGUAGE_OF_INDEX 0
#define LANGUAGE_SIMPLE 1
#define LANGUAGE_COUNT 31

extern Language language_of(const TextIndex *index, const Term *literal);

/* InvalidOid if the server has no such configuration. */
extern Oid language_config(const TextIndex *index, Language language);
extern Oid simple_config(void);

/* As a TextIndex has it. */
extern char *config_name(Oid config);

/* The words of a text of any length, as far as a tsvector can hold them. */
extern TSVector words_of_text(Oid config, Slice string);

/* A SQL text, with a space for each zero byte. */
extern Datum parsable_text(Slice string);

#endif /* ONTO_TEXT_LANGUAGE_H */
