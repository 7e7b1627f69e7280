/*
 * integrity.c
 *	  What CHECK constraints and foreign keys would ask of rows that SQL writes.
 *
 * Real ones would slow the writer, whose rows are right by construction, and
 * would fail a restore, which fills the tables in any order.  A null is left to
 * its own constraint.
 */
#include "postgres.h"

#include "access/table.h"
#include "storage/bufmgr.h"
#include "utils/snapmgr.h"

#include "store/access.h"
#include "store/dictionary.h"
#include "store/integrity.h"
#include "store/named_graphs.h"
#include "store/obstacles.h"
#include "store/pack/term_lookup.h"
#include "store/quad_table.h"
#include "store/term_rows.h"
#include "store/versions.h"

static bool
read_id(TupleTableSlot *row, int column, TermId *id)
{
	bool isnull;

	*id = DatumGetUInt32(slot_getattr(row, column + 1, &isnull));
	return !isnull;
}

static bool
is_storable(TermId id)
{
	return id != NO_TERM && !term_id_is_local(id);
}

static void
report_duplicate(TermId id)
{
	ereport(ERROR,
			(errcode(ERRCODE_UNIQUE_VIOLATION),
			 errmsg("the store already has term %d, or its id", (int32) id),
			 errhint("Restore into an empty store.")));
}

static void
require_not_packed(TermId id, const Term *term)
{
	Snapshot latest = latest_snapshot();
	TermLookup *packs =
		term_lookup_open(packs_visible(STORE_TERM_BLOCKS, latest));
	TermId other;
	Slice packed;

	if (term_lookup_id(packs, id, &packed) ||
		term_lookup_term(packs, term, &other, &packed))
		report_duplicate(id);
	term_lookup_close(packs);
	UnregisterSnapshot(latest);
}

void
integrity_require_unused(TermId id)
{
	Snapshot latest = latest_snapshot();
	TermLookup *packs =
		term_lookup_open(packs_visible(STORE_TERM_BLOCKS, latest));
	TermRows rows = {CurrentMemoryContext, latest};
	Slice packed;
	bool own;

	if (term_lookup_id(packs, id, &packed) ||
		term_rows_read(&rows, id, &packed, &own))
		report_duplicate(id);
	term_rows_close(&rows);
	term_lookup_close(packs);
	UnregisterSnapshot(latest);
}

void
integrity_check_term(TupleTableSlot *row, bool if_unique)
{
	TermId id;
	Term term;

	if (!read_id(row, 0, &id) || slot_attisnull(row, 2))
		return;
	term = term_from_datum(row->tts_values[1]);
	if (!is_storable(id) || term_id_kind(id) != term.kind)
		ereport(
			ERROR,
			(errcode(ERRCODE_CHECK_VIOLATION),
			 errmsg("id %d is out of range for term %s", (int32) id,
					term_describe(&term)),
			 errdetail("Each kind of term has the range of its sequence: "
					   "onto.iri_ids, onto.blank_ids or onto.literal_ids.")));
	if (if_unique)
		require_not_packed(id, &term);
}

static bool
fits_position(TermId id, QuadPosition position)
{
	if (!is_storable(id))
		return false;
	if (position == QUAD_PREDICATE)
		return term_id_kind(id) == TERM_IRI;
	return position == QUAD_OBJECT || term_id_kind(id) != TERM_LITERAL;
}

/* False for a null, and for a quad's default graph. */
static bool
read_position(TupleTableSlot *row, QuadPosition first, int position, TermId *id)
{
	return read_id(row, position - (int) first, id) &&
		   (position != QUAD_GRAPH || first == QUAD_GRAPH ||
			*id != DEFAULT_GRAPH);
}

void
integrity_check_kinds(TupleTableSlot *row, QuadPosition first)
{
	TermId id;

	for (int position = first; position < QUAD_WIDTH; position++)
	{
		if (read_position(row, first, position, &id) &&
			!fits_position(id, position))
			ereport(ERROR, (errcode(ERRCODE_CHECK_VIOLATION),
							errmsg("id %d is not that of a possible %s",
								   (int32) id, quad_position_name(position)),
							errhint("Write terms to onto.triples instead.")));
	}
}

void
integrity_keep_references(TupleTableSlot *row, QuadPosition first)
{
	Dictionary *dictionary = dictionary_open();
	TermId id;
	Term term;

	for (int position = first; position < QUAD_WIDTH; position++)
	{
		if (!read_position(row, first, position, &id))
			continue;
		if (!dictionary_try_term(dictionary, id, &term))
			ereport(ERROR, (errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
							errmsg("%s %d is not in onto.terms",
								   quad_position_name(position), (int32) id),
							errhint("Write terms to onto.triples instead.")));
		if (position == QUAD_GRAPH && first != QUAD_GRAPH)
			named_graphs_add(id, term_hash_of(term_digest(&term)));
	}
	dictionary_close(dictionary);
}

/* Among the latest quads of a graph, or of all named ones, or of all. */
static bool
find_quad(TermId graph, bool only_named)
{
	Snapshot latest = latest_snapshot();
	QuadTable *table = quad_table_open(latest);
	Quad quad = {.id[QUAD_GRAPH] = graph};
	QuadScan *scan = quad_scan_begin(
		table, &quad, graph != NO_TERM ? QUAD_BIT(QUAD_GRAPH) : 0);
	bool found = false;

	while (!found && quad_scan_next(scan, &quad))
		found = !only_named || quad.id[QUAD_GRAPH] != DEFAULT_GRAPH;
	quad_table_close(table);
	UnregisterSnapshot(latest);
	return found;
}

void
integrity_require_empty(TupleTableSlot *row, TupleTableSlot *successor)
{
	TermId graph = NO_TERM;
	TermId next;

	if (row != NULL)
		read_id(row, 0, &graph);
	if (successor != NULL && read_id(successor, 0, &next) && next == graph)
		return;
	if (find_quad(graph, true))
		ereport(
			ERROR,
			(errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
			 errmsg("cannot remove a graph that has quads from onto.graphs"),
			 errhint("Remove the quads first, or use SPARQL's DROP GRAPH.")));
}

bool
integrity_quads_exist(void)
{
	return find_quad(NO_TERM, false);
}

bool
integrity_terms_are_used(void)
{
	int graph_count;

	named_graphs_list(SnapshotSelf, &graph_count);
	return graph_count > 0 || integrity_quads_exist();
}

void
integrity_truncate(StoreRelation which)
{
	Relation table = store_table_open(which, AccessShareLock);
	bool is_bare = RelationGetNumberOfBlocks(table) == 0;
	Oid owner = table->rd_rel->relowner;

	table_close(table, NoLock);
	if (!is_bare)
		access_run_as(owner, psprintf("TRUNCATE onto.%s", catalog_name(which)));
}

/* An older snapshot would see deleted rows, and read their ids as new terms. */
void
integrity_remove_old_ids(void)
{
	integrity_truncate(STORE_QUADS);
	integrity_truncate(STORE_GRAPHS);
	if (!catalog_has_packs())
		return;
	integrity_truncate(STORE_QUAD_BLOCKS);
	integrity_truncate(STORE_DELETIONS);
}
