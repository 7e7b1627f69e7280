/*
 * access.h
 *	  Privilege checks, which direct reads and writes would otherwise skip.
 */
#ifndef ONTO_ACCESS_H
#define ONTO_ACCESS_H

#include "utils/acl.h"

/*
 * Raises an error unless the current user holds ACL_SELECT, ACL_INSERT,
 * ACL_UPDATE or ACL_DELETE on onto.triples, and is subject to no row security.
 * The last three also need a transaction that can write.
 */
extern void access_require(AclMode mode);
extern void access_require_of(Oid role, AclMode mode);
extern void access_require_writable(void);

/* Runs a utility command of the store's own with that role's rights. */
extern void access_run_as(Oid role, const char *command);

#endif /* ONTO_ACCESS_H */
