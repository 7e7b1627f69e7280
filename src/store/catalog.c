/*
 * catalog.c
 *	  Finds the relations of this database's installation of the extension.
 *
 * They are looked up by name, so that no OID is stored, and remembered until
 * the relation cache says that one of them has changed.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "commands/extension.h"
#include "nodes/makefuncs.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "store/catalog.h"

static const char *const relation_names[STORE_RELATION_COUNT] = {
	[STORE_TRIPLES] = "triples",
	[STORE_QUADS] = "quads",
	[STORE_TERMS] = "terms",
	[STORE_IRI_IDS] = "iri_ids",
	[STORE_BLANK_IDS] = "blank_ids",
	[STORE_LITERAL_IDS] = "literal_ids",
	[STORE_GRAPHS] = "graphs",
	[STORE_PREFIXES] = "prefixes",
	[STORE_SUPPORTS] = "mapped_quads",
	[STORE_LOG] = "change_log",
	[STORE_LOG_SERIALS] = "change_log_serials",
	[STORE_QUAD_BLOCKS] = "quad_blocks",
	[STORE_TERM_BLOCKS] = "term_blocks",
	[STORE_DELETIONS] = "deleted_quads",
	[STORE_COUNT_BLOCKS] = "mapped_blocks",
	[STORE_GRANTS] = "graph_grants",
	[STORE_TEXT_DEFINITIONS] = "text_definitions",
	[STORE_TEXT_WORDS] = "text_words",
	[STORE_TRIPLE_SCAN] = "triple_scan",
	[STORE_STORAGE] = "storage",
};

static Oid relation_oids[STORE_RELATION_COUNT];
static uint32 schema_hash;
static uint64 generation = 1;
static uint64 resolved_generation = 0;

static bool
is_listed(Oid relid)
{
	for (int i = 0; i < STORE_RELATION_COUNT; i++)
	{
		if (relation_oids[i] == relid)
			return true;
	}
	return false;
}

static void
forget_relation(Datum argument, Oid relid)
{
	if (!OidIsValid(relid) || is_listed(relid))
		generation++;
}

static void
forget_schema(Datum argument, int cache, uint32 hash)
{
	if (hash == 0 || hash == schema_hash)
		generation++;
}

void
catalog_init(void)
{
	CacheRegisterRelcacheCallback(forget_relation, (Datum) 0);
	CacheRegisterSyscacheCallback(NAMESPACEOID, forget_schema, (Datum) 0);
}

/*
 * The update creates this function after the relations.  It also announces a
 * change of onto.quads, so that we look again.
 */
static bool
is_updated(Oid schema)
{
	return SearchSysCacheExists3(
		PROCNAMEARGSNSP, CStringGetDatum("guard_packs"),
		PointerGetDatum(buildoidvector(NULL, 0)), ObjectIdGetDatum(schema));
}

const char *
catalog_missing(void)
{
	uint64 started_in = generation;
	Oid schema;
	Oid extension;
	int count;

	if (resolved_generation == generation)
		return NULL;
	schema = get_namespace_oid("onto", true);
	schema_hash = GetSysCacheHashValue1(NAMESPACEOID, ObjectIdGetDatum(schema));
	extension = get_extension_oid("ontocache", true);
	count = is_updated(schema) ? STORE_RELATION_COUNT : STORE_QUAD_BLOCKS;
	for (int i = count; i < STORE_RELATION_COUNT; i++)
		relation_oids[i] = InvalidOid;
	for (int i = 0; i < count; i++)
	{
		relation_oids[i] = get_relname_relid(relation_names[i], schema);

		/* The tables are read without checks, so refuse a look-alike. */
		if (!OidIsValid(extension) ||
			getExtensionOfObject(RelationRelationId, relation_oids[i]) !=
				extension)
			return relation_names[i];
	}
	resolved_generation = started_in;
	return NULL;
}

bool
catalog_exists(void)
{
	return resolved_generation == generation ||
		   OidIsValid(get_extension_oid("ontocache", true));
}

bool
catalog_is(Oid relid, StoreRelation relation)
{
	return catalog_missing() == NULL && relation_oids[relation] == relid;
}

bool
catalog_has(Oid relid)
{
	return catalog_missing() == NULL && is_listed(relid);
}

Oid
catalog_oid(StoreRelation relation)
{
	if (unlikely(resolved_generation != generation))
	{
		const char *missing = catalog_missing();

		if (missing != NULL)
			ereport(ERROR,
					(errcode(ERRCODE_UNDEFINED_TABLE),
					 errmsg("relation \"onto.%s\" of extension \"ontocache\" "
							"does not exist",
							missing),
					 errhint("The extension's schema and relations must keep "
							 "their names.")));
	}
	return relation_oids[relation];
}

bool
catalog_has_packs(void)
{
	return OidIsValid(catalog_oid(STORE_QUAD_BLOCKS));
}

Oid
catalog_owner(StoreRelation relation)
{
	Relation table = table_open(catalog_oid(relation), AccessShareLock);
	Oid owner = table->rd_rel->relowner;

	table_close(table, NoLock);
	return owner;
}

const char *
catalog_name(StoreRelation relation)
{
	return relation_names[relation];
}

Relation
catalog_open_table(const char *name)
{
	Relation table =
		table_openrv(makeRangeVar("onto", pstrdup(name), -1), AccessShareLock);

	if (table->rd_rel->relkind != RELKIND_RELATION ||
		table->rd_tableam != GetHeapamTableAmRoutine())
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"onto.%s\" is not an ordinary table", name)));
	return table;
}

uint64
catalog_generation(void)
{
	return generation;
}
