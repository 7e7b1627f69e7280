/*
 * jsonld.c
 *	  Reads JSON-LD 1.1.
 *
 * The specification expands a document, maps its nodes and then makes triples
 * of the map.  Here the triples are made in one walk, with neither in between:
 * each value is handed a slot, which tells what becomes of its term.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/jsonld/context_cache.h"
#include "io/jsonld/jsonld.h"
#include "io/jsonld/jsonld_terms.h"
#include "rdf/vocabulary.h"

typedef enum SlotKind
{
	SLOT_FREE, /* in a graph, and the value of no property */
	SLOT_INCLUDED,
	SLOT_OBJECT,
	SLOT_SUBJECT, /* of a reverse property */
	SLOT_LIST
} SlotKind;

typedef struct Slot
{
	SlotKind kind;
	LdReader *reader;
	const ReadTerm *graph;
	const LdEntry *property;
	const JsonValue *map_key; /* the member of the property's map, or NULL */

	/* The rest of the triple; for a list, of the one that leads to it. */
	ReadTerm node;
	ReadTerm predicate;

	/* For a list.  Its cell is a number, since terms go with their item. */
	struct Slot *owner;
	uint64 last_cell; /* 0 while it is empty */
} Slot;

static void read_value(Slot *slot, const LdContext *context,
					   const JsonValue *value);
static void read_item(Slot *slot, const LdItem *item);
static void read_entries(const Slot *slot, ReadTerm node, const LdItem *item,
						 bool is_reversed);

static void
add_triple(const Slot *slot, ReadTerm subject, ReadTerm predicate,
		   ReadTerm object)
{
	if (ld_is_term(subject) && ld_is_term(predicate) && ld_is_term(object) &&
		(slot->graph == NULL || ld_is_term(*slot->graph)))
		document_add(slot->reader->document, subject, predicate, object,
					 slot->graph);
}

static ReadTerm
new_blank(LdReader *reader)
{
	return document_numbered_blank(reader->document, ++reader->blanks_made);
}

/* A list shares the fate of the triple that leads to it. */
static ReadTerm
list_cell(const Slot *list, uint64 number)
{
	ReadTerm cell = document_numbered_blank(list->reader->document, number);

	if (Max(list->node.fate, list->predicate.fate) == FATE_SKIPPED)
		cell.fate = FATE_SKIPPED;
	return ld_is_term(list->node) && ld_is_term(list->predicate) ? cell
																 : LD_NO_TERM;
}

static void fill(Slot *slot, ReadTerm term);

static void
continue_list(const Slot *list, ReadTerm rest)
{
	if (list->last_cell == 0)
		fill(list->owner, rest);
	else
		add_triple(list, list_cell(list, list->last_cell),
				   KNOWN_IRI(RDF_NS "rest"), rest);
}

static void
fill(Slot *slot, ReadTerm term)
{
	if (slot->kind == SLOT_OBJECT)
		add_triple(slot, slot->node, slot->predicate, term);
	else if (slot->kind == SLOT_SUBJECT)
		add_triple(slot, term, slot->predicate, slot->node);
	else if (slot->kind == SLOT_LIST)
	{
		uint64 number = ++slot->reader->blanks_made;
		ReadTerm cell = list_cell(slot, number);

		check_stack_depth();
		continue_list(slot, cell);
		add_triple(slot, cell, KNOWN_IRI(RDF_NS "first"), term);
		slot->last_cell = number;
	}
}

/* False, after saying so, if the slot takes only nodes. */
static bool
takes_values(const Slot *slot, const JsonValue *value)
{
	if (slot->kind == SLOT_SUBJECT)
		return ld_reject(slot->reader, value,
						 "invalid reverse property value: it must be a node");
	if (slot->kind == SLOT_INCLUDED)
		return ld_reject(slot->reader, value,
						 "invalid @included value: it must be a node");
	if (slot->kind == SLOT_FREE)
		ld_note_loss(slot->reader, LOSS_VALUE, value->offset, SLICE(""));
	return slot->kind != SLOT_FREE;
}

/* The items of an array, or else the one value. */
static void
read_each(Slot *slot, const LdContext *context, const JsonValue *values)
{
	JsonCursor cursor = json_items(values);
	bool is_long = json_has_rest(values);
	const JsonValue *value;

	if (is_long)
		ld_cache_open(slot->reader);
	while ((value = json_next_item(&cursor)) != NULL)
	{
		read_value(slot, context, value);
		if (is_long)
			ld_cache_trim(slot->reader);
	}
	if (is_long)
		ld_cache_close(slot->reader);
}

static Slot
begin_list(Slot *owner)
{
	return (Slot){SLOT_LIST,		   owner->reader,
				  owner->graph,		   owner->property,
				  .node = owner->node, .predicate = owner->predicate,
				  .owner = owner};
}

static void
end_list(const Slot *list)
{
	continue_list(list, KNOWN_IRI(RDF_NS "nil"));
}

static void
read_list(Slot *slot, const LdContext *context, const JsonValue *values)
{
	Slot list = begin_list(slot);

	if (!takes_values(slot, values))
		return;
	read_each(&list, context, values);
	end_list(&list);
}

static void
read_value(Slot *slot, const LdContext *context, const JsonValue *value)
{
	LdItem item;

	check_stack_depth();
	if (value->kind != JSON_IS_ARRAY)
	{
		item = ld_item(context, slot->property, value, slot->map_key != NULL);
		read_item(slot, &item);
	}
	else if (slot->kind == SLOT_LIST)
		read_list(slot, context, value);
	else
		read_each(slot, context, value);
}

/* For a slot in a map: whether it is of that kind, and the key is not @none. */
static bool
is_keyed_by(const Slot *slot, LdKeyword container)
{
	return ld_has_container(slot->property->term, container) &&
		   ld_context_keyword(slot->property->context, slot->map_key->key) !=
			   AT_NONE;
}

static bool
is_keyed_by_property(const Slot *slot)
{
	return is_keyed_by(slot, AT_INDEX) && slot->property->term->index != NULL;
}

static ReadTerm
resource_of_key(const Slot *slot, LdRelativeTo relative_to)
{
	return ld_resource(slot->property->context, slot->map_key->key, relative_to,
					   json_key_offset(slot->map_key));
}

/* The key of an index map, as the value of the property that its term names. */
static void
add_index_property(const Slot *slot, ReadTerm node)
{
	const LdContext *context = slot->property->context;
	JsonValue key = {JSON_IS_STRING, .offset = json_key_offset(slot->map_key),
					 .key = slot->property->term->index->text,
					 .text = slot->map_key->key};
	LdEntry index = {&key, context, ld_context_term(context, key.key),
					 .iri = ld_expand(context, key.key, TO_VOCABULARY)};
	LdItem item = ld_item(context, &index, &key, true);

	if (item.kind != ITEM_NOTHING && index.iri.data != NULL)
		add_triple(slot, node, ld_predicate(&index), ld_item_term(&item));
}

/* Puts a node in the slot, with what the key of a map says of it. */
static ReadTerm
place_node(Slot *slot, ReadTerm node)
{
	fill(slot, node);
	if (slot->map_key == NULL)
		return node;
	if (is_keyed_by(slot, AT_TYPE))
		add_triple(slot, node, KNOWN_IRI(RDF_NS "type"),
				   resource_of_key(slot, TO_EITHER));
	else if (is_keyed_by_property(slot))
		add_index_property(slot, node);
	return node;
}

static ReadTerm
unnamed_node(const Slot *slot)
{
	return slot->map_key != NULL && is_keyed_by(slot, AT_ID)
			   ? resource_of_key(slot, TO_BASE)
			   : new_blank(slot->reader);
}

static void
read_node(Slot *slot, const LdItem *item)
{
	const LdEntry *id = ld_item_entry(item, AT_ID);
	ReadTerm node;

	/* Its name is then in no triple, and need not be sound. */
	if (slot->property == NULL && ld_item_has_only(item, AT_BIT(AT_ID)))
		return;
	node = id != NULL ? ld_resource(id->context, id->value->text, TO_BASE,
									id->value->offset)
					  : unnamed_node(slot);
	read_entries(slot, place_node(slot, node), item, false);
}

static void
read_literal(Slot *slot, const LdItem *item)
{
	if (slot->map_key != NULL && is_keyed_by_property(slot))
		ld_reject(slot->reader, item->json,
				  "invalid value object: only a node can be indexed by a "
				  "property");
	else if (takes_values(slot, item->json))
		fill(slot, ld_item_term(item));
}

/* False, after saying so, if the load is confined to another graph. */
static bool
may_enter_graph(LdReader *reader, ReadTerm name, const JsonValue *value)
{
	const Document *document = reader->document;

	return document->format != FORMAT_JSONLD_GRAPH ||
		   (document->graph != NULL &&
			term_equal(&name.term, document->graph)) ||
		   ld_reject(reader, value,
					 "the document is for one graph, but names another");
}

/* Whether the property's container makes a graph of the item. */
static bool
needs_own_graph(const Slot *slot, const LdItem *item)
{
	const LdTerm *term = slot->property != NULL ? slot->property->term : NULL;

	if (!ld_has_container(term, AT_GRAPH) || slot->kind == SLOT_LIST)
		return false;
	if (!ld_has_container(term, AT_ID) && !ld_has_container(term, AT_INDEX))
		return true;
	return slot->map_key != NULL &&
		   !((item->present & AT_BIT(AT_GRAPH)) &&
			 ld_item_has_only(item, AT_BIT(AT_GRAPH) | AT_BIT(AT_ID) |
										AT_BIT(AT_INDEX)));
}

static void
read_in_own_graph(Slot *slot, const LdItem *item)
{
	ReadTerm name = unnamed_node(slot);

	if (!may_enter_graph(slot->reader, name, item->json))
		return;
	place_node(slot, name);
	read_item(&(Slot){SLOT_FREE, slot->reader, &name}, item);
}

/* The @list or @set of such an object. */
static const LdEntry *
collection_of(const LdItem *item)
{
	return ld_item_entry(item, item->kind == ITEM_LIST ? AT_LIST : AT_SET);
}

static void
read_item(Slot *slot, const LdItem *item)
{
	if (item->kind == ITEM_NOTHING)
		return;
	if (item->kind == ITEM_SET)
		read_value(slot, collection_of(item)->context,
				   collection_of(item)->value);
	else if (needs_own_graph(slot, item))
		read_in_own_graph(slot, item);
	else if (item->kind == ITEM_NODE)
		read_node(slot, item);
	else if (item->kind == ITEM_REFERENCE)
		place_node(slot, ld_item_term(item));
	else if (item->kind == ITEM_LIST)
		read_list(slot, collection_of(item)->context,
				  collection_of(item)->value);
	else
		read_literal(slot, item);
}

static void
read_language_map(Slot *slot)
{
	json_foreach (member, slot->property->value)
	{
		JsonCursor cursor = json_items(member);
		const JsonValue *value;

		while ((value = json_next_item(&cursor)) != NULL)
		{
			if (value->kind == JSON_IS_STRING)
				fill(slot, ld_mapped_string(slot->property, member, value));
			else if (value->kind != JSON_IS_NULL)
				ld_reject(slot->reader, value,
						  "invalid language map value: it must be a string");
		}
	}
}

/* A map by index, by @id or by @type. */
static void
read_map(Slot *slot)
{
	const LdEntry *property = slot->property;
	bool is_by_type = ld_has_container(property->term, AT_TYPE);
	const LdContext *outer = is_by_type && property->context->previous != NULL
								 ? property->context->previous
								 : property->context;

	json_foreach (member, property->value)
	{
		const LdContext *context = ld_apply_scope(
			outer, is_by_type ? ld_context_term(outer, member->key) : NULL,
			SCOPE_MAP_KEY);

		slot->map_key = member;
		if (context != NULL)
			read_each(slot, context, member);
	}
}

/* The one value of a property whose container is a list. */
static void
read_item_as_list(Slot *slot, const LdItem *item)
{
	Slot list = begin_list(slot);

	if (item->kind == ITEM_LIST || item->kind == ITEM_SET)
		read_list(slot, collection_of(item)->context,
				  collection_of(item)->value);
	else if (item->kind != ITEM_NOTHING && takes_values(slot, item->json))
	{
		read_item(&list, item);
		end_list(&list);
	}
}

/* For a value that is no map, nor an array but as JSON. */
static void
read_single(Slot *slot)
{
	const LdEntry *property = slot->property;
	LdItem item =
		ld_type_keyword(property->term) == AT_JSON
			? (LdItem){ITEM_JSON, property->value, property->context}
			: ld_item(property->context, property, property->value, false);

	if (ld_has_container(property->term, AT_LIST))
		read_item_as_list(slot, &item);
	else
		read_item(slot, &item);
}

static void
read_property(Slot *slot)
{
	const LdEntry *property = slot->property;
	const LdTerm *term = property->term;
	JsonKind kind =
		ld_type_keyword(term) == AT_JSON ? JSON_IS_NULL : property->value->kind;

	if (kind == JSON_IS_ARRAY && ld_has_container(term, AT_LIST))
		read_list(slot, property->context, property->value);
	else if (kind == JSON_IS_ARRAY)
		read_each(slot, property->context, property->value);
	else if (kind == JSON_IS_OBJECT && ld_has_container(term, AT_LANGUAGE))
	{
		if (takes_values(slot, property->value))
			read_language_map(slot);
	}
	else if (kind == JSON_IS_OBJECT &&
			 (ld_has_container(term, AT_INDEX) ||
			  ld_has_container(term, AT_ID) || ld_has_container(term, AT_TYPE)))
		read_map(slot);
	else
		read_single(slot);
}

static void
read_types(const Slot *slot, ReadTerm node, const LdContext *context,
		   const JsonValue *types)
{
	JsonCursor cursor = json_items(types);
	const JsonValue *type;

	while ((type = json_next_item(&cursor)) != NULL)
		add_triple(slot, node, KNOWN_IRI(RDF_NS "type"),
				   ld_resource(context, type->text, TO_EITHER, type->offset));
}

static void
read_graph(LdReader *reader, ReadTerm name, const LdEntry *entry)
{
	const JsonValue *nodes = entry->value;

	if (!may_enter_graph(reader, name, nodes))
		return;
	if (nodes->kind == JSON_IS_ARRAY && nodes->first == NULL &&
		ld_is_term(name))
		document_add_graph(reader->document, name);
	read_each(&(Slot){SLOT_FREE, reader, &name}, entry->context, nodes);
}

static void
read_reverse_map(const Slot *slot, ReadTerm node, const LdEntry *entry)
{
	LdItem map = ld_item(entry->context, NULL, entry->value, false);

	if (map.kind == ITEM_NOTHING)
		return;
	if (ld_item_has_only(&map, AT_BIT(AT_NOTHING)))
		read_entries(slot, node, &map, true);
	else
		ld_reject(slot->reader, entry->value,
				  "invalid reverse property map: its keys must be properties");
}

static void
read_entries(const Slot *slot, ReadTerm node, const LdItem *item,
			 bool is_reversed)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, item->entries)
	{
		const LdEntry *entry = lfirst(cell);
		bool is_reverse = entry->term != NULL && entry->term->is_reverse;

		if (entry->keyword == AT_NOTHING)
			read_property(
				&(Slot){is_reverse != is_reversed ? SLOT_SUBJECT : SLOT_OBJECT,
						slot->reader, slot->graph, entry, .node = node,
						.predicate = ld_predicate(entry)});
		else if (entry->keyword == AT_TYPE)
			read_types(slot, node, item->type_context, entry->value);
		else if (entry->keyword == AT_GRAPH)
			read_graph(slot->reader, node, entry);
		else if (entry->keyword == AT_REVERSE)
			read_reverse_map(slot, node, entry);
		else if (entry->keyword == AT_INCLUDED)
			read_each(&(Slot){SLOT_INCLUDED, slot->reader, slot->graph},
					  entry->context, entry->value);
	}
}

/* An outermost object that has only @graph stands for the default graph. */
static void
read_outermost_object(Slot *slot, const LdContext *context,
					  const JsonValue *object)
{
	LdItem item = ld_item(context, NULL, object, false);
	const LdEntry *graph = ld_item_entry(&item, AT_GRAPH);

	if (item.kind == ITEM_NODE && item.present == AT_BIT(AT_GRAPH))
		read_each(slot, graph->context, graph->value);
	else
		read_item(slot, &item);
}

void
jsonld_read_document(Document *document)
{
	MemoryContext caller = MemoryContextSwitchTo(AllocSetContextCreate(
		CurrentMemoryContext, "ontocache JSON-LD", ALLOCSET_DEFAULT_SIZES));
	LdReader *reader = ld_reader_begin(document);
	const JsonValue *root = json_parse(&reader->text);
	Slot slot = {SLOT_FREE, reader};

	ld_cache_open(reader);
	if (root->kind == JSON_IS_OBJECT)
		read_outermost_object(&slot, ld_context_initial(reader), root);
	else if (root->kind == JSON_IS_ARRAY)
		read_each(&slot, ld_context_initial(reader), root);
	else
		ld_reject(reader, root, "the document must be an object or an array");
	ld_reader_finish(reader);
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}
