/*
 * imports.c
 *	  The ontologies that a load's documents import, and those that they are.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/pg_list.h"

#include "io/imports.h"
#include "io/names.h"
#include "rdf/vocabulary.h"

#define IMPORTS_SHOWN 20

typedef struct IriSet
{
	MemoryContext context;
	NameTable *members;
	List *in_order; /* of strings */
} IriSet;

struct Imports
{
	IriSet imported;
	IriSet declared; /* as an ontology or as its version */

	/* Of the current document */
	IriSet imported_here;
	IriSet typed_here;
};

static IriSet
empty_set(void)
{
	return (IriSet){CurrentMemoryContext, name_table_create()};
}

Imports *
imports_create(void)
{
	Imports *imports = palloc0(sizeof(Imports));

	imports->imported = empty_set();
	imports->declared = empty_set();
	return imports;
}

static void
add(IriSet *set, const Term *term)
{
	MemoryContext caller;

	if (term->kind == TERM_BLANK ||
		!name_table_put(set->members, term->text, SLICE("")))
		return;
	caller = MemoryContextSwitchTo(set->context);
	set->in_order =
		lappend(set->in_order, pnstrdup(term->text.data, term->text.length));
	MemoryContextSwitchTo(caller);
}

static bool
has(const IriSet *set, const Term *iri)
{
	Slice unused;

	return name_table_get(set->members, iri->text, &unused);
}

void
imports_begin_document(Imports *imports)
{
	imports->imported_here = empty_set();
	imports->typed_here = empty_set();
}

void
imports_observe(Imports *imports, const Term *subject, const Term *predicate,
				const Term *object)
{
	if (slice_equal(predicate->text, SLICE(OWL_NS "imports")))
	{
		add(&imports->imported, object);
		if (!term_equal(subject, object))
			add(&imports->imported_here, object);
	}
	else if (slice_equal(predicate->text, SLICE(OWL_NS "versionIRI")))
		add(&imports->declared, object);
	else if (slice_equal(object->text, SLICE(OWL_NS "Ontology")) &&
			 slice_equal(predicate->text, SLICE(RDF_NS "type")))
		add(&imports->typed_here, subject);
}

/* OWL 1 had a document say of each of its imports that it is an ontology. */
void
imports_end_document(Imports *imports)
{
	ListCell *cell;

	foreach (cell, imports->typed_here.in_order)
	{
		Term iri = term_iri(slice_from_cstring(lfirst(cell)));

		if (!has(&imports->imported_here, &iri))
			add(&imports->declared, &iri);
	}
}

void
imports_report_missing(Imports *imports)
{
	StringInfoData missing;
	int count = 0;
	ListCell *cell;

	initStringInfo(&missing);
	foreach (cell, imports->imported.in_order)
	{
		Term iri = term_iri(slice_from_cstring(lfirst(cell)));

		if (count <= IMPORTS_SHOWN && !has(&imports->declared, &iri))
		{
			appendStringInfo(&missing, "%s%s", count > 0 ? ", " : "",
							 count < IMPORTS_SHOWN ? term_describe(&iri)
												   : "...");
			count++;
		}
	}
	if (count > 0)
		ereport(
			NOTICE,
			(errmsg("owl:imports not loaded: %s", missing.data),
			 errhint(
				 "Imports are never fetched. Load each one that you need from "
				 "a file; \"ontocache load\" finds them through a catalog.")));
}

static void
list_set(const IriSet *set, const char *verb)
{
	ListCell *cell;

	foreach (cell, set->in_order)
	{
		CHECK_FOR_INTERRUPTS();
		ereport(INFO, (errmsg_internal("%s %s", verb, (char *) lfirst(cell))));
	}
}

void
imports_list(Imports *imports)
{
	list_set(&imports->declared, "declares");
	list_set(&imports->imported, "imports");
}
