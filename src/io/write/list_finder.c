/*
 * list_finder.c
 *	  Finds the RDF lists that can be written without naming their cells.
 *
 * Such a cell is a blank node with one rdf:first, one rdf:rest and no other
 * property but the type rdf:List.  It is the object of one triple, all of this
 * is in one graph, and the cells after it are such cells too.  What is not
 * found is written as triples, which mean the same, so the search can be cut
 * short wherever it grows costly.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "io/write/list_finder.h"
#include "rdf/vocabulary.h"

#define MAX_FINDER_BYTES ((Size) 256 * 1024 * 1024)

/* Also stops lists that are items of one another, and so of nothing else. */
#define MAX_LIST_NESTING 64

struct FoundCell
{
	Digest label;
	Digest graph;
	bool has_graph;
	bool is_spoilt;
	bool has_rest;
	bool is_last;
	bool is_referenced;
	bool is_found; /* for a head: the list can be written */
	const Term *item;
	FoundCell *next;
	FoundCell *before; /* of which it is the rest */
	FoundCell *holder; /* of which it is the item */
	FoundCell *head;   /* if it leads to rdf:nil through sound cells */
};

struct ListFinder
{
	MemoryContext memory;
	HTAB *cells;
};

ListFinder *
list_finder_create(void)
{
	ListFinder *finder = palloc(sizeof(ListFinder));
	HASHCTL control = {.keysize = sizeof(Digest),
					   .entrysize = sizeof(FoundCell)};

	control.hcxt = finder->memory = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache lists", ALLOCSET_DEFAULT_SIZES);
	finder->cells = hash_create("ontocache list cells", 64, &control,
								HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	return finder;
}

static bool
is_iri(const Term *term, Slice iri)
{
	return term->kind == TERM_IRI && slice_equal(term->text, iri);
}

static bool
has_used(const ListFinder *finder, Size bytes)
{
	return MemoryContextMemAllocated(finder->memory, true) > bytes;
}

/* Half of the memory is left for the items. */
void
list_finder_suspect(ListFinder *finder, const Term *subject,
					const Term *predicate)
{
	Digest label;

	if (subject->kind != TERM_BLANK ||
		!is_iri(predicate, SLICE(RDF_NS "rest")) ||
		has_used(finder, MAX_FINDER_BYTES / 2))
		return;
	label = digest_of(subject->text, 0);
	*(FoundCell *) hash_search(finder->cells, &label, HASH_ENTER, NULL) =
		(FoundCell){label};
}

bool
list_finder_has_suspects(const ListFinder *finder)
{
	return hash_get_num_entries(finder->cells) > 0;
}

static FoundCell *
suspect_of(ListFinder *finder, const Term *term)
{
	Digest label;

	if (term == NULL || term->kind != TERM_BLANK)
		return NULL;
	label = digest_of(term->text, 0);
	return hash_search(finder->cells, &label, HASH_FIND, NULL);
}

static void
observe_graph(FoundCell *cell, const Term *graph)
{
	Digest digest = graph != NULL ? term_digest(graph) : (Digest){0};

	cell->is_spoilt |= cell->has_graph && !digest_equal(cell->graph, digest);
	cell->has_graph = true;
	cell->graph = digest;
}

static void
observe_property(ListFinder *finder, FoundCell *cell, const Term *predicate,
				 const Term *object)
{
	if (is_iri(predicate, SLICE(RDF_NS "rest")) && !cell->has_rest)
	{
		cell->has_rest = true;
		cell->is_last = is_iri(object, SLICE(RDF_NS "nil"));
		cell->next = suspect_of(finder, object);
	}
	else if (is_iri(predicate, SLICE(RDF_NS "first")) && cell->item == NULL &&
			 !has_used(finder, MAX_FINDER_BYTES))
	{
		MemoryContext caller = MemoryContextSwitchTo(finder->memory);

		cell->item = term_boxed(term_copy(object));
		MemoryContextSwitchTo(caller);
	}
	else if (!is_iri(predicate, SLICE(RDF_NS "type")) ||
			 !is_iri(object, SLICE(RDF_NS "List")))
		cell->is_spoilt = true;
}

/* A type is written as a name, so it must keep one. */
static void
observe_reference(FoundCell *cell, FoundCell *from, const Term *predicate)
{
	cell->is_spoilt |=
		cell->is_referenced || is_iri(predicate, SLICE(RDF_NS "type"));
	cell->is_referenced = true;
	if (is_iri(predicate, SLICE(RDF_NS "rest")))
		cell->before = from;
	else if (is_iri(predicate, SLICE(RDF_NS "first")))
		cell->holder = from;
}

void
list_finder_observe(ListFinder *finder, const Term *graph, const Term *subject,
					const Term *predicate, const Term *object)
{
	FoundCell *name = suspect_of(finder, graph);
	FoundCell *from = suspect_of(finder, subject);
	FoundCell *to = suspect_of(finder, object);

	if (name != NULL)
		name->is_spoilt = true;
	if (from != NULL)
	{
		observe_graph(from, graph);
		observe_property(finder, from, predicate, object);
	}
	if (to != NULL)
	{
		observe_graph(to, graph);
		observe_reference(to, from, predicate);
	}
}

static bool
is_sound(const FoundCell *cell)
{
	return cell != NULL && !cell->is_spoilt && cell->is_referenced &&
		   cell->item != NULL;
}

static void
trace_list(FoundCell *last)
{
	FoundCell *head = last;

	while (is_sound(head->before))
		head = head->before;
	for (FoundCell *cell = head; cell != NULL; cell = cell->next)
		cell->head = head;
}

static bool
hangs_on_a_node(const FoundCell *head)
{
	for (int depth = 0; depth < MAX_LIST_NESTING; depth++)
	{
		if (head->holder == NULL || head->holder->head == NULL)
			return true;
		head = head->holder->head;
	}
	return false;
}

void
list_finder_conclude(ListFinder *finder)
{
	HASH_SEQ_STATUS scan;
	FoundCell *cell;

	hash_seq_init(&scan, finder->cells);
	while ((cell = hash_seq_search(&scan)) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		if (cell->is_last && is_sound(cell))
			trace_list(cell);
	}
	hash_seq_init(&scan, finder->cells);
	while ((cell = hash_seq_search(&scan)) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		cell->is_found = cell->head == cell && hangs_on_a_node(cell);
	}
}

const FoundCell *
list_finder_cell(ListFinder *finder, const Term *term)
{
	const FoundCell *cell = suspect_of(finder, term);

	return cell != NULL && cell->head != NULL && cell->head->is_found ? cell
																	  : NULL;
}

const Term *
found_cell_item(const FoundCell *cell)
{
	return cell->item;
}

const FoundCell *
found_cell_next(const FoundCell *cell)
{
	return cell->next;
}
