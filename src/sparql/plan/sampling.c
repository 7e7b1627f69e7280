/*
 * sampling.c
 *	  Finds how selective filters are, by trying them on a pattern's matches.
 *
 * A sample only guides the plan, so it is no dependency.
 */
#include "postgres.h"

#include "graph/statistics.h"
#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

#define SAMPLED_MATCHES 48

static bool
part_decides(const JoinPart *part, const Expression *condition)
{
	Bitmapset *variables = expression_variables(condition);
	bool decides =
		!bms_is_empty(variables) && bms_is_subset(variables, part->variables);

	bms_free(variables);
	return decides;
}

static void
bind_slot(TermId *row, Slot slot, TermId id)
{
	if (slot.variable != NO_VARIABLE)
		row[slot.variable] = id;
}

/* Keeps those for which the condition holds, and returns their number. */
static int
filter_sample(const Planner *planner, const TriplePattern *pattern,
			  const Expression *condition, Quad *sample, int count)
{
	Formula *formula = plan_condition(planner, (Stream){0}, condition).formula;
	TermId *row = row_create(planner->run->width);
	int kept = 0;

	for (int i = 0; i < count; i++)
	{
		bind_slot(row, pattern->subject, sample[i].id[QUAD_SUBJECT]);
		bind_slot(row, pattern->predicate, sample[i].id[QUAD_PREDICATE]);
		bind_slot(row, pattern->object, sample[i].id[QUAD_OBJECT]);
		if (formula_holds(formula, row))
			sample[kept++] = sample[i];
	}
	pfree(row);
	return kept;
}

/*
 * Each condition is tried on what the earlier ones have left, since the two
 * ends of a range are far from independent.
 */
bool
sample_conditions(const Planner *planner, const JoinPart *part,
				  List *conditions)
{
	const GraphScope *scope = planner->graph.scope;
	Quad sample[SAMPLED_MATCHES];
	int count = -1;
	ListCell *cell;

	if (part->pattern == NULL || part->pattern->path != NULL ||
		scope->derivation != NULL)
		return false;
	foreach (cell, conditions)
	{
		const Expression *condition = lfirst(cell);
		double ratio;
		int kept;

		if (!part_decides(part, condition) || !expression_is_pure(condition) ||
			evidence_find(planner->evidence, condition, 0, &ratio))
			continue;
		if (count < 0)
			count = graph_sample(planner->run->reader, scope, &part->constants,
								 sample, SAMPLED_MATCHES);
		if (count == 0)
			break;
		kept = filter_sample(planner, part->pattern, condition, sample, count);

		/* A rare value is likely to be rarer than any sample can tell. */
		evidence_add(planner->evidence, condition, 0, Max(kept, 0.25) / count);
		count = kept;
	}
	return count >= 0;
}

void
part_note_conditions(const Planner *planner, JoinPart *part, List *conditions)
{
	double selectivity = 1;
	ListCell *cell;

	foreach (cell, conditions)
	{
		if (part_decides(part, lfirst(cell)))
			part->selectivity = selectivity *=
				condition_selectivity(planner, lfirst(cell));
	}
}
