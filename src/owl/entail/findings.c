/*
 * findings.c
 *	  Asks the reasoner on behalf of one query, once for each question.
 */
#include "postgres.h"

#include "owl/entail/entailment.h"
#include "owl/entail/findings.h"
#include "owl/entail/inclusions.h"
#include "owl/reasoner/deduce.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/members.h"
#include "owl/reasoner/pairs.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"

typedef struct Finding
{
	bool holds;
	const Bitmap *set;
	Column pairs;

	const struct Dependencies *reads;
	uint64 recording; /* the last that has been given those */
} Finding;

typedef void (*Finder)(World *world, TermId term, Finding *finding);

const GraphScope *
entailment_scope(GraphReader *reader)
{
	Entailment *entailment = palloc0(sizeof(Entailment));
	struct Recording *suspended;

	entailed_scan_methods(&entailment->methods);
	entailment->methods.estimate = entailed_estimate;
	entailment->scope = *graph_default_scope(reader);
	entailment->scope.derivation = &entailment->methods;
	entailment->world = world_open(reader);
	entailment->type = world_word(entailment->world, RDF_TYPE);
	for (int i = 0; i < QUESTION_COUNT; i++)
		entailment->findings[i] = idmap_create();

	/* The query is to depend only on the axioms that bear on its patterns. */
	suspended = memo_suspend(reader);
	(void) schema_get(entailment->world);
	memo_resume(reader, suspended);
	return &entailment->scope;
}

static const Finding *
ask(Entailment *entailment, Question question, TermId term, Finder find)
{
	World *world = entailment->world;
	Finding *finding = idmap_get(entailment->findings[question], term);
	uint64 recording = memo_recording(world->reader);

	if (finding == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(world->context);

		finding = palloc0(sizeof(Finding));
		memo_begin(world->reader);
		find(world, term, finding);
		finding->reads = memo_keep(world->reader);
		memo_abandon(world->reader);
		idmap_put(entailment->findings[question], term, finding);
		MemoryContextSwitchTo(caller);
	}
	else if (finding->recording != recording)
		memo_replay(world->reader, finding->reads);
	finding->recording = recording;
	return finding;
}

static bool
infers_hierarchy(const World *world)
{
	return graph_options(world->reader)->infer_hierarchy;
}

/* Whether terms that no rule mentions may have more than their triples. */
static bool
has_aliases(World *world)
{
	return equality_get(world)->count > 0 ||
		   (infers_hierarchy(world) && deduced_column(world, DEDUCED_TYPE));
}

static void
find_members(World *world, TermId class, Finding *finding)
{
	bool has_rules =
		schema_symbol(schema_get(world), class)->as_class != NO_VERTEX;
	bool structure_watched = false;

	if ((has_rules || has_aliases(world)) && hierarchy_is_class(world, class))
		finding->set = class_members(world, class);
	else
		schema_watch(world, class, &structure_watched);
}

const Bitmap *
entailed_members(Entailment *entailment, TermId class)
{
	return ask(entailment, QUESTION_MEMBERS, class, find_members)->set;
}

static void
find_is_derived(World *world, TermId property, Finding *finding)
{
	Term term = graph_term(world->reader, property);

	if (!term_is_vocabulary(&term) || term_is_word(&term, OWL_SAME_AS))
		finding->holds =
			term.kind == TERM_IRI && !property_is_plain(world, property);
	else if (infers_hierarchy(world))
	{
		const Schema *schema = schema_get_whole(world);
		int role = schema_symbol(schema, property)->as_role;

		finding->holds = inclusions_have(world, property) ||
						 (role != NO_VERTEX &&
						  list_length(schema_subroles(schema, role)) > 1);
	}
}

bool
entailed_is_derived(Entailment *entailment, TermId property)
{
	return ask(entailment, QUESTION_IS_DERIVED, property, find_is_derived)
		->holds;
}

static void
add_members(PairBuffer *pairs, TermId class, const Bitmap *members)
{
	int64 count;
	TermId *ids = bitmap_to_array(members, &count);

	for (int64 i = 0; i < count; i++)
		pair_buffer_add(pairs, ids[i], class);
	pfree(ids);
}

static Bitmap *
classes_with_deduced(World *world)
{
	Column types = deduced_pairs(world, DEDUCED_TYPE);
	Column by_class = column_inverse(&types);

	return bitmap_or(hierarchy_classes(world),
					 hierarchy_keep_classes(world, column_subjects(&by_class)));
}

static void
produce_types(World *world, const void *unused, Memo *result)
{
	const Column *stored =
		graph_column(world->reader, world->scope, world_word(world, RDF_TYPE));
	int64 count;
	TermId *classes = bitmap_to_array(classes_with_deduced(world), &count);
	const Bitmap **members = class_members_of_each(world, classes, count);
	PairBuffer pairs = {0};
	Column types;

	pair_buffer_add_column(&pairs, stored);
	for (int64 i = 0; i < count; i++)
		add_members(&pairs, classes[i], members[i]);
	types = pair_buffer_finish(&pairs);
	column_pack(world, &types, result);
}

static void
find_pairs(World *world, TermId property, Finding *finding)
{
	if (property == world_word(world, RDF_TYPE))
	{
		Memo memo = world_recall(world, ENTRY_COLUMN, SLICE("entailed types"),
								 produce_types, NULL);

		finding->pairs = column_unpack(&memo);
	}
	else if (inclusions_have(world, property))
		finding->pairs = inclusions_get(world, property);
	else
		finding->pairs = property_pairs(world, property);
}

const Column *
entailed_pairs(Entailment *entailment, TermId property)
{
	return &ask(entailment, QUESTION_PAIRS, property, find_pairs)->pairs;
}

/* Whether there are aliases, and the properties that rules add to. */
static void
find_axioms(World *world, TermId unused, Finding *finding)
{
	const Schema *schema = schema_get_whole(world);
	IdBuffer properties = {0};

	for (int i = 0; i < schema->symbol_count; i++)
	{
		const Symbol *symbol = &schema->symbols[i];

		if (symbol->as_role != NO_VERTEX &&
			(vertex_has_rules(schema, symbol->as_role) ||
			 deduced_column(world, symbol->term)))
			id_buffer_add(&properties, symbol->term);
	}
	if (infers_hierarchy(world))
	{
		id_buffer_add(&properties, world_word(world, RDFS_SUB_CLASS_OF));
		id_buffer_add(&properties, world_word(world, RDFS_SUB_PROPERTY_OF));
	}
	finding->set = id_buffer_finish(&properties);
	finding->holds = has_aliases(world);
}

bool
entailed_has_aliases(Entailment *entailment)
{
	return ask(entailment, QUESTION_AXIOMS, NO_TERM, find_axioms)->holds;
}

const Bitmap *
entailed_by_rules(Entailment *entailment)
{
	return ask(entailment, QUESTION_AXIOMS, NO_TERM, find_axioms)->set;
}

static void
find_properties(World *world, TermId unused, Finding *finding)
{
	finding->set = hierarchy_properties(world);
}

const Bitmap *
entailed_properties(Entailment *entailment)
{
	return ask(entailment, QUESTION_PROPERTIES, NO_TERM, find_properties)->set;
}
