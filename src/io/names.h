/*
 * names.h
 *	  The names that the syntaxes allow, and a table keyed by name.
 */
#ifndef ONTO_NAMES_H
#define ONTO_NAMES_H

#include "base/slice.h"

/* These take valid UTF-8. */
extern bool name_is_ncname(Slice name);
extern bool name_is_turtle_prefix(Slice name);

/* Whether it can follow "prefix:" with no escape. */
extern bool name_is_turtle_local(Slice name);

/* Where the longest NCName that ends the text starts; its length if none. */
extern int name_ncname_suffix(Slice text);

/* A namespace and a local name as one, in the current memory context. */
extern Slice name_join(Slice namespace, Slice local);

/* Lives in the memory context in which it was created. */
typedef struct NameTable NameTable;

extern NameTable *name_table_create(void);

/* Copies the value.  Returns false if it replaced one. */
extern bool name_table_put(NameTable *table, Slice name, Slice value);
extern bool name_table_get(NameTable *table, Slice name, Slice *value);
extern void name_table_remove(NameTable *table, Slice name);

#endif /* ONTO_NAMES_H */
