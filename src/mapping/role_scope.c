/*
 * role_scope.c
 *	  Runs code as a role, with the same settings in every session.
 */
#include "postgres.h"

#include "utils/guc.h"

#include "mapping/role_scope.h"

static const char *const fixed_settings[][2] = {
	{"bytea_output", "hex"},	 {"DateStyle", "ISO, MDY"},
	{"extra_float_digits", "1"}, {"IntervalStyle", "postgres"},
	{"lc_monetary", "C"},		 {"TimeZone", "UTC"},
};

Impersonation
role_scope_enter(Oid role)
{
	Impersonation scope = access_become(role);

	for (size_t i = 0; i < lengthof(fixed_settings); i++)
	{
		const char *name = fixed_settings[i][0];

		if (strcmp(GetConfigOption(name, false, false), fixed_settings[i][1]) !=
			0)
			set_config_option(name, fixed_settings[i][1], PGC_USERSET,
							  PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	}
	return scope;
}
