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
	List *texts; /* before each column, and after the last */
	List *names; /* of the columns */
} Template;

/* The position of a name in a list of them, or -1. */
extern int name_position(const List *names, const char *name);

extern Template *template_parse(const char *source);
extern char *template_print(const Template *template);

/* Takes a value for each name.  NULL if one of them is NULL. */
extern const Term *template_fill(const Template *template,
								 const Term *const *values);

#endif /* ONTO_IRI_TEMPLATE_H */
