/*
 * swrl.h
 *	  Compiles SWRL rules that are made of class and property atoms.
 */
#ifndef ONTO_SWRL_H
#define ONTO_SWRL_H

#include "owl/schema/draft.h"

/* False if it has another atom, or a variable that only its head has. */
extern bool swrl_compile(Draft *draft, TermId rule);

#endif /* ONTO_SWRL_H */
