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
	NameTable *members;
	List *in_order; /* of strings */
} IriSet;

struct Imports
{
	MemoryContext context;
	IriSet imported;
	IriSet declared; /* as an ontology or as its version */
};

Imports *
imports_create(void)
{
	Imports *imports = palloc0(sizeof(Imports));

	imports->context = CurrentMemoryContext;
	imports->imported.members = name_table_create();
	imports->declared.members = name_table_create();
	return imports;
}

static void
add(Imports *imports, IriSet *set, const Term *term)
{
	MemoryContext caller;

	if (term->kind == TERM_BLANK ||
		!name_table_put(set->members, term->text, SLICE("")))
		return;
	caller = MemoryContextSwitchTo(imports->context);
	set->in_order =
		lappend(set->in_order, pnstrdup(term->text.data, term->text.length));
	MemoryContextSwitchTo(caller);
}

void
imports_observe(Imports *imports, const Term *subject, const Term *predicate,
				const Term *object)
{
	if (slice_equal(predicate->text, SLICE(OWL_NS "imports")))
		add(imports, &imports->imported, object);
	else if (slice_equal(predicate->text, SLICE(OWL_NS "versionIRI")))
		add(imports, &imports->declared, object);
	else if (slice_equal(object->text, SLICE(OWL_NS "Ontology")) &&
			 slice_equal(predicate->text, SLICE(RDF_NS "type")))
		add(imports, &imports->declared, subject);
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
		Slice unused;

		if (count <= IMPORTS_SHOWN &&
			!name_table_get(imports->declared.members, iri.text, &unused))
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
