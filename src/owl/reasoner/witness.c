/*
 * witness.c
 *	  Reasons about the unnamed individuals that "some" says exist.
 *
 * All that is known of such a successor follows from its seed: the filler, and
 * what its predecessor's "only" restrictions and the role's range add.  So one
 * witness stands for all successors with one seed, and there are finitely many
 * however long the chains of them.  A witness never learns from a predecessor;
 * a predecessor that has more to tell gets the witness of a larger seed.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "lib/qunique.h"
#include "miscadmin.h"

#include "owl/reasoner/data_relations.h"
#include "owl/reasoner/witness.h"

#define MAX_WITNESSES 2000000
#define MAX_LABELLED 100000000
#define FIRST_LABEL_SIZE 32

typedef struct Witnesses
{
	IdMap *by_seed;
	int count;
	int64 labelled; /* the sizes of all labels */
	List *queue;	/* of Witnesses that may have something to learn */
	List *pending;	/* of ClassNodes, while a label is being closed */
	bool are_supposed;
} Witnesses;

/* What a witness means to those that have it as a successor by one role. */
typedef struct Face
{
	const Witness *witness;
	const RoleNode *role;
	int offers_seen;
	List *gains; /* the ClassNodes that they are in because of it */
} Face;

/* One of the roles of a link. */
typedef struct Strand
{
	RoleNode *role;
	Face *own; /* the predecessor's, for the inverse */
	int told;  /* how many of its gains the successor has */
	Face *far; /* the successor's */
	int taken; /* how many of its gains the predecessor has */
} Strand;

/* From a witness to a successor that a RULE_EXISTS or RULE_VALUE gives it. */
typedef struct Link
{
	const Inference *cause;
	Witness *to;
	List *strands;
} Link;

static void
report_limit(const char *detail, int limit)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		 errmsg("the ontology implies too many kinds of unnamed individual"),
		 errdetail("The limit is %d %s.", limit, detail)));
}

static void
resize_label(Label *label, uint32 size)
{
	Label old = *label;

	label->mask = size - 1;
	label->slots = palloc0(size * sizeof(uint32));
	if (old.slots == NULL)
		return;
	for (uint32 i = 0; i <= old.mask; i++)
	{
		if (old.slots[i] != 0)
			*label_slot(label, (int) old.slots[i] - 1) = old.slots[i];
	}
	pfree(old.slots);
}

/* Leaves the consequences to close_label(). */
static inline void
enter(Witnesses *all, Witness *witness, ClassNode *node)
{
	Label *label = &witness->label;
	uint32 *slot = label_slot(label, node->number);

	if (*slot != 0)
		return;
	*slot = node->number + 1;
	if ((uint32) ++label->count > label->mask / 2)
		resize_label(label, (label->mask + 1) * 4);
	if (++all->labelled > MAX_LABELLED)
		report_limit("memberships among them", MAX_LABELLED);
	all->pending = lappend(all->pending, node);
}

static inline bool
satisfies(const Witness *witness, const Inference *rule)
{
	ListCell *cell;

	foreach (cell, rule->body)
	{
		if (!witness_is_in(witness, lfirst(cell)))
			return false;
	}
	return true;
}

static void
note_kind(Witnesses *all, Witness *witness, ClassNode *node)
{
	ListCell *cell;

	if (node->kind == VERTEX_CLASH)
		witness->clashes = lappend(witness->clashes, node);
	else if (node->kind == VERTEX_RANGE)
		witness->ranges = lappend(witness->ranges, node);
	else if (node->kind == VERTEX_NOMINAL)
	{
		node->bearers = lappend(node->bearers, witness);
		foreach (cell, node->known)
			enter(all, witness, lfirst(cell));
	}
}

static void
use_inference(Witnesses *all, Witness *witness, Inference *user)
{
	Link *link;

	switch (user->kind)
	{
		case RULE_AND:
			if (list_length(user->body) == 1 || satisfies(witness, user))
				enter(all, witness, user->head);
			break;
		case RULE_SOME:
			witness->offers = lappend(witness->offers, user);
			break;
		case RULE_EXISTS:
		case RULE_VALUE:
			link = palloc0(sizeof(Link));
			link->cause = user;
			witness->links = lappend(witness->links, link);
			break;
		default:
			if (user->kind == (all->are_supposed ? RULE_CASES : RULE_VALUE_OF))
				witness->duties = lappend(witness->duties, user);
	}
}

/* The list keeps a NULL at its head, or it would be freed again and again. */
static void
close_label(Witnesses *all, Witness *witness)
{
	ClassNode *node;

	while ((node = llast(all->pending)) != NULL)
	{
		ListCell *cell;

		all->pending = list_delete_last(all->pending);
		note_kind(all, witness, node);
		foreach (cell, node->users)
			use_inference(all, witness, lfirst(cell));
	}
	CHECK_FOR_INTERRUPTS();
}

static inline void
gain(Module *module, Witness *witness, ClassNode *node)
{
	if (witness_is_in(witness, node))
		return;
	witness->gains = lappend(witness->gains, node);
	enter(module->witnesses, witness, node);
	close_label(module->witnesses, witness);
}

static void
enqueue(Witnesses *all, Witness *witness)
{
	if (!witness->is_queued && witness->is_used)
	{
		witness->is_queued = true;
		all->queue = lappend(all->queue, witness);
	}
}

static Witnesses *
witnesses_create(void)
{
	Witnesses *all = palloc0(sizeof(Witnesses));

	all->by_seed = idmap_create();
	all->pending = list_make1(NULL);
	return all;
}

void
witnesses_suppose(Module *module)
{
	ListCell *cell;

	module->witnesses = witnesses_create();
	module->witnesses->are_supposed = true;
	foreach (cell, module->nominals)
		((ClassNode *) lfirst(cell))->bearers = NIL;
}

void
witnesses_learn(Module *module, ClassNode *nominal, ClassNode *node)
{
	nominal->known = lappend(nominal->known, node);
	for (int i = 0; i < list_length(nominal->bearers); i++)
	{
		Witness *bearer = list_nth(nominal->bearers, i);

		gain(module, bearer, node);
		enqueue(module->witnesses, bearer);
	}
}

static Witness *
make_witness(Module *module, int *seed, int count)
{
	Witnesses *all = module->witnesses;
	Witness *witness = palloc0(sizeof(Witness));

	if (++all->count > MAX_WITNESSES)
		report_limit("kinds", MAX_WITNESSES);
	witness->seed = seed;
	witness->seed_count = count;
	resize_label(&witness->label, FIRST_LABEL_SIZE);
	enter(all, witness, module->thing);
	for (int i = 0; i < count; i++)
		enter(all, witness, list_nth(module->nodes, seed[i]));
	close_label(all, witness);
	return witness;
}

static int
compare_numbers(const void *a, const void *b)
{
	return *(const int *) a - *(const int *) b;
}

static Witness *
find_witness(Module *module, int *seed, int count)
{
	IdMap *by_seed = module->witnesses->by_seed;
	Size size;
	uint32 hash;
	Witness *witness;

	qsort(seed, count, sizeof(int), compare_numbers);
	count = (int) qunique(seed, count, sizeof(int), compare_numbers);
	size = count * sizeof(int);
	hash = hash_bytes((const uint8 *) seed, (int) size);
	for (; (witness = idmap_get(by_seed, hash)) != NULL; hash++)
	{
		if (witness->seed_count == count && !memcmp(witness->seed, seed, size))
		{
			pfree(seed);
			return witness;
		}
	}
	witness = make_witness(module, seed, count);
	idmap_put(by_seed, hash, witness);
	return witness;
}

/* As witness_for(), but it need not be saturated unless it is used. */
static Witness *
extend(Module *module, Witness *base, List *nodes)
{
	int count = base != NULL ? base->seed_count : 0;
	int *seed = palloc((count + list_length(nodes)) * sizeof(int));
	ListCell *cell;

	foreach (cell, nodes)
	{
		if (base == NULL || !witness_is_in(base, lfirst(cell)))
			seed[count++] = ((ClassNode *) lfirst(cell))->number;
	}
	if (base != NULL && count == base->seed_count)
	{
		pfree(seed);
		return base;
	}
	if (base != NULL)
		memcpy(seed, base->seed, base->seed_count * sizeof(int));
	return find_witness(module, seed, count);
}

static Witness *
use(Module *module, Witness *witness, Witness *watcher)
{
	if (watcher != NULL &&
		(witness->watchers == NIL || llast(witness->watchers) != watcher))
		witness->watchers = lappend(witness->watchers, watcher);
	if (!witness->is_used)
	{
		witness->is_used = true;
		enqueue(module->witnesses, witness);
	}
	return witness;
}

Witness *
witness_for(Module *module, Witness *base, List *nodes)
{
	if (module->witnesses == NULL)
		module->witnesses = witnesses_create();
	return use(module, extend(module, base, nodes), NULL);
}

static Face *
face_of(Witness *witness, const RoleNode *role)
{
	Face *face;
	ListCell *cell;

	foreach (cell, witness->faces)
	{
		if (((Face *) lfirst(cell))->role == role)
			return lfirst(cell);
	}
	face = palloc0(sizeof(Face));
	face->witness = witness;
	face->role = role;
	witness->faces = lappend(witness->faces, face);
	return face;
}

/* Catches up with the witness's offers.  Returns how many gains there are. */
static inline int
count_gains(Face *face)
{
	List *offers = face->witness->offers;

	for (; face->offers_seen < list_length(offers); face->offers_seen++)
	{
		const Inference *offer = list_nth(offers, face->offers_seen);

		if (role_is_within(face->role, offer->role))
			face->gains = lappend(face->gains, offer->head);
	}
	return list_length(face->gains);
}

static bool
link_has_role(const Link *link, const RoleNode *role)
{
	ListCell *cell;

	foreach (cell, link->strands)
	{
		if (role_is_within(((Strand *) lfirst(cell))->role, role))
			return true;
	}
	return false;
}

static void
add_strand(Witness *witness, Link *link, RoleNode *role)
{
	Strand *strand;

	if (link_has_role(link, role))
		return;
	strand = palloc0(sizeof(Strand));
	strand->role = role;
	strand->own = face_of(witness, role->inverse);
	link->strands = lappend(link->strands, strand);
}

/* Adds the roles that follow where either end has but one such neighbour. */
static void
narrow_link(Witness *witness, Link *link, const RoleNode *role, bool backwards)
{
	ListCell *cell;

	foreach (cell, role->narrowings)
	{
		const Inference *rule = lfirst(cell);

		if (witness_is_in(backwards ? link->to : witness,
						  linitial(rule->body)) &&
			witness_is_in(backwards ? witness : link->to, lsecond(rule->body)))
			add_strand(witness, link,
					   backwards ? rule->role->inverse : rule->role);
	}
}

/* The successor, once it has what the predecessor has to tell. */
static Witness *
tell(Module *module, Link *link, Witness *successor)
{
	List *news = NIL;
	ListCell *cell;

	foreach (cell, link->strands)
	{
		Strand *strand = lfirst(cell);

		for (; strand->told < count_gains(strand->own); strand->told++)
			news = lappend(news, list_nth(strand->own->gains, strand->told));
	}
	if (news != NIL)
		successor = extend(module, successor, news);
	list_free(news);
	return successor;
}

static void
take(Module *module, Witness *witness, const Link *link, Strand *strand)
{
	if (strand->far == NULL || strand->far->witness != link->to)
	{
		strand->far = face_of(link->to, strand->role);
		strand->taken = 0;
	}
	for (; strand->taken < count_gains(strand->far); strand->taken++)
		gain(module, witness, list_nth(strand->far->gains, strand->taken));
}

static bool
link_satisfies(const Link *link, const Inference *rule)
{
	if (rule->kind == RULE_SELF || !link_has_role(link, rule->role))
		return false;
	if (rule->kind == RULE_OVERLAP)
		return link_has_role(link, rule->other);
	return link->cause->number >= rule->number &&
		   witness_is_in(link->to, inference_body(rule));
}

static void
take_clashes(Module *module, Witness *witness, const Witness *from)
{
	for (int i = 0; i < list_length(from->clashes); i++)
		gain(module, witness, list_nth(from->clashes, i));
}

static Witness *
first_successor(Module *module, Witness *witness, Link *link)
{
	ClassNode *filler = idmap_get(module->classes, link->cause->filler);
	int *seed = palloc(sizeof(int));

	/* A filler outside the module bears on nothing in it. */
	*seed = filler != NULL ? filler->number : module->thing->number;
	add_strand(witness, link, link->cause->role);
	return find_witness(module, seed, 1);
}

/* Returns whether the link has gained a role. */
static bool
serve_link(Module *module, Witness *witness, Link *link)
{
	Witness *successor =
		tell(module, link,
			 link->to ? link->to : first_successor(module, witness, link));
	int strands = list_length(link->strands);
	ListCell *cell;

	if (successor != link->to)
		link->to = use(module, successor, witness);
	for (int i = 0; i < strands; i++)
	{
		Strand *strand = list_nth(link->strands, i);

		take(module, witness, link, strand);
		narrow_link(witness, link, strand->role, false);
		narrow_link(witness, link, strand->role->inverse, true);
	}
	take_clashes(module, witness, successor);
	foreach (cell,
			 link->cause->number > 1 ? module->pairwise : module->overlaps)
	{
		if (link_satisfies(link, lfirst(cell)))
			gain(module, witness, ((Inference *) lfirst(cell))->head);
	}
	return list_length(link->strands) > strands;
}

static void
serve_value_of(Module *module, const Witness *witness, const Inference *value)
{
	ListCell *cell;

	foreach (cell, value->role->users)
	{
		const Inference *some = lfirst(cell);

		if (witness_is_in(witness, inference_body(some)))
			fixpoint_add_one(module, some->head, value->term);
	}
}

/* Gains what all the cases that are possible have in common. */
static void
serve_cases(Module *module, Witness *witness, const Inference *cases)
{
	List *possible = NIL;
	List *common = NIL;
	Witness *each = NULL;
	ClassNode *node;
	ListCell *cell;

	foreach (cell, cases->body)
	{
		each = witness_for(module, NULL, list_make1(lfirst(cell)));
		each->watchers = list_append_unique_ptr(each->watchers, witness);
		if (each->clashes == NIL)
			possible = lappend(possible, each);
	}
	if (possible == NIL && each != NULL)
		take_clashes(module, witness, each);
	for (uint32 at = 0;
		 possible != NIL &&
		 (node = witness_next_node(module, linitial(possible), &at)) != NULL;)
	{
		bool in_all = true;

		foreach (cell, possible)
			in_all = in_all && witness_is_in(lfirst(cell), node);
		if (in_all)
			common = lappend(common, node);
	}
	foreach (cell, common)
		gain(module, witness, lfirst(cell));
	list_free(common);
	list_free(possible);
}

static const Range *
range_of(Module *module, ClassNode *node)
{
	if (node->range == NULL)
		node->range = range_of_vertex(module->world,
									  &module->schema->vertices[node->vertex]);
	return node->range;
}

/* The range of any property above the literal's could bear on it. */
static void
serve_literal(Module *module, Witness *witness)
{
	const Schema *schema = module->schema;
	const ClassNode *last = llast(witness->ranges);
	List *known = NIL;
	ListCell *cell;

	(void) schema_get_whole(module->world);
	witness->ranges_seen = list_length(witness->ranges);
	foreach (cell, witness->ranges)
		known =
			lappend(known, unconstify(Range *, range_of(module, lfirst(cell))));
	if (ranges_are_disjoint(known))
		gain(module, witness,
			 module_node(module, schema->vertices[last->vertex].clash));
	foreach (cell, module->data_conditions)
	{
		if (ranges_imply(known, range_of(module, lfirst(cell))))
			gain(module, witness, lfirst(cell));
	}
}

/* Returns whether it must be served again. */
static bool
serve(Module *module, Witness *witness)
{
	int size = witness->label.count;
	bool narrowed = false;

	if (list_length(witness->ranges) > witness->ranges_seen)
		serve_literal(module, witness);
	for (int i = 0; i < list_length(witness->links); i++)
		narrowed |= serve_link(module, witness, list_nth(witness->links, i));
	for (int i = 0; i < list_length(witness->duties); i++)
	{
		const Inference *duty = list_nth(witness->duties, i);

		if (duty->kind == RULE_CASES)
			serve_cases(module, witness, duty);
		else
			serve_value_of(module, witness, duty);
	}
	return narrowed || witness->label.count > size;
}

void
witnesses_saturate(Module *module)
{
	Witnesses *all = module->witnesses;

	while (all != NULL && all->queue != NIL)
	{
		Witness *witness = llast(all->queue);
		int waiting = list_length(all->queue);
		ListCell *cell;

		/* New successors go first, so that it learns all from them at once. */
		CHECK_FOR_INTERRUPTS();
		if (serve(module, witness) || list_length(all->queue) > waiting)
			continue;
		all->queue = list_delete_last(all->queue);
		witness->is_queued = false;
		if (witness->label.count == witness->announced)
			continue;
		witness->announced = witness->label.count;
		foreach (cell, witness->watchers)
			enqueue(all, lfirst(cell));
	}
}
