/*
 * init.c
 *	  The library's entry point.
 */
#include "postgres.h"

#include "fmgr.h"

#include "api/replica_role.h"
#include "base/settings.h"
#include "io/remote/endpoint.h"
#include "mapping/column_changes.h"
#include "mapping/row_mapper.h"
#include "owl/schema/schema.h"
#include "owl/world/croaring.h"
#include "store/analyze.h"
#include "store/catalog.h"
#include "store/deferred_quads.h"
#include "store/direct_reads.h"
#include "store/grants.h"
#include "store/own_writes.h"
#include "store/pack/pack_list.h"
#include "store/packing.h"
#include "store/pending.h"
#include "store/term_cache.h"
#include "tuning/labelling/label_table.h"
#include "tuning/prefetch/options.h"
#include "view/custom_node.h"
#include "view/triples/triple_rights.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

void
_PG_init(void)
{
	/* First, since a load that fails is tried again from the start. */
	croaring_init();
	prefetch_options_init();
	endpoint_settings_init();
	settings_init();
	catalog_init();
	grants_init();
	term_cache_init();
	analyze_init();
	pack_list_init();
	packing_init();
	deferred_quads_init();
	own_writes_init();
	direct_reads_init();
	pending_init();
	row_mapper_init();
	column_changes_init();
	replica_role_init();
	triple_rights_init();
	schema_init();
	scan_init();
	labels_init();
}
