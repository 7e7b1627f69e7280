/*
 * catalog.c
 *	  Finds the relations of this database's installation of the extension.
 *
 * They are looked up by name, so that no OID is stored, and remembered until
 * the relation cache says that one of them has changed.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "commands/extension.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"

#include "store/catalog.h"

static const char *const relation_names[STORE_RELATION_COUNT] = {
	[STORE_TRIPLES] = "triples",
	[STORE_QUADS] = "quads",
	[STORE_QUADS_SPOG] = "quads_spog",
	[STORE_QUADS_POSG] = "quads_posg",
	[STORE_QUADS_OSPG] = "quads_ospg",
	[STORE_QUADS_GPOS] = "quads_gpos",
	[STORE_TERMS] = "terms",
	[STORE_TERMS_BY_ID] = "terms_pkey",
	[STORE_TERMS_BY_DIGEST] = "terms_digest",
	[STORE_TERMS_BY_TEXT] = "terms_term",
	[STORE_IRI_IDS] = "iri_ids",
	[STORE_BLANK_IDS] = "blank_ids",
	[STORE_LITERAL_IDS] = "literal_ids",
	[STORE_GRAPHS] = "graphs",
	[STORE_GRAPHS_BY_ID] = "graphs_pkey",
	[STORE_PREFIXES] = "prefixes",
	[STORE_PREFIXES_BY_NAME] = "prefixes_pkey",
	[STORE_SUPPORTS] = "mapped_quads",
	[STORE_SUPPORTS_BY_QUAD] = "mapped_quads_pkey",
	[STORE_SUPPORTS_BY_SOURCE] = "mapped_quads_source",
	[STORE_LOG] = "change_log",
	[STORE_LOG_BY_XID] = "change_log_pkey",
	[STORE_LOG_SERIALS] = "change_log_serials",
};

static Oid relation_oids[STORE_RELATION_COUNT];
static uint64 generation = 1;
static uint64 resolved_generation = 0;

static void
forget_relation(Datum argument, Oid relid)
{
	bool is_ours = !OidIsValid(relid);

	for (int i = 0; i < STORE_RELATION_COUNT; i++)
		is_ours |= relation_oids[i] == relid;
	if (is_ours)
		generation++;
}

void
catalog_init(void)
{
	CacheRegisterRelcacheCallback(forget_relation, (Datum) 0);
}

/* Returns the name of what is missing, or NULL. */
static const char *
resolve_relations(void)
{
	uint64 started_in = generation;
	Oid schema = get_namespace_oid("onto", true);
	Oid extension;

	for (int i = 0; i < STORE_RELATION_COUNT; i++)
	{
		relation_oids[i] = get_relname_relid(relation_names[i], schema);
		if (!OidIsValid(relation_oids[i]))
			return relation_names[i];
	}

	/* The tables are read without checks, so refuse a look-alike schema. */
	extension = get_extension_oid("ontocache", true);
	if (!OidIsValid(extension) ||
		getExtensionOfObject(RelationRelationId, relation_oids[STORE_QUADS]) !=
			extension)
		return relation_names[STORE_QUADS];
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
	if (resolved_generation != generation && resolve_relations() != NULL)
		return false;
	return relation_oids[relation] == relid;
}

Oid
catalog_oid(StoreRelation relation)
{
	if (unlikely(resolved_generation != generation))
	{
		const char *missing = resolve_relations();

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

uint64
catalog_generation(void)
{
	return generation;
}
