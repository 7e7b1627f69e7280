/*
 * sketch.c
 *	  Measures, evaluates and converts the learner's expressions.
 *
 * Evaluation must agree with restriction.c on every individual.
 */
#include "postgres.h"

#include "concept/learn/sketch.h"

/* The work of a call, besides its loops. */
#define EVALUATION_OVERHEAD 8

int
cell_length(const Cell *cell)
{
	switch (cell->kind)
	{
		case CELL_FEATURE:
		case CELL_NOT_FEATURE:
			return cell->feature->length + (cell->kind == CELL_NOT_FEATURE);
		case CELL_AT_LEAST:
		case CELL_AT_MOST:
			return 3;
		case CELL_SOME:
		case CELL_ONLY:
			return 2 + cell->role->inverse;
		case CELL_MIN:
		case CELL_MAX:
			return 3 + cell->role->inverse;
		default:
			return 1;
	}
}

/* Each of these adds to a set, and returns its work. */
static int64
add_members(const Feature *feature, int size, Bits *result)
{
	for (int i = 0; i < feature->count; i++)
	{
		if (feature->members[i] < size)
			bits_add_if(result, feature->members[i], true);
	}
	return feature->count;
}

static int64
add_within_threshold(const Cell *cell, int size, Bits *result)
{
	const Reading *readings = cell->scale->readings;
	int low = cell->kind == CELL_AT_LEAST ? cell->number : 0;
	int high = cell->kind == CELL_AT_MOST ? cell->number : PG_INT32_MAX;
	int64 i = 0;

	for (; i < cell->scale->reading_count && readings[i].subject < size; i++)
		bits_add_if(result, readings[i].subject,
					(readings[i].rank >= low) & (readings[i].rank <= high));
	return i;
}

/* Those with a successor in the filler; for ONLY, with one outside it. */
static int64
add_linked(const Cell *cell, int depth, const Bits *filler, Bits *result)
{
	const Link *links = cell->role->links;
	int count = cell->role->count[depth];
	Bits flip = cell->kind == CELL_ONLY ? ~(Bits) 0 : 0;

	for (int i = 0; i < count; i++)
		bits_add_if(result, links[i].subject,
					((filler[links[i].word] ^ flip) & links[i].successors) !=
						0);
	return count;
}

/* Those with enough successors in the filler; for MAX, with too many. */
static int64
add_counted(const Cell *cell, int depth, const Bits *filler, Bits *result)
{
	const Link *links = cell->role->links;
	int count = cell->role->count[depth];
	int needed = cell->number + (cell->kind == CELL_MAX);
	int found = 0;

	for (int i = 0; i < count; i++)
	{
		if (i > 0 && links[i].subject != links[i - 1].subject)
			found = 0;
		found += pg_popcount64(filler[links[i].word] & links[i].successors);
		bits_add_if(result, links[i].subject, found >= needed);
	}
	return 2 * (int64) count;
}

void
cell_evaluate(const Sample *sample, const Cell *cell, int depth,
			  const Bits *first, const Bits *second, Bits *result)
{
	CellKind kind = cell->kind;
	int size = sample->size[depth];
	int64 work = EVALUATION_OVERHEAD + bits_words(size);

	if (kind == CELL_AND || kind == CELL_OR)
		bits_join(result, first, second, size, kind == CELL_AND);
	else
		bits_fill(result, size, false);

	if (kind == CELL_FEATURE || kind == CELL_NOT_FEATURE)
		work += add_members(cell->feature, size, result);
	else if (kind == CELL_AT_LEAST || kind == CELL_AT_MOST)
		work += add_within_threshold(cell, size, result);
	else if (kind == CELL_SOME || kind == CELL_ONLY)
		work += add_linked(cell, depth, first, result);
	else if (kind == CELL_MIN || kind == CELL_MAX)
		work += add_counted(cell, depth, first, result);

	if (kind == CELL_THING || kind == CELL_NOT_FEATURE || kind == CELL_ONLY ||
		kind == CELL_MAX)
		bits_complement(result, size);
	budget_spend(sample->budget, work);
}

Sketch
sketch_of_cell(const Cell *cell)
{
	return (Sketch){cell_length(cell), 1, cell};
}

Sketch
sketch_part(Sketch sketch, int position)
{
	Sketch part = {0, 0, sketch.cells + position};

	for (int missing = 1; missing > 0; part.count++)
	{
		missing += cell_arity(&part.cells[part.count]) - 1;
		part.length += cell_length(&part.cells[part.count]);
	}
	return part;
}

Sketch
sketch_concat(const Sketch *pieces, int count)
{
	Sketch whole = {0};
	Cell *cells;

	for (int i = 0; i < count; i++)
	{
		whole.length += pieces[i].length;
		whole.count += pieces[i].count;
	}
	whole.cells = cells = palloc(whole.count * sizeof(Cell));
	for (int i = 0; i < count; i++)
	{
		for (int j = 0; j < pieces[i].count; j++)
			*cells++ = pieces[i].cells[j];
	}
	return whole;
}

static Concept *
threshold_to_concept(const Sample *sample, const Cell *cell)
{
	const Scale *scale = cell->scale;
	Concept *range = concept_leaf(CONCEPT_DATATYPE, scale->datatype);
	Concept *facet =
		concept_leaf(CONCEPT_FACET, graph_term(sample->world->reader,
											   scale->values[cell->number]));

	facet->number =
		cell->kind == CELL_AT_LEAST ? FACET_MIN_INCLUSIVE : FACET_MAX_INCLUSIVE;
	range->operands = list_make1(facet);
	return concept_restriction(CONCEPT_SOME, scale->property, false, 0, range);
}

static List *
flattened(ConceptKind kind, Concept *operand)
{
	return operand->kind == kind ? operand->operands : list_make1(operand);
}

/* Moves the cursor past the expression. */
static Concept *
convert(const Sample *sample, const Cell **cursor)
{
	static const ConceptKind kinds[] = {
		[CELL_THING] = CONCEPT_THING, [CELL_NOTHING] = CONCEPT_NOTHING,
		[CELL_SOME] = CONCEPT_SOME,	  [CELL_ONLY] = CONCEPT_ONLY,
		[CELL_MIN] = CONCEPT_MIN,	  [CELL_MAX] = CONCEPT_MAX,
		[CELL_AND] = CONCEPT_AND,	  [CELL_OR] = CONCEPT_OR,
	};
	const Cell *cell = (*cursor)++;
	ConceptKind kind = kinds[cell->kind];
	List *operands = NIL;

	check_stack_depth();
	if (cell->kind == CELL_FEATURE)
		return cell->feature->concept;
	if (cell->kind == CELL_NOT_FEATURE)
		return concept_make(CONCEPT_NOT, list_make1(cell->feature->concept));
	if (cell->kind == CELL_AT_LEAST || cell->kind == CELL_AT_MOST)
		return threshold_to_concept(sample, cell);
	if (cell_arity(cell) == 1)
		return concept_restriction(kind, cell->role->property,
								   cell->role->inverse, cell->number,
								   convert(sample, cursor));
	for (int i = 0; i < cell_arity(cell); i++)
		operands =
			list_concat(operands, flattened(kind, convert(sample, cursor)));
	return concept_make(kind, operands);
}

Concept *
sketch_to_concept(const Sample *sample, Sketch sketch)
{
	return convert(sample, &sketch.cells);
}
