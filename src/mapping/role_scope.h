/*
 * role_scope.h
 *	  Runs code as a role, with the same settings in every session.
 */
#ifndef ONTO_ROLE_SCOPE_H
#define ONTO_ROLE_SCOPE_H

typedef struct RoleScope
{
	Oid user;
	int security;
	int settings;
} RoleScope;

/* As a restricted operation.  An error needs no leaving. */
extern RoleScope role_scope_enter(Oid role);
extern void role_scope_leave(RoleScope scope);

#endif /* ONTO_ROLE_SCOPE_H */
