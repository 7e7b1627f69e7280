/*
 * options.c
 *	  The configuration parameters of prefetching.
 */
#include "postgres.h"

#include <limits.h>

#include "utils/guc.h"

#include "tuning/prefetch/candidates.h"
#include "tuning/prefetch/options.h"

int setting_prefetch = PREFETCH_AUTO;
int setting_prefetch_budget = 4;
int setting_access_window = 10000;
char *setting_wordnet_path = NULL;

static const struct config_enum_entry prefetch_modes[] = {
	{"auto", PREFETCH_AUTO, false}, {"on", PREFETCH_ON, false},
	{"off", PREFETCH_OFF, false},	{"true", PREFETCH_ON, true},
	{"false", PREFETCH_OFF, true},	{NULL, 0, false},
};

void
prefetch_options_init(void)
{
	DefineCustomEnumVariable(
		"onto.prefetch",
		"Makes a miss of onto.entity() cache similar entities.",
		"\"auto\" does so once a model has been stored.", &setting_prefetch,
		setting_prefetch, prefetch_modes, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomIntVariable("onto.prefetch_budget",
							"Sets the most entities that one miss prefetches.",
							NULL, &setting_prefetch_budget,
							setting_prefetch_budget, 1, MAX_CANDIDATES,
							PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomIntVariable(
		"onto.access_window",
		"Sets how long a client's accesses count as made together.",
		"Zero keeps them out of the access log.", &setting_access_window,
		setting_access_window, 0, INT_MAX, PGC_USERSET, GUC_UNIT_MS, NULL, NULL,
		NULL);

	DefineCustomStringVariable(
		"onto.wordnet_path", "Sets the directory of WordNet's database files.",
		"Without them, words are compared by their trigrams.",
		&setting_wordnet_path, "/usr/share/wordnet", PGC_SUSET,
		GUC_SUPERUSER_ONLY, NULL, NULL, NULL);
}
