/*
 * module.h
 *	  The part of the schema that bears on some goals, and its fixpoint.
 *
 * module.c gathers it, fixpoint.c derives the members of its nodes among the
 * stored individuals, and witness.c adds what follows from the unnamed ones
 * that "some" says exist.  It lives in the memory context in which it is made.
 */
#ifndef ONTO_MODULE_H
#define ONTO_MODULE_H

#include "lib/pairingheap.h"

#include "owl/schema/schema.h"
#include "owl/world/idmap.h"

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
} ClassNode;

typedef struct RoleNode
{
	int vertex;
	Bitmap *subroles; /* vertices, its own too */
	List *users;	  /* RULE_SOME Inferences on it or on a superrole */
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
	List *body;		 /* ClassNodes; just one, but for RULE_AND */
	RoleNode *role;	 /* but for RULE_AND */
	ClassNode *head; /* for RULE_AND and RULE_SOME */
	int filler;		 /* a vertex, for RULE_EXISTS */
	TermId term;
} Inference;

typedef struct Module
{
	World *world;
	const Schema *schema;
	const Column *same;
	int goal_component; /* others may come from the cache; or NO_VERTEX */
	bool structure_watched;

	List *nodes;
	ClassNode *thing;	/* its members are read only if a RULE_AND needs them */
	IdMap *classes;		/* ClassNodes, by vertex */
	IdMap *roles;		/* RoleNodes, by vertex */
	List *valued_roles; /* RoleNodes that have a RULE_VALUE */
	List *values_of;	/* Inferences of RULE_VALUE_OF */
	List *exists;		/* of RULE_EXISTS */
	List *irregular;	/* of RULE_SOME, that must follow entailed pairs */

	pairingheap *queue;
	List *witnesses;
	IdMap *witnesses_by_seed;
	List *held_faces; /* of witnesses that are successors of stored ones */
} Module;

/* Gathers the module of a list of vertices, and derives all their members. */
extern Module *module_solve(World *world, List *goals);
extern const Bitmap *module_members(Module *module, int vertex);

/* The rest is for the three files. */
extern RoleNode *module_role(Module *module, int vertex);

extern void fixpoint_run(Module *module);
extern void fixpoint_add(Module *module, ClassNode *node,
						 const Bitmap *members);
extern void fixpoint_add_one(Module *module, ClassNode *node, TermId member);

/* Adds what unnamed individuals imply, given the members so far. */
extern void witnesses_apply(Module *module);

static inline ClassNode *
inference_body(const Inference *inference)
{
	return linitial(inference->body);
}

static inline bool
module_node_has(const Module *module, const ClassNode *node, TermId id)
{
	return node == module->thing || bitmap_contains(node->members, id);
}

#endif /* ONTO_MODULE_H */
