/*
 * regex_class.h
 *	  The parts of a regular expression that stand for one character.
 */
#ifndef ONTO_REGEX_CLASS_H
#define ONTO_REGEX_CLASS_H

#include "base/slice.h"

/* A pattern on its way from XPath's syntax to PCRE2's. */
typedef struct RegexText
{
	Slice rest;
	StringInfoData out;
	const char *fault; /* a sentence, once a step has returned false */
} RegexText;

static inline bool
regex_refuse(RegexText *text, const char *fault)
{
	text->fault = fault;
	return false;
}

/* After the bracket. */
extern bool regex_translate_class(RegexText *text);

/* After the backslash.  Writes members, for the inside of a class. */
extern bool regex_translate_class_escape(RegexText *text);

#endif /* ONTO_REGEX_CLASS_H */
