/*
 * candidates.c
 *	  The few resources that are worth comparing with one that was asked for.
 *
 * In order: those that were asked for soon after it, those that it links to,
 * those that link to it, and its siblings.  The work is bounded however many
 * of each there are.
 */
#include "postgres.h"

#include "graph/report.h"
#include "tuning/prefetch/candidates.h"

#define MAX_FOLLOWERS 6
#define MAX_STEPS_AHEAD 3
#define MAX_LINKED 4 /* in each direction */
#define MAX_SIBLINGS 3

/* How many of its statements are looked at. */
#define SEARCH_DEPTH 32

typedef struct Search
{
	World *world;
	TermId wanted;
	Candidates found;
	int limit; /* on the count, for the current source */
} Search;

static void
allow_more(Search *search, int count)
{
	search->limit = Min(search->found.count + count, MAX_CANDIDATES);
}

static bool
is_welcome(const Search *search, TermId id)
{
	if (search->found.count >= search->limit || id == NO_TERM ||
		id >= FIRST_BLANK_ID || id == search->wanted)
		return false;
	for (int i = 0; i < search->found.count; i++)
	{
		if (search->found.ids[i] == id)
			return false;
	}
	return true;
}

static void
offer(Search *search, TermId id)
{
	Term term;

	if (!is_welcome(search, id))
		return;
	term = graph_term(search->world->reader, id);
	if (!term_is_vocabulary(&term))
		search->found.ids[search->found.count++] = id;
}

/* The log may hold an id that this snapshot knows nothing of. */
static void
offer_logged(Search *search, TermId id)
{
	if (is_welcome(search, id) &&
		(resource_has_link(search->world, id, NO_TERM, NO_TERM) ||
		 resource_has_link(search->world, NO_TERM, NO_TERM, id)))
		offer(search, id);
}

/* What came next in each of its latest windows, then what came after that. */
static void
add_followers(Search *search, const Accesses *accesses)
{
	int count = Min(accesses->count, MAX_FOLLOWERS);
	Access trails[MAX_FOLLOWERS];
	CacheView view;

	if (!graph_cache_view(search->world->reader, &view))
		return;
	allow_more(search, MAX_FOLLOWERS);
	for (int i = 0; i < count; i++)
		trails[i] = accesses->items[accesses->count - 1 - i];
	for (int step = 0; step < MAX_STEPS_AHEAD; step++)
	{
		for (int i = 0; i < count && search->found.count < search->limit; i++)
		{
			if (step == 0 || access_log_advance(&view, &trails[i]))
				offer_logged(search, trails[i].next);
		}
	}
}

/* An individual's classes are a poor guess: they come last, if at all. */
static void
add_linked(Search *search, const PairBuffer *links)
{
	TermId type = world_word(search->world, RDF_TYPE);

	allow_more(search, MAX_LINKED);
	for (int pass = 0; pass < 2; pass++)
	{
		for (int64 i = 0; i < Min(links->count, SEARCH_DEPTH); i++)
		{
			if ((links->pairs[i].key == type) == (pass == 1))
				offer(search, links->pairs[i].value);
		}
	}
}

static void
add_siblings(Search *search, const Resource *resource)
{
	Word under = resource->is_class ? RDFS_SUB_CLASS_OF : RDF_TYPE;
	PairRange parents = resource_values(search->world, resource, under);

	allow_more(search, MAX_SIBLINGS);
	for (int64 i = 0; i < Min(parents.count, SEARCH_DEPTH) &&
					  search->found.count < search->limit;
		 i++)
	{
		TermPair parent = parents.pairs[i];
		Term term = graph_term(search->world->reader, parent.value);
		PairBuffer children;

		if (term_is_vocabulary(&term))
			continue;
		children = resource_links(search->world, NO_TERM, parent.key,
								  parent.value, MAX_SIBLINGS + 1);
		for (int64 j = 0; j < children.count; j++)
			offer(search, children.pairs[j].value);
	}
}

Candidates
candidates_for(Profile *wanted, bool used_together)
{
	Search search = {wanted->world, wanted->id};
	PairBuffer incoming;

	add_followers(&search, &wanted->accesses);
	if (used_together)
		return search.found;
	add_linked(&search, &profile_resource(wanted)->statements);
	incoming = resource_links(wanted->world, NO_TERM, NO_TERM, wanted->id,
							  2 * MAX_LINKED);
	add_linked(&search, &incoming);
	add_siblings(&search, profile_resource(wanted));
	return search.found;
}
