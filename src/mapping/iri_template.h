/*
 * iri_template.h
 *	  IRI templates, such as http://example.org/customer/{id}.
 */
#ifndef ONTO_IRI_TEMPLATE_H
#define ONTO_IRI_TEMPLATE_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

typedef struct Template
{
	List *texts;   /* before each column, and after the last */
	List *columns; /* positions in a list of names */
} Template;

/* The position of a name in the list, to which it is added if need be. */
extern int column_position(List **names, const char *name);

extern Template *template_parse(const char *source, List **names);
extern char *template_print(const Template *template, const List *names);

/* Takes a value for each name.  NULL if one that it needs is NULL. */
extern const Term *template_fill(const Template *template,
								 const Term *const *values);

#endif /* ONTO_IRI_TEMPLATE_H */
