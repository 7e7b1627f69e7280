/*
 * mapping_triggers.h
 *	  The triggers that make up a mapping, in the system catalogs.
 */
#ifndef ONTO_MAPPING_TRIGGERS_H
#define ONTO_MAPPING_TRIGGERS_H

#include "mapping/mapping.h"

typedef enum MappingTrigger
{
	MAPPING_DEFINITION, /* on the mapped table; firing does nothing */
	MAPPING_ROWS,		/* on each member that holds rows */
	MAPPING_STATEMENTS, /* on each member */
	MAPPING_NO_TRIGGER
} MappingTrigger;

extern MappingTrigger mapping_trigger_named(const char *name);
extern bool mapping_trigger_exists(Oid table, MappingTrigger kind);

/* These check no privilege.  Only a definition needs the mapping. */
extern void mapping_trigger_create(Oid table, MappingTrigger kind,
								   const Mapping *mapping);
extern void mapping_trigger_drop(Oid table, MappingTrigger kind);

/* Returns whether the trigger is there and had been switched off. */
extern bool mapping_trigger_enable(Oid table, MappingTrigger kind);

/* With the columns' present names; NULL if the table has no definition. */
extern Mapping *mapping_of_table(Oid table);

/* The OIDs of the tables that have one. */
extern List *mapped_tables(void);

#endif /* ONTO_MAPPING_TRIGGERS_H */
