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
	bool comments;	  /* (?x), which unlike the flag also has "#" and "\ " */
} RegexFlags;

extern bool regex_read_flags(Slice letters, RegexFlags *flags);

/*
 * Returns NULL, or a sentence on what is malformed; PCRE2 finds the faults that
 * this does not.  The result has a callout wherever matching can come back to
 * try again.
 */
extern const char *regex_translate(Slice pattern, RegexFlags flags,
								   Slice *result);

/* Reads one digit, and as many more as still name a group. */
extern int regex_read_group_number(Slice *rest, int group_count);

/* Whether REPLACE takes it as its third argument, without the flag "q". */
extern bool regex_is_replacement(Slice rest);

#endif /* ONTO_REGEX_SYNTAX_H */
