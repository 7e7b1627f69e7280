/*
 * grants.h
 *	  What a role may do: to the whole store, or to the graphs it was granted.
 *
 * A privilege on onto.triples is a right to the whole store.  But the executor
 * asks for that privilege of a role with graph grants too.  Such a role gets it
 * from the role onto_grantor, as a "ticket": a privilege with that grantor lets
 * a statement start, and gives no right by itself.
 */
#ifndef ONTO_GRANTS_H
#define ONTO_GRANTS_H

#include "utils/acl.h"

#include "store/graph_set.h"

#define GRANTOR_NAME "onto_grantor"

#define ACL_WRITE_ROWS (ACL_INSERT | ACL_UPDATE | ACL_DELETE)

typedef struct Rights
{
	Oid role;
	AclMode whole; /* its privileges on onto.triples, tickets aside */

	/* Here NULL means none. */
	const GraphSet *readable;
	const GraphSet *writable;
} Rights;

extern void grants_init(void);

/* As of now, whatever the snapshot.  Valid until the next call. */
extern const Rights *grants_of(Oid role);

/* If there is no such role, InvalidOid or an error. */
extern Oid grants_grantor(void);
extern Oid grants_require_grantor(void);

/* Copies of the AclItems of a relation, as a List. */
extern List *grants_acl_items(Oid relation);

/* The tickets on onto.triples that name the grantee, or anybody for NULL. */
extern AclMode grants_tickets(const Oid *grantee);

#endif /* ONTO_GRANTS_H */
