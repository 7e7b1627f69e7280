/*
 * settings.h
 *	  The onto.* configuration parameters.
 */
#ifndef ONTO_SETTINGS_H
#define ONTO_SETTINGS_H

typedef enum CacheMode
{
	CACHE_MODE_OFF,
	CACHE_MODE_EXACT, /* whole results, by their text alone */
	CACHE_MODE_ON
} CacheMode;

typedef enum PatchMode
{
	PATCH_MODE_OFF,
	PATCH_MODE_ON, /* where that is cheaper than computing again */
	PATCH_MODE_ALWAYS
} PatchMode;

typedef enum PolicyId
{
	POLICY_LRU,
	POLICY_LFU,
	POLICY_FIFO,
	POLICY_LIFO,
	POLICY_MRU,
	POLICY_RANDOM,
	POLICY_LIRS,
	POLICY_COST
} PolicyId;

typedef enum Shortcuts
{
	SHORTCUTS_OFF,
	SHORTCUTS_ON,
	SHORTCUTS_ALWAYS /* even where they do not pay, for tests */
} Shortcuts;

#define MAX_BLOCK_CACHE_MB 4095

extern int setting_block_cache_size; /* megabytes */
extern int setting_pack_after;
extern int setting_cache;		  /* a CacheMode */
extern double setting_cache_size; /* bytes */
extern int setting_cache_policy;  /* a PolicyId */
extern int setting_cache_patch;	  /* a PatchMode */
extern bool setting_custom_scan;
extern int setting_shortcuts; /* a Shortcuts */
extern bool setting_implied_successors;
extern bool setting_inference;
extern bool setting_infer_hierarchy;
extern bool setting_union_default_graph;

extern void settings_init(void);

#endif /* ONTO_SETTINGS_H */
