/*
 * role_scope.h
 *	  Runs code as a role, with the same settings in every session.
 */
#ifndef ONTO_ROLE_SCOPE_H
#define ONTO_ROLE_SCOPE_H

#include "store/access.h"

/* As access_become(), with every setting fixed that the text of a value heeds.
 */
extern Impersonation role_scope_enter(Oid role);

#endif /* ONTO_ROLE_SCOPE_H */
