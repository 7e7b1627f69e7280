/*
 * role_scope.c
 *	  Runs code as a role, with the same settings in every session.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/guc.h"

#include "mapping/role_scope.h"

static const char *const fixed_settings[][2] = {
	{"bytea_output", "hex"},	 {"DateStyle", "ISO, MDY"},
	{"extra_float_digits", "1"}, {"IntervalStyle", "postgres"},
	{"lc_monetary", "C"},		 {"search_path", "pg_catalog, pg_temp"},
	{"TimeZone", "UTC"},
};

RoleScope
role_scope_enter(Oid role)
{
	RoleScope scope = {.settings = NewGUCNestLevel()};

	for (size_t i = 0; i < lengthof(fixed_settings); i++)
	{
		const char *name = fixed_settings[i][0];

		if (strcmp(GetConfigOption(name, false, false), fixed_settings[i][1]) !=
			0)
			set_config_option(name, fixed_settings[i][1], PGC_USERSET,
							  PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	}
	GetUserIdAndSecContext(&scope.user, &scope.security);
	SetUserIdAndSecContext(role, scope.security | SECURITY_LOCAL_USERID_CHANGE |
									 SECURITY_RESTRICTED_OPERATION);
	return scope;
}

void
role_scope_leave(RoleScope scope)
{
	AtEOXact_GUC(false, scope.settings);
	SetUserIdAndSecContext(scope.user, scope.security);
}
