/*
 * triple_plan.c
 *	  Plans the scan behind onto.triples.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/xact.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planmain.h"
#include "optimizer/restrictinfo.h"
#include "port/pg_bitutils.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "store/analyze.h"
#include "store/dictionary.h"
#include "view/triples/triple_keys.h"
#include "view/triples/triple_plan.h"
#include "view/triples/triple_rights.h"

#define ASSUMED_QUADS 1000000
#define PROBE_COST (50 * cpu_tuple_cost)
#define TERM_COST (2 * cpu_tuple_cost)

/* For a term that is not known yet: a number of quads, or a share of all. */
static const double typical_quads[QUAD_WIDTH] = {10, -1.0 / 30, 5, -1.0 / 10};

static double
count_with_term(QuadTable *table, int position, const Const *constant)
{
	Dictionary *dictionary = dictionary_open();
	Term term = term_from_datum(constant->constvalue);
	Quad probe = {0};
	bool own;

	probe.id[position] =
		dictionary_find(dictionary, &term, term_digest(&term), &own);
	dictionary_close(dictionary);
	return probe.id[position] != NO_TERM
			   ? analyzed_count(table, &probe, QUAD_BIT(position))
			   : 0;
}

static double
count_terms(PlannerInfo *root, Node *key)
{
	return key != NULL && type_is_array(exprType(key))
			   ? EstimateArrayLength(root, key)
			   : 1;
}

/* "table" is NULL if the constants are not to be looked up. */
static double
count_with_key(PlannerInfo *root, QuadTable *table, double all, int position,
			   Node *key)
{
	double typical = typical_quads[position];

	if (key == NULL)
		return all;
	if (table != NULL && IsA(key, Const) && !((Const *) key)->constisnull &&
		!type_is_array(exprType(key)))
		return count_with_term(table, position, (Const *) key);
	return count_terms(root, key) * (typical > 0 ? typical : -typical * all);
}

typedef struct Estimate
{
	double probes;
	double quads;
} Estimate;

/* The positions are far from independent, so the narrowest decides. */
static Estimate
estimate(PlannerInfo *root, RelOptInfo *relation, QuadTable *table,
		 List *clauses)
{
	TripleKeys keys = triple_keys_of(relation, clauses);
	Estimate result = {1, relation->tuples};

	for (int position = 0; position < QUAD_WIDTH; position++)
	{
		double probes = 0;
		double quads = 0;
		ListCell *cell;

		if (keys.alternatives[position] == NIL)
			continue;
		foreach (cell, keys.alternatives[position])
		{
			probes += count_terms(root, lfirst(cell));
			quads += count_with_key(root, table, relation->tuples, position,
									lfirst(cell));
		}
		result.probes *= probes;
		result.quads = Min(result.quads, quads);
	}
	return result;
}

static bool
is_key(RelOptInfo *relation, RestrictInfo *clause)
{
	TripleKeys keys = triple_keys_of(relation, list_make1(clause));

	return memcmp(&keys, &(TripleKeys){0}, sizeof(keys)) != 0;
}

static List *
list_other_clauses(RelOptInfo *relation)
{
	List *others = NIL;
	ListCell *cell;

	foreach (cell, relation->baserestrictinfo)
	{
		if (!is_key(relation, lfirst(cell)))
			others = lappend(others, lfirst(cell));
	}
	return others;
}

/*
 * Planning must not make a SERIALIZABLE transaction depend on what it counts,
 * nor show a role the size of graphs that it may not read.
 */
static void
estimate_size(PlannerInfo *root, RelOptInfo *relation, Oid table_oid)
{
	bool may_count = ActiveSnapshotSet() && !IsolationIsSerializable() &&
					 triple_reads_all(triple_readers(root, relation->relid));
	QuadTable *table = may_count ? quad_table_open(GetActiveSnapshot()) : NULL;
	Estimate *scanned = relation->fdw_private = palloc(sizeof(Estimate));

	relation->tuples = clamp_row_est(
		may_count ? analyzed_count(table, &(Quad){0}, 0) : ASSUMED_QUADS);
	*scanned = estimate(root, relation, table, relation->baserestrictinfo);
	relation->rows =
		clamp_row_est(scanned->quads *
					  clauselist_selectivity(root, list_other_clauses(relation),
											 0, JOIN_INNER, NULL));
	if (may_count)
		quad_table_close(table);
}

static QuadMask
used_columns(RelOptInfo *relation, List *clauses)
{
	Bitmapset *used = NULL;
	QuadMask mask = 0;

	pull_varattnos((Node *) relation->reltarget->exprs, relation->relid, &used);
	pull_varattnos((Node *) extract_actual_clauses(clauses, false),
				   relation->relid, &used);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (bms_is_member(i + 1 - FirstLowInvalidHeapAttributeNumber, used) ||
			bms_is_member(-FirstLowInvalidHeapAttributeNumber, used))
			mask |= QUAD_BIT(i);
	}
	return mask;
}

static void
add_scan(PlannerInfo *root, RelOptInfo *relation, Relids outer)
{
	Estimate scanned = *(Estimate *) relation->fdw_private;
	double share = relation->rows / clamp_row_est(scanned.quads);
	QuadMask decoded = used_columns(relation, relation->baserestrictinfo);
	Cost per_quad = cpu_tuple_cost + relation->baserestrictcost.per_tuple +
					TERM_COST * pg_number_of_ones[decoded];
	Cost startup = PROBE_COST + relation->baserestrictcost.startup;

	if (outer != NULL)
	{
		Estimate joined = estimate(
			root, relation, NULL,
			get_baserel_parampathinfo(root, relation, outer)->ppi_clauses);

		scanned.probes *= joined.probes;
		scanned.quads = Min(scanned.quads, joined.quads);
	}
	add_path(
		relation,
		(Path *) CreateForeignScanPath(
			root, relation, clamp_row_est(scanned.quads * share), startup,
			startup + scanned.probes * PROBE_COST + scanned.quads * per_quad,
			outer));
}

static bool
is_member_at(PlannerInfo *root, RelOptInfo *relation, EquivalenceClass *class,
			 EquivalenceMember *member, void *position)
{
	return is_triple_column(relation, (Node *) member->em_expr, position);
}

static List *
list_join_clauses(PlannerInfo *root, RelOptInfo *relation)
{
	List *clauses = list_copy(relation->joininfo);

	for (int position = 0; relation->has_eclass_joins && position < QUAD_WIDTH;
		 position++)
		clauses =
			list_concat(clauses, generate_implied_equalities_for_column(
									 root, relation, is_member_at, &position,
									 relation->lateral_referencers));
	return clauses;
}

/* A path for each relation that can give a key, and one for all of them. */
static void
add_paths(PlannerInfo *root, RelOptInfo *relation, Oid table_oid)
{
	Relids all = NULL;
	ListCell *cell;

	add_scan(root, relation, relation->lateral_relids);
	foreach (cell, list_join_clauses(root, relation))
	{
		RestrictInfo *clause = lfirst(cell);
		Relids outer = bms_difference(
			bms_union(clause->clause_relids, relation->lateral_relids),
			relation->relids);

		if (bms_is_empty(outer) ||
			!join_clause_is_movable_to(clause, relation) ||
			!is_key(relation, clause))
			continue;
		add_scan(root, relation, outer);
		all = bms_add_members(all, outer);
	}
	if (bms_membership(all) == BMS_MULTIPLE)
		add_scan(root, relation, all);
}

/*
 * A filter would search a list for each row that was found by it.  An equality
 * costs little, and shows its value in EXPLAIN.
 */
static List *
unfiltered_conditions(const TripleKeys *keys)
{
	List *conditions = NIL;

	for (int position = 0; position < QUAD_WIDTH; position++)
	{
		Expr *condition = keys->conditions[position];

		if (condition != NULL && !IsA(condition, OpExpr))
			conditions = lappend(conditions, condition);
	}
	return conditions;
}

static ForeignScan *
make_plan(PlannerInfo *root, RelOptInfo *relation, Oid table_oid,
		  ForeignPath *path, List *targets, List *clauses, Plan *outer_plan)
{
	TripleKeys keys = triple_keys_of(relation, clauses);
	List *numbers = list_make3_int(used_columns(relation, clauses), 0, false);
	List *unfiltered = unfiltered_conditions(&keys);
	List *filter =
		list_difference_ptr(extract_actual_clauses(clauses, false), unfiltered);
	List *expressions = NIL;
	ListCell *cell;

	for (int position = 0; position < QUAD_WIDTH; position++)
	{
		foreach (cell, keys.alternatives[position])
		{
			lfirst_int(list_nth_cell(numbers, PLAN_BOUND)) |=
				QUAD_BIT(position);
			if (lfirst(cell) == NULL)
				lfirst_int(list_nth_cell(numbers, PLAN_DEFAULT_GRAPH)) = true;
			else
			{
				expressions = lappend(expressions, lfirst(cell));
				numbers = lappend_int(numbers, position);
			}
		}
	}
	return make_foreignscan(
		targets, filter, relation->relid, expressions,
		list_make2(numbers, triple_readers(root, relation->relid)), NIL,
		unfiltered, outer_plan);
}

void
triple_plan_methods(FdwRoutine *methods)
{
	methods->GetForeignRelSize = estimate_size;
	methods->GetForeignPaths = add_paths;
	methods->GetForeignPlan = make_plan;
}
