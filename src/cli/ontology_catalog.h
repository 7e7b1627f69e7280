/*
 * ontology_catalog.h
 *	  Finds the local file for an ontology's IRI, as Protégé does.
 */
#ifndef ONTO_ONTOLOGY_CATALOG_H
#define ONTO_ONTOLOGY_CATALOG_H

/* Each reads a catalog once, and exits if it is faulty.  Earlier ones win. */
extern void catalog_read(const char *path);
extern void catalog_read_beside(const char *file);

/* The path that a catalog or a "file:" IRI gives, palloc'd; or NULL. */
extern char *catalog_resolve(const char *iri);

#endif /* ONTO_ONTOLOGY_CATALOG_H */
