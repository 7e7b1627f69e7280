/*
 * mapping_triggers.h
 *	  The triggers that make up a mapping, in the system catalogs.
 */
#ifndef ONTO_MAPPING_TRIGGERS_H
#define ONTO_MAPPING_TRIGGERS_H

#include "mapping/mapping.h"

typedef enum MappingTrigger
{
	MAPPING_DEFINITION, /* one for each mapping; firing does nothing */
	MAPPING_ROWS,		/* on each member that holds rows */
	MAPPING_STATEMENTS, /* on each member, for TRUNCATE */
	MAPPING_NO_TRIGGER
} MappingTrigger;

extern MappingTrigger mapping_trigger_named(const char *name);
extern bool mapping_trigger_exists(Oid table, MappingTrigger kind);

/* NULL for the definition of the mapping that has no name. */
extern const char *mapping_name_in(const char *trigger_name);

/*
 * None of these checks a privilege, or takes a lock that would block readers.
 * The first two are for the triggers of members.
 */
extern void mapping_trigger_create(Oid table, MappingTrigger kind);
extern void mapping_trigger_drop(Oid table, MappingTrigger kind);
extern void mapping_define(const Mapping *mapping);
extern void mapping_undefine(const Mapping *mapping);

/* Returns whether the trigger is there and had been switched off. */
extern bool mapping_trigger_enable(Oid table, MappingTrigger kind);

/* With the columns' present names.  NULL if there is no such mapping. */
extern List *mappings_of_table(Oid table);
extern Mapping *mapping_named(Oid table, const char *name);
extern Mapping *mapping_of_trigger(Oid trigger);

/* The OIDs of the tables that have one. */
extern List *mapped_tables(void);

#endif /* ONTO_MAPPING_TRIGGERS_H */
