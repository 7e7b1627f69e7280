/*
 * replica_role.h
 *	  Writes to onto.triples under session_replication_role = replica.
 */
#ifndef ONTO_REPLICA_ROLE_H
#define ONTO_REPLICA_ROLE_H

extern void replica_role_init(void);

#endif /* ONTO_REPLICA_ROLE_H */
