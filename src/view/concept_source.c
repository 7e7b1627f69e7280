/*
 * concept_source.c
 *	  The instances of a class expression, for a scan.
 *
 * The expression's own entry is a bitmap, in which keys are looked up.  Turning
 * many ids into text costs more than the rest of a scan, so a long listing is
 * cached too, as a note.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "concept/retrieve/evaluate.h"
#include "convert/convert.h"
#include "owl/schema/individuals.h"
#include "sparql/answer/result_table.h"
#include "view/source.h"

#define MIN_LISTED_ROWS 256

typedef struct ConceptSource
{
	Source base;

	World *world; /* or NULL */
	const Bitmap *members;
	const struct Dependencies *reads; /* behind the members */
	const char *listing;			  /* or NULL */

	/* One pass. */
	const TermId *ids; /* NULL if the listing or the count will do */
	int64 count;
	int64 position;
	TableBuilder *builder; /* of the listing; or NULL */
} ConceptSource;

static void
concept_close(Source *base)
{
	ConceptSource *self = (ConceptSource *) base;

	if (self->world != NULL)
	{
		GraphReader *reader = self->world->reader;

		world_close(self->world);
		graph_close(reader);
	}
	self->world = NULL;
	self->listing = NULL;
	MemoryContextReset(base->context);
}

/* Only a call of onto.view_rows that was written by hand can fail this. */
static void
check_columns(TupleDesc columns)
{
	if (columns->natts != 1 || TupleDescAttr(columns, 0)->atttypid != TEXTOID)
		ereport(ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("a class expression gives one column, of type text")));
}

static void
retrieve(ConceptSource *self)
{
	const Request *request = self->base.request;
	MemoryContext caller = MemoryContextSwitchTo(self->base.context);
	World *world = world_open(graph_open_with(&request->options));
	bool is_hit;

	check_columns(self->base.layout->columns);
	self->world = world;
	MemoryContextSwitchTo(world->context);
	is_hit =
		self->base.tally != NULL && concept_is_cached(world, request->text);
	memo_begin(world->reader);
	self->members =
		extent_members(world, concept_retrieve(world, request->text));
	self->reads = memo_keep(world->reader);
	memo_abandon(world->reader);
	source_count(&self->base, world->reader, is_hit);
	MemoryContextSwitchTo(caller);
}

static void
list_ids(ConceptSource *self, const Bitmap *set)
{
	int64 with_blank_nodes;

	self->count = bitmap_count_iris(set);
	self->ids = bitmap_to_array(set, &with_blank_nodes);
}

static void
look_up(ConceptSource *self, const Key *key)
{
	Bitmap *found = bitmap_create();
	ListCell *cell;

	foreach (cell, key_candidates(key, NULL))
	{
		TermId id = graph_term_id(self->world->reader, lfirst(cell));

		CHECK_FOR_INTERRUPTS();
		if (bitmap_contains(self->members, id))
			bitmap_add(found, id);
	}
	list_ids(self, found);
	if (self->base.tally != NULL)
		self->base.tally->indexed++;
}

static Slice
listing_key(const ConceptSource *self)
{
	return slice_from_cstring(
		psprintf("instances of %.*s", SLICE_ARGS(self->base.request->text)));
}

static void
list_all(ConceptSource *self)
{
	GraphReader *reader = self->world->reader;
	bool is_listed;
	Memo memo;

	self->ids = NULL;
	self->count = bitmap_count_iris(self->members);
	if (self->base.layout->used == NIL || self->listing != NULL)
		return;
	is_listed =
		self->world->mode == CACHE_MODE_ON && self->count >= MIN_LISTED_ROWS;
	if (is_listed && memo_recall(reader, ENTRY_NOTE, listing_key(self), &memo))
	{
		self->listing = memo.data;
		return;
	}
	list_ids(self, self->members);
	if (is_listed)
		self->builder = table_builder_create(memo_size_limit(reader));
}

static void
concept_begin(Source *base, List *keys)
{
	ConceptSource *self = (ConceptSource *) base;
	ListCell *cell;

	if (self->world == NULL)
		retrieve(self);
	self->position = 0;
	self->builder = NULL;
	foreach (cell, keys)
	{
		if (key_spells_terms(lfirst(cell)))
		{
			look_up(self, lfirst(cell));
			return;
		}
	}
	list_all(self);
}

static void
store_listing(ConceptSource *self)
{
	GraphReader *reader = self->world->reader;
	StringInfoData bytes;

	initStringInfo(&bytes);
	table_builder_write(self->builder, &bytes);
	memo_begin(reader);
	memo_replay(reader, self->reads);
	memo_store(reader, ENTRY_NOTE, listing_key(self), bytes.data, bytes.len,
			   self->count);
}

static Term
current_term(ConceptSource *self)
{
	TermId id;
	Term term;

	if (self->ids == NULL)
	{
		result_table_cell(self->listing, self->position, &term);
		return term;
	}
	id = self->ids[self->position];
	term = graph_term(self->world->reader, id);
	if (self->builder != NULL && !table_builder_add(self->builder, id, &term))
	{
		table_builder_free(self->builder);
		self->builder = NULL;
	}
	return term;
}

static const text *
current_iri(ConceptSource *self)
{
	const text *listed = self->ids == NULL
							 ? result_table_text(self->listing, self->position)
							 : NULL;

	return listed != NULL ? listed : convert_to_text(current_term(self).text);
}

static bool
concept_next(Source *base, Datum *values, bool *nulls)
{
	ConceptSource *self = (ConceptSource *) base;

	CHECK_FOR_INTERRUPTS();
	if (self->position == self->count)
	{
		if (self->builder != NULL)
			store_listing(self);
		if (!base->repeats)
			concept_close(base);
		return false;
	}
	if (base->layout->used != NIL)
	{
		values[0] = PointerGetDatum(current_iri(self));
		nulls[0] = false;
	}
	self->position++;
	return true;
}

Source *
concept_source_create(void)
{
	ConceptSource *self = palloc0(sizeof(ConceptSource));

	self->base.begin = concept_begin;
	self->base.next = concept_next;
	self->base.close = concept_close;
	return &self->base;
}
