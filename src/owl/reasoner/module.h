/*
 * module.h
 *	  The part of the schema that bears on some goals, and its fixpoint.
 *
 * module.c gathers it, fixpoint.c derives the members of its nodes among the
 * stored individuals, and stand_in.c adds what follows from the unnamed ones
 * that "some" says exist.  It lives in the memory context in which it is made.
 */
#ifndef ONTO_MODULE_H
#define ONTO_MODULE_H

#include "lib/pairingheap.h"
#include "nodes/bitmapset.h"

#include "owl/schema/schema.h"
#include "owl/world/pairset.h"

/* A vertex, or a state of an automaton, with what is derived for it. */
typedef struct ClassNode
{
	int number;		/* in the module's list */
	int vertex;		/* NO_VERTEX for a state */
	int rank;		/* lower ranks are settled first */
	bool is_cached; /* its members come whole, and its rules are left out */
	Bitmap *members;
	Bitmap *fresh; /* members not yet passed on; NULL unless queued */
	List *users;   /* Inferences with it in their body */
	pairingheap_node queued;

	/* For the unnamed individuals. */
	VertexKind kind;
	struct Range *range; /* of a data range, once it is needed */
	List *known;		 /* of a nominal: the nodes that its individual is in */
	List *bearers;		 /* of a nominal: the Witnesses that are in it */
	bool is_told;		 /* it bears on the implied successors of its members */
	Bitmap *told_holders;  /* the members whose stand-ins know of it */
	Bitmap *told_nominals; /* and those whose nominals do */
} ClassNode;

typedef struct RoleNode
{
	int vertex;
	int number;			 /* in the module */
	List *below;		 /* the RoleNodes of its subroles, and its own */
	Bitmapset *subroles; /* their numbers */
	List *users;		 /* RULE_SOME Inferences on it or on a superrole */
	List *narrowings;	 /* RULE_NARROW Inferences that apply to its pairs */
	struct RoleNode *inverse;
	struct Automaton *automaton;
	Bitmap *value_terms; /* of its RULE_VALUEs; NULL if there are none */
	IdMap *values;		 /* Lists of their bodies, by term */
	bool loaded;
	List *columns; /* once loaded, the subroles' asserted pairs */
} RoleNode;

/* A Rule among nodes.  Its role is simple: automata have replaced chains. */
typedef struct Inference
{
	RuleKind kind;
	List *body;		 /* ClassNodes; mostly one, and none for pairs alone */
	RoleNode *role;	 /* but for RULE_AND */
	RoleNode *other; /* for RULE_OVERLAP */
	ClassNode *head; /* if the rule's is a set */
	int filler;		 /* a vertex, for RULE_EXISTS and RULE_VALUE */
	int number; /* the rule's; for RULE_LOOP, the users that it has served */
	TermId term;
} Inference;

typedef struct Module
{
	World *world;
	const Schema *schema;
	const Column *same;
	int goal_component; /* others may come from the cache; or NO_VERTEX */
	bool structure_watched;
	bool is_whole;	  /* it depends on every axiom, and need watch none */
	Bitmap *gathered; /* vertices */

	List *nodes;
	Bitmap *nobody;	  /* the members of all nodes that have none yet */
	ClassNode *thing; /* its members are read only if a RULE_AND needs them */
	IdMap *classes;	  /* ClassNodes, by vertex */
	IdMap *roles;	  /* RoleNodes, by vertex */
	int role_count;
	List *nominals;		   /* ClassNodes */
	List *data_conditions; /* ClassNodes of VERTEX_LITERALS */
	List *valued_roles;	   /* RoleNodes that have a RULE_VALUE */
	List *values_of;	   /* Inferences of RULE_VALUE_OF */
	List
		*deferred; /* Rules of RULE_EXISTS whose successors imply nothing yet */
	List *exists;  /* of RULE_EXISTS */
	List *loops;   /* of RULE_LOOP */
	List *irregular; /* of RULE_SOME, that must follow entailed pairs */
	List *pairwise;	 /* of RULE_MIN, RULE_SELF and RULE_OVERLAP */
	List *overlaps;	 /* the last of those again */

	pairingheap *queue;
	struct Witnesses *witnesses;	 /* NULL until needed */
	IdMap *holders;					 /* for stand_in.c */
	struct Differences *differences; /* NULL until needed */
} Module;

/* Gathers the module of a list of vertices, and derives all their members. */
extern Module *module_solve(World *world, List *goals);
extern const Bitmap *module_members(Module *module, int vertex);

/* The same; or NULL if it would take a large part of the schema. */
extern Module *module_solve_unless_sprawling(World *world, List *goals);

/* The same, for a result that may as well depend on every axiom. */
extern Module *module_solve_whole(World *world, List *goals);

/* Adds the rules of further goals, for witnesses alone to use. */
extern void module_gather(Module *module, List *goals);

/* The rest is for the files of this folder. */
extern ClassNode *module_node(Module *module, int vertex);
extern RoleNode *module_role(Module *module, int vertex);

extern void fixpoint_run(Module *module);
extern void fixpoint_add(Module *module, ClassNode *node,
						 const Bitmap *members);
extern void fixpoint_add_and_free(Module *module, ClassNode *node,
								  Bitmap *members);
extern void fixpoint_add_one(Module *module, ClassNode *node, TermId member);

/* In pairwise.c: the members that such an inference gives its head. */
extern Bitmap *pairwise_members(Module *module, const Inference *inference);

/* In stand_in.c: adds what unnamed individuals imply, given the members. */
extern void stand_ins_apply(Module *module);

/* Tells each nominal the nodes that its individual is in. */
extern void stand_ins_tell_nominals(Module *module);

static inline ClassNode *
inference_body(const Inference *inference)
{
	return linitial(inference->body);
}

static inline bool
role_is_within(const RoleNode *sub, const RoleNode *super)
{
	return bms_is_member(sub->number, super->subroles);
}

static inline bool
module_node_has(const Module *module, const ClassNode *node, TermId id)
{
	return node == module->thing || bitmap_contains(node->members, id);
}

#endif /* ONTO_MODULE_H */
