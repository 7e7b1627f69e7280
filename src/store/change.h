/*
 * change.h
 *	  What a write changed, what a read depended on, and when the two meet.
 */
#ifndef ONTO_CHANGE_H
#define ONTO_CHANGE_H

#include "store/quad.h"

typedef enum Topic
{
	TOPIC_QUAD,
	TOPIC_GRAPH,  /* whether the graph in the graph position exists */
	TOPIC_PREFIX, /* the prefix whose name's hash is in the predicate position
				   */
	TOPIC_TEXT_INDEX /* which there are, and how they read words */
} Topic;

#define TOPIC_COUNT (TOPIC_TEXT_INDEX + 1)

/*
 * Stands for a term that a reader did not find in the dictionary, and so has
 * no id for.  Never zero.  A collision only invalidates needlessly.
 */
typedef uint32 TermHash;

/* A trigger fires before its row, and cannot tell whether anything came of it.
 */
typedef enum Effect
{
	EFFECT_UNKNOWN,
	EFFECT_ADDED,  /* the quad was absent */
	EFFECT_REMOVED /* it was present */
} Effect;

/* Stored in the change log as it is.  Positions that are not known are zero. */
typedef struct Change
{
	uint16 topic;
	QuadMask known; /* the other positions may have been anything */
	uint8 effect;
	TermId id[QUAD_WIDTH];
	TermHash hash[QUAD_WIDTH]; /* zero in a removal: every reader had its ids */
} Change;

/* Positions that are not bound are zero, so patterns compare by memcmp(). */
typedef struct Pattern
{
	uint8 topic;
	QuadMask bound;
	QuadMask hashed; /* those bound positions that hold a TermHash */
	bool named_only; /* the graph is any but the default graph */
	uint32 value[QUAD_WIDTH];
} Pattern;

static inline TermHash
term_hash_of(Digest digest)
{
	return (TermHash) digest.low | 1;
}

static inline TermHash
prefix_hash(Slice name)
{
	return term_hash_of(digest_of(name, 0));
}

static inline uint64
pattern_hash(const Pattern *pattern)
{
	uint32 words[sizeof(Pattern) / sizeof(uint32)];
	uint64 hash = 0;

	memcpy(words, pattern, sizeof(words));
	for (size_t i = 0; i < lengthof(words); i++)
	{
		hash = (hash ^ words[i]) * UINT64CONST(0x9E3779B97F4A7C15);
		hash ^= hash >> 32;
	}
	return hash;
}

/* What the change has in a position, in the form that the pattern uses. */
static inline uint32
change_value_for(const Change *change, const Pattern *pattern, int position)
{
	return (pattern->hashed & QUAD_BIT(position)) ? change->hash[position]
												  : change->id[position];
}

static inline bool
change_matches(const Change *change, const Pattern *pattern)
{
	if (change->topic != pattern->topic)
		return false;
	if (pattern->named_only && (change->known & QUAD_BIT(QUAD_GRAPH)) &&
		change->id[QUAD_GRAPH] == DEFAULT_GRAPH)
		return false;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if ((pattern->bound & change->known & QUAD_BIT(i)) &&
			pattern->value[i] != change_value_for(change, pattern, i))
			return false;
	}
	return true;
}

#endif /* ONTO_CHANGE_H */
