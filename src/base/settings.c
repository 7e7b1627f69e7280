/*
 * settings.c
 *	  The onto.* configuration parameters.
 */
#include "postgres.h"

#include "utils/guc.h"
#include "utils/plancache.h"

#include "base/settings.h"

#define MEGABYTE (1024.0 * 1024.0)

int setting_block_cache_size = 128;
int setting_pack_after = 100000;
int setting_cache = CACHE_MODE_ON;
double setting_cache_size = 256 * MEGABYTE;
int setting_cache_policy = POLICY_COST;
int setting_cache_patch = PATCH_MODE_ON;
bool setting_custom_scan = true;
int setting_shortcuts = SHORTCUTS_ON;
bool setting_implied_successors = true;
bool setting_inference = false;
bool setting_infer_hierarchy = false;
bool setting_union_default_graph = false;

static const struct config_enum_entry cache_modes[] = {
	{"on", CACHE_MODE_ON, false},	 {"exact", CACHE_MODE_EXACT, false},
	{"off", CACHE_MODE_OFF, false},	 {"true", CACHE_MODE_ON, true},
	{"false", CACHE_MODE_OFF, true}, {NULL, 0, false},
};

static const struct config_enum_entry patch_modes[] = {
	{"on", PATCH_MODE_ON, false},	 {"always", PATCH_MODE_ALWAYS, false},
	{"off", PATCH_MODE_OFF, false},	 {"true", PATCH_MODE_ON, true},
	{"false", PATCH_MODE_OFF, true}, {NULL, 0, false},
};

static const struct config_enum_entry cache_policies[] = {
	{"lru", POLICY_LRU, false},
	{"lfu", POLICY_LFU, false},
	{"fifo", POLICY_FIFO, false},
	{"lifo", POLICY_LIFO, false},
	{"mru", POLICY_MRU, false},
	{"random", POLICY_RANDOM, false},
	{"lirs", POLICY_LIRS, false},
	{"cost", POLICY_COST, false},
	{NULL, 0, false},
};

static const struct config_enum_entry shortcut_modes[] = {
	{"on", SHORTCUTS_ON, false},
	{"off", SHORTCUTS_OFF, false},
	{"always", SHORTCUTS_ALWAYS, false},
	{NULL, 0, false},
};

/* So that prepared statements follow the setting too. */
static void
assign_custom_scan(bool value, void *extra)
{
	if (value != setting_custom_scan)
		ResetPlanCache();
}

void
settings_init(void)
{
	DefineCustomIntVariable(
		"onto.block_cache_size",
		"Sets the most shared memory that holds blocks of packs.", NULL,
		&setting_block_cache_size, setting_block_cache_size, 1,
		MAX_BLOCK_CACHE_MB, PGC_SIGHUP, GUC_UNIT_MB, NULL, NULL, NULL);

	DefineCustomIntVariable(
		"onto.pack_after", "Sets how many unpacked quads start a packing.",
		"-1 keeps new quads in rows.", &setting_pack_after, setting_pack_after,
		-1, PG_INT32_MAX, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomEnumVariable(
		"onto.cache", "Sets how this session uses the shared cache.",
		"\"exact\" keeps only whole results, by their text.", &setting_cache,
		setting_cache, cache_modes, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomEnumVariable(
		"onto.cache_patch", "Sets when an outdated cache entry is patched.",
		"\"on\" patches where that is cheaper than computing again.",
		&setting_cache_patch, setting_cache_patch, patch_modes, PGC_USERSET, 0,
		NULL, NULL, NULL);

	/* A real, because an integer of bytes would end at 2 GB. */
	DefineCustomRealVariable(
		"onto.cache_size", "Sets the most memory that the cache may hold.",
		NULL, &setting_cache_size, setting_cache_size, 0, 512 * 1024 * MEGABYTE,
		PGC_SIGHUP, GUC_UNIT_BYTE, NULL, NULL, NULL);

	DefineCustomEnumVariable("onto.cache_policy",
							 "Sets which entry a full cache evicts.", NULL,
							 &setting_cache_policy, setting_cache_policy,
							 cache_policies, PGC_SIGHUP, 0, NULL, NULL, NULL);

	DefineCustomBoolVariable(
		"onto.custom_scan",
		"Enables the custom scan for views and functions in FROM.",
		"When it is off, they are read by a function scan.",
		&setting_custom_scan, true, PGC_USERSET, GUC_EXPLAIN, NULL,
		assign_custom_scan, NULL);

	DefineCustomEnumVariable(
		"onto.shortcuts", "Sets when SPARQL plans take shortcuts.",
		"\"always\" takes them even where they do not pay, for testing.",
		&setting_shortcuts, setting_shortcuts, shortcut_modes, PGC_USERSET, 0,
		NULL, NULL, NULL);

	DefineCustomBoolVariable(
		"onto.inference",
		"Lets SPARQL see entailed class and property assertions.", NULL,
		&setting_inference, false, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomBoolVariable(
		"onto.infer_hierarchy",
		"Lets inference in SPARQL extend to the RDFS vocabulary.",
		"It has an effect only while onto.inference is on.",
		&setting_infer_hierarchy, false, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomBoolVariable(
		"onto.implied_successors",
		"Lets class expressions count the successors that axioms imply.", NULL,
		&setting_implied_successors, true, PGC_USERSET, 0, NULL, NULL, NULL);

	DefineCustomBoolVariable(
		"onto.union_default_graph",
		"Makes queries read all graphs as the default graph.", NULL,
		&setting_union_default_graph, false, PGC_USERSET, 0, NULL, NULL, NULL);

	MarkGUCPrefixReserved("onto");
}
