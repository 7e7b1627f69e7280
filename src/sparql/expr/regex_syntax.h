/*
 * regex_syntax.h
 *	  Translates XPath's regular expressions into PCRE2's.
 */
#ifndef ONTO_REGEX_SYNTAX_H
#define ONTO_REGEX_SYNTAX_H

#include "base/slice.h"

typedef struct RegexFlags
{
	bool dot_all;	  /* s */
	bool multiline;	  /* m */
	bool ignore_case; /* i */
	bool free_space;  /* x */
	bool literal;	  /* q */
} RegexFlags;

extern bool regex_read_flags(Slice letters, RegexFlags *flags);

/*
 * False if the pattern is malformed; PCRE2 finds the faults that this does not.
 * The result has a callout wherever matching can come back to try again.
 */
extern bool regex_translate(Slice pattern, RegexFlags flags, Slice *result);

/* Reads one digit, and as many more as still name a group. */
extern int regex_read_group_number(Slice *rest, int group_count);

#endif /* ONTO_REGEX_SYNTAX_H */
