/*
 * access.h
 *	  Privilege checks, which direct reads and writes would otherwise skip.
 */
#ifndef ONTO_ACCESS_H
#define ONTO_ACCESS_H

#include "utils/acl.h"

#include "store/graph_set.h"

/*
 * Raises an error unless the current user holds ACL_SELECT, ACL_INSERT,
 * ACL_UPDATE or ACL_DELETE on the whole store, and is subject to no row
 * security.  The last three also need a transaction that can write.
 */
extern void access_require(AclMode mode);
extern void access_require_writable(void);

/* The same, but content with graph grants: a copy of them, or NULL for all. */
extern GraphSet *access_graphs(Oid role, AclMode mode);

/* These raise unless the graph, NULL for the default, may be changed. */
extern void access_require_graph(Oid role, AclMode mode, const Term *graph);
extern void access_require_among(const GraphSet *writable, const Term *graph);

typedef struct Impersonation
{
	Oid user;
	int security;
	int settings;
} Impersonation;

/* For the store's own SQL, with a safe search_path.  An error reverts too. */
extern Impersonation access_become(Oid role);
extern void access_revert(Impersonation impersonation);

/* Runs a utility command of the store's own with that role's rights. */
extern void access_run_as(Oid role, const char *command);

#endif /* ONTO_ACCESS_H */
