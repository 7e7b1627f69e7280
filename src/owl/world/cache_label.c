/*
 * cache_label.c
 *	  Lets a higher layer say which named classes the cache should keep.
 */
#include "postgres.h"

#include "owl/world/cache_label.h"

const LabelSource *label_source = NULL;

static bool
labels_exist(void)
{
	return label_source != NULL && label_source->has_labels();
}

CacheLabel
label_of_entry(EntryKind kind, Slice key)
{
	return label_applies(kind, key) && labels_exist()
			   ? label_source->label_of(key)
			   : LABEL_NONE;
}

CacheLabel
label_of_class(World *world, TermId class)
{
	Slice key;
	CacheLabel label;

	if (!labels_exist())
		return LABEL_NONE;
	key = world_key(world, "", class);
	label = label_source->label_of(key);
	pfree(unconstify(char *, key.data));
	return label;
}
