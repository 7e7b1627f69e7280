/*
 * sketch.h
 *	  The learner's expressions: flat, in prefix order, and over a sample.
 */
#ifndef ONTO_SKETCH_H
#define ONTO_SKETCH_H

#include "concept/learn/sample.h"

/* No cell is shorter than 1, so this bounds the cells too. */
#define MAX_SKETCH_LENGTH 64

typedef enum CellKind
{
	CELL_THING,
	CELL_NOTHING,
	CELL_FEATURE,
	CELL_NOT_FEATURE,
	CELL_AT_LEAST, /* the value of rank "number" on a scale */
	CELL_AT_MOST,

	/* These have one operand. */
	CELL_SOME,
	CELL_ONLY,
	CELL_MIN,
	CELL_MAX,

	/* These have two. */
	CELL_AND,
	CELL_OR
} CellKind;

typedef struct Cell
{
	CellKind kind;
	int number;
	union
	{
		const Feature *feature;
		const Scale *scale;
		const Role *role;
	};
} Cell;

typedef struct Sketch
{
	int length; /* as onto.learn reports it */
	int count;
	const Cell *cells;
} Sketch;

static inline int
cell_arity(const Cell *cell)
{
	return (cell->kind >= CELL_SOME) + (cell->kind >= CELL_AND);
}

/* Without its operands. */
extern int cell_length(const Cell *cell);

/*
 * The instances among the individuals at a depth, given those of the operands.
 * A restriction's operand is one deeper.
 */
extern void cell_evaluate(const Sample *sample, const Cell *cell, int depth,
						  const Bits *first, const Bits *second, Bits *result);

/* A sketch of one cell, which it borrows. */
extern Sketch sketch_of_cell(const Cell *cell);

/* The subexpression that starts at a position, borrowing the cells. */
extern Sketch sketch_part(Sketch sketch, int position);

/* One after another, in palloc'd cells. */
extern Sketch sketch_concat(const Sketch *pieces, int count);

extern Concept *sketch_to_concept(const Sample *sample, Sketch sketch);

#endif /* ONTO_SKETCH_H */
