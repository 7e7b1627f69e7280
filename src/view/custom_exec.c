/*
 * custom_exec.c
 *	  Runs the custom scan.
 *
 * It does without ExecScan(), which takes a scan of no relation for a join when
 * EvalPlanQual runs it.  A scan that has a row mark is left to the function.
 */
#include "postgres.h"

#include "catalog/objectaccess.h"
#include "catalog/pg_proc.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "optimizer/clauses.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "base/compat.h"
#include "view/custom_node.h"
#include "view/source.h"

typedef struct ScanNode
{
	CustomScanState base;
	TableFunction function;
	FuncExpr *call;
	List *arguments;			/* ExprStates */
	Bitmapset *argument_params; /* a change in these means another request */
	List *keys;
	List *operands; /* an ExprState for each key */
	bool repeats;	/* it depends on outer rows, but its request does not */
	SourceLayout layout;
	SourceTally tally;

	MemoryContext request_context;
	MemoryContext key_context;
	Source *source; /* NULL until needed, and if there is no request */
	bool is_started;
	bool is_finished;

	/* The rows of a pass, if they are to be in an order that it cannot give. */
	Tuplesortstate *sorter;
	TupleTableSlot *sorted;
	AttrNumber sort_column;

	/* The rows so far, if they may be read again or backwards. */
	Tuplestorestate *spool;
	TupleTableSlot *spooled;
} ScanNode;

static void
check_execute(Oid function)
{
	AclResult result = FunctionAclCheck(function, GetUserId());

	if (result != ACLCHECK_OK)
		aclcheck_error(result, OBJECT_FUNCTION, get_func_name(function));
	InvokeFunctionExecuteHook(function);
}

/* The columns that are not used get only their names. */
static void
init_layout(ScanNode *self, List *private)
{
	TupleDesc scanned = self->base.ss.ss_ScanTupleSlot->tts_tupleDescriptor;
	List *names = list_nth(private, PLAN_NAMES);
	TupleDesc columns = CreateTemplateTupleDesc(list_length(names));
	ListCell *cell;

	self->layout = (SourceLayout){columns, list_nth(private, PLAN_USED),
								  floatVal(list_nth(private, PLAN_ROWS))};
	for (int i = 0; i < columns->natts; i++)
		TupleDescInitBuiltinEntry(columns, (AttrNumber) (i + 1),
								  strVal(list_nth(names, i)), TEXTOID, -1, 0);
	foreach (cell, self->layout.used)
	{
		Form_pg_attribute from =
			TupleDescAttr(scanned, foreach_current_index(cell));

		TupleDescInitEntry(columns, (AttrNumber) (lfirst_int(cell) + 1),
						   strVal(list_nth(names, lfirst_int(cell))),
						   from->atttypid, from->atttypmod, 0);
	}
}

/* By now the conditions refer to the scan's own list of columns. */
static void
init_keys(ScanNode *self, List *clauses)
{
	ListCell *cell;

	foreach (cell, clauses)
	{
		Key *key = key_from_clause(lfirst(cell), INDEX_VAR);

		if (key == NULL)
			continue;
		key->column = list_nth_int(self->layout.used, key->column);
		self->keys = lappend(self->keys, key);
		self->operands = lappend(self->operands,
								 ExecInitExpr(key->operand, &self->base.ss.ps));
	}
}

static void
init_order(ScanNode *self, CustomScan *plan, EState *estate)
{
	List *order = list_nth(plan->custom_private, PLAN_ORDER);
	TargetEntry *target;

	if (order == NIL)
		return;
	target =
		list_nth(plan->custom_scan_tlist, list_nth_int(order, ORDER_COLUMN));
	self->layout.order =
		(KeyOrder){key_for_order(castNode(Var, target->expr),
								 (Oid) list_nth_int(order, ORDER_COLLATION)),
				   list_nth_int(order, ORDER_DESCENDING),
				   list_nth_int(order, ORDER_NULLS_FIRST)};
	self->sort_column = target->resno;
	self->sorted = ExecInitExtraTupleSlot(
		estate, self->base.ss.ss_ScanTupleSlot->tts_tupleDescriptor,
		&TTSOpsMinimalTuple);
}

static void
init_spool(ScanNode *self, EState *estate, int flags)
{
	self->spool =
		tuplestore_begin_heap(flags & EXEC_FLAG_BACKWARD, false, work_mem);
	self->spooled = ExecInitExtraTupleSlot(
		estate, self->base.ss.ss_ScanTupleSlot->tts_tupleDescriptor,
		&TTSOpsMinimalTuple);
}

static void
begin_scan(CustomScanState *node, EState *estate, int flags)
{
	ScanNode *self = (ScanNode *) node;
	CustomScan *plan = (CustomScan *) node->ss.ps.plan;
	Bitmapset *outer = plan->scan.plan.extParam;

	self->function = intVal(list_nth(plan->custom_private, PLAN_FUNCTION));
	self->call = list_nth(plan->custom_exprs, PLAN_CALL);
	check_execute(self->call->funcid);
	self->arguments = ExecInitExprList(self->call->args, &node->ss.ps);
	self->argument_params = pull_paramids((Expr *) self->call);
	self->repeats = bms_is_empty(self->argument_params) && !bms_is_empty(outer);
	init_layout(self, plan->custom_private);
	init_keys(self, list_nth(plan->custom_exprs, PLAN_PUSHED));
	init_keys(self, list_nth(plan->custom_exprs, PLAN_LOOKED_UP));
	init_order(self, plan, estate);
	self->request_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache request", ALLOCSET_DEFAULT_SIZES);
	self->key_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache keys", ALLOCSET_SMALL_SIZES);
	if (flags & (EXEC_FLAG_BACKWARD | EXEC_FLAG_REWIND))
		init_spool(self, estate, flags);
}

static void
open_source(ScanNode *self)
{
	ExprContext *context = self->base.ss.ps.ps_ExprContext;
	NullableDatum arguments[MAX_REQUEST_ARGUMENTS];
	MemoryContext caller;
	Request *request;
	ListCell *cell;

	foreach (cell, self->arguments)
	{
		NullableDatum *argument = &arguments[foreach_current_index(cell)];

		argument->value =
			ExecEvalExprSwitchContext(lfirst(cell), context, &argument->isnull);
	}
	MemoryContextReset(self->request_context);
	caller = MemoryContextSwitchTo(self->request_context);
	request = request_create(self->function, (Node *) self->call, arguments);
	if (request != NULL)
		self->source = source_create(
			request, &self->layout,
			self->base.ss.ps.instrument != NULL ? &self->tally : NULL);
	MemoryContextSwitchTo(caller);
}

static void
close_source(ScanNode *self)
{
	if (self->source != NULL)
		self->source->close(self->source);
	self->source = NULL;
}

static void
bind_keys(ScanNode *self)
{
	MemoryContext caller = MemoryContextSwitchTo(self->key_context);
	ListCell *key;
	ListCell *operand;

	MemoryContextReset(self->key_context);
	forboth (key, self->keys, operand, self->operands)
	{
		bool isnull;
		Datum value = ExecEvalExpr(lfirst(operand),
								   self->base.ss.ps.ps_ExprContext, &isnull);

		key_bind(lfirst(key), value, isnull);
	}
	MemoryContextSwitchTo(caller);
}

static inline bool
next_in_pass(ScanNode *self, TupleTableSlot *slot, ExprContext *context)
{
	MemoryContext caller =
		MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
	bool found =
		self->source->next(self->source, slot->tts_values, slot->tts_isnull);

	MemoryContextSwitchTo(caller);
	if (found)
		ExecStoreVirtualTuple(slot);
	return found;
}

/* The result was cached when the scan was planned, but is not now. */
static void
sort_pass(ScanNode *self, TupleTableSlot *slot, ExprContext *context)
{
	KeyOrder order = self->layout.order;
	Oid operator= key_order_operator(&order);
	Oid collation = order.key->collation;

	self->sorter =
		tuplesort_begin_heap(slot->tts_tupleDescriptor, 1, &self->sort_column,
							 &operator, & collation, &order.nulls_first,
							 work_mem, NULL, TUPLESORT_NONE);
	while (next_in_pass(self, slot, context))
	{
		tuplesort_puttupleslot(self->sorter, slot);
		ExecClearTuple(slot);
		ResetExprContext(context);
	}
	tuplesort_performsort(self->sorter);
}

static bool
next_sorted(ScanNode *self, TupleTableSlot *slot)
{
	CHECK_FOR_INTERRUPTS();
	if (!tuplesort_gettupleslot(self->sorter, true, false, self->sorted, NULL))
		return false;
	ExecCopySlot(slot, self->sorted);
	return true;
}

static void
end_sort(ScanNode *self)
{
	if (self->sorter == NULL)
		return;
	ExecClearTuple(self->sorted);
	tuplesort_end(self->sorter);
	self->sorter = NULL;
}

static void
start_pass(ScanNode *self, TupleTableSlot *slot, ExprContext *context)
{
	self->is_started = true;
	if (self->source == NULL)
		open_source(self);
	self->is_finished = self->source == NULL;
	if (self->is_finished)
		return;
	bind_keys(self);
	source_begin(self->source, self->keys, self->repeats);
	if (self->layout.order.key != NULL && !self->source->is_ordered)
		sort_pass(self, slot, context);
}

static inline bool
read_source(ScanNode *self, TupleTableSlot *slot, ExprContext *context)
{
	if (unlikely(!self->is_started))
		start_pass(self, slot, context);
	if (!self->is_finished)
		self->is_finished =
			!(self->sorter != NULL ? next_sorted(self, slot)
								   : next_in_pass(self, slot, context));
	return !self->is_finished;
}

/* As a Materialize node does. */
static bool
read_spool(ScanNode *self, TupleTableSlot *slot, ExprContext *context)
{
	bool forward = ScanDirectionIsForward(self->base.ss.ps.state->es_direction);
	bool at_end = tuplestore_ateof(self->spool);

	CHECK_FOR_INTERRUPTS();

	/* Reversing at the end gives the last row, which was just returned. */
	if (!forward && at_end && !self->is_finished &&
		!tuplestore_advance(self->spool, false))
		return false;
	if ((!forward || !at_end) &&
		tuplestore_gettupleslot(self->spool, forward, false, self->spooled))
	{
		ExecCopySlot(slot, self->spooled);
		return true;
	}
	if (!forward || !read_source(self, slot, context))
		return false;
	tuplestore_puttupleslot(self->spool, slot);
	return true;
}

static TupleTableSlot *
next_row(CustomScanState *node)
{
	ScanNode *self = (ScanNode *) node;
	PlanState *state = &node->ss.ps;
	ExprContext *context = state->ps_ExprContext;
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;

	context->ecxt_scantuple = slot;
	for (;;)
	{
		ExecClearTuple(slot);
		ResetExprContext(context);
		if (!(self->spool != NULL ? read_spool(self, slot, context)
								  : read_source(self, slot, context)))
			return NULL;
		if (state->qual == NULL || ExecQual(state->qual, context))
			return state->ps_ProjInfo != NULL ? ExecProject(state->ps_ProjInfo)
											  : slot;
		InstrCountFiltered1(node, 1);
	}
}

static void
rescan(CustomScanState *node)
{
	ScanNode *self = (ScanNode *) node;

	ExecClearTuple(node->ss.ss_ScanTupleSlot);
	if (self->spool != NULL)
	{
		ExecClearTuple(self->spooled);
		if (node->ss.ps.chgParam == NULL)
		{
			tuplestore_rescan(self->spool);
			return;
		}
		tuplestore_clear(self->spool);
	}
	end_sort(self);
	if (bms_overlap(node->ss.ps.chgParam, self->argument_params))
		close_source(self);
	self->is_started = self->is_finished = false;
}

static void
end_scan(CustomScanState *node)
{
	ScanNode *self = (ScanNode *) node;

	close_source(self);
	end_sort(self);
	if (self->spool != NULL)
		tuplestore_end(self->spool);
}

static void
explain_scan(CustomScanState *node, List *ancestors,
			 struct ExplainState *explain)
{
	scan_explain(node, &((ScanNode *) node)->tally, ancestors, explain);
}

Node *
scan_create_state(CustomScan *plan)
{
	static const CustomExecMethods methods = {.CustomName = SCAN_NAME,
											  .BeginCustomScan = begin_scan,
											  .ExecCustomScan = next_row,
											  .EndCustomScan = end_scan,
											  .ReScanCustomScan = rescan,
											  .ExplainCustomScan =
												  explain_scan};
	ScanNode *self = palloc0(sizeof(ScanNode));

	NodeSetTag(self, T_CustomScanState);
	self->base.methods = &methods;
	return (Node *) self;
}
