/*
 * regex.h
 *	  XPath's regular expressions, matched by PCRE2.
 */
#ifndef ONTO_REGEX_H
#define ONTO_REGEX_H

#include "base/slice.h"

/* Holds one compiled pattern at a time, until its memory context goes. */
typedef struct Regex Regex;

/* Without "locates", it may tell only whether there is a match. */
extern Regex *regex_create(bool locates);

/* Compiles, unless that was the last pattern too.  False if it is malformed. */
extern bool regex_use(Regex *regex, Slice pattern, Slice flags);

/* The same, but false too if it is too large, which for that is an error. */
extern bool regex_try(Regex *regex, Slice pattern, Slice flags);

/*
 * A sentence on why the pattern is a type error, or NULL.  One that is only too
 * large has no fault: using it raises an error.
 */
extern const char *regex_fault(Slice pattern, Slice flags, bool locates);

/*
 * Finds the first match at or after the offset.  Offset 0 starts on a subject;
 * too much work on one subject is an error.
 */
extern bool regex_find(Regex *regex, Slice subject, int offset);

/* A group of the last match, 0 being all of it; empty if it took no part. */
extern Slice regex_group(const Regex *regex, Slice subject, int group);
extern int regex_group_count(const Regex *regex);

extern bool regex_is_literal(const Regex *regex);
extern bool regex_matches_empty(const Regex *regex);

#endif /* ONTO_REGEX_H */
