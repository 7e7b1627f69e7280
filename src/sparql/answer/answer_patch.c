/*
 * answer_patch.c
 *	  Brings an outdated result up to the reader's snapshot.
 *
 * sparql/patch/README says how, and why that is right.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/algebra/column_restriction.h"
#include "sparql/answer/answer_state.h"
#include "sparql/answer/table_edit.h"
#include "sparql/patch/reach.h"
#include "sparql/patch/totals.h"

typedef struct Mending
{
	const SparqlQuery *query;
	const Algebra *tree; /* without the query's LIMIT and OFFSET */
	List *columns;		 /* Variables, by place */
	int64 limit;
	bool is_cut;   /* there may be further rows beyond the limit */
	bool is_rigid; /* it is not known where rows belong */
	Patch patch;
	Reach *reach;
	TableEdit edit;
} Mending;

/* Rows that give way to others: EditedRows, and TermRows. */
typedef struct Replacement
{
	List *old;
	List *new;
} Replacement;

/* With each key in its place. */
static List *
probes_for(const Mending *mending, Keys *keys)
{
	List *probes = NIL;
	ListCell *row;
	ListCell *place;

	foreach (row, keys->rows)
	{
		TermRow probe = palloc0(mending->edit.table.width * sizeof(Term *));

		foreach (place, mending->edit.keys.places)
			probe[lfirst_int(place)] =
				((TermRow) lfirst(row))[foreach_current_index(place)];
		probes = lappend(probes, probe);
	}
	return probes;
}

static bool
recompute_keys(Mending *mending, Replacement *rows)
{
	List *variables = mending->edit.keys.variables;
	Keys *keys = reach_keys(mending->reach, mending->tree, variables);

	*rows = (Replacement){NIL};
	if (keys == NULL || keys->rows == NIL)
		return keys != NULL;
	if (variables == NIL)
		return false;
	rows->old = table_edit_find(&mending->edit, probes_for(mending, keys));
	return patch_affords(mending->edit.reader, &mending->patch,
						 list_length(rows->old)) &&
		   reach_solutions(mending->reach, spine_restrict(mending->tree, keys),
						   mending->columns, &rows->new);
}

/* What is known of one group.  Each may be NULL. */
typedef struct GroupRows
{
	EditedRow *whole;
	TermRow lost;
	TermRow gained;
} GroupRows;

static bool
correct_group(Mending *mending, const Totals *totals, const GroupRows *group,
			  Replacement *rows)
{
	TermRow row = group->gained;

	if (group->whole == NULL && (group->lost != NULL || mending->is_cut))
		return false;
	if (group->whole != NULL)
	{
		row = totals_correct(totals, group->whole->terms, group->lost,
							 group->gained);
		rows->old = lappend(rows->old, group->whole);
	}
	rows->new = lappend(rows->new, row);
	return row != NULL;
}

static bool
correct_groups(Mending *mending, const Totals *totals, List *lost, List *gained,
			   Replacement *rows)
{
	RowNumbering numbers =
		row_numbering_create(mending->edit.reader, totals->key_places);
	List *parts = list_concat_copy(lost, gained);
	GroupRows *groups = palloc0(list_length(parts) * sizeof(GroupRows));
	ListCell *cell;
	bool added;

	foreach (cell, lost)
		groups[row_numbering_add(&numbers, lfirst(cell), &added)].lost =
			lfirst(cell);
	foreach (cell, gained)
		groups[row_numbering_add(&numbers, lfirst(cell), &added)].gained =
			lfirst(cell);
	foreach (cell, table_edit_find(&mending->edit, parts))
	{
		EditedRow *row = lfirst(cell);
		uint32 number = row_numbering_find(&numbers, row->terms);

		if (number != NO_ROW)
			groups[number].whole = row;
	}
	for (uint32 i = 0; i < numbers.table.count; i++)
	{
		if (!correct_group(mending, totals, &groups[i], rows))
			return false;
	}
	return true;
}

static bool
correct_totals(Mending *mending, Replacement *rows)
{
	GraphReader *reader = mending->edit.reader;
	const Algebra *part;
	Totals totals;
	List *variables;
	Keys *keys;
	List *lost;
	List *gained;
	bool is_affordable;

	*rows = (Replacement){NIL};
	if (mending->query->form != QUERY_SELECT || mending->is_rigid ||
		!patch_knows_past(&mending->patch) ||
		!totals_find(mending->reach, mending->tree, mending->columns,
					 &totals) ||
		(variables = spine_keys(totals.group->input)) == NIL)
		return false;
	keys = reach_keys(mending->reach, totals.group->input, variables);
	if (keys == NULL || keys->rows == NIL)
		return keys != NULL;
	part = totals_restrict(mending->tree, keys);
	patch_enter_past(reader, &mending->patch);
	is_affordable =
		reach_solutions(mending->reach, part, mending->columns, &lost);
	patch_leave_past(reader);
	return is_affordable &&
		   reach_solutions(mending->reach, part, mending->columns, &gained) &&
		   correct_groups(mending, &totals, lost, gained, rows);
}

/* Nothing is known of what lies beyond the last row of a result that is cut. */
static bool
replace_rows(Mending *mending, const Replacement *rows)
{
	TableEdit *edit = &mending->edit;
	EditedRow *horizon = mending->is_cut ? table_edit_last(edit) : NULL;

	if (rows->old == NIL && rows->new == NIL)
		return true;
	if (mending->is_rigid)
		return false;

	/* A subquery's order shows through, though SPARQL does not promise that. */
	if (edit->order == NULL && reach_has_met_order(mending->reach))
		return false;
	table_edit_replace(edit, rows->old, rows->new);
	while (mending->limit != NO_LIMIT && edit->count > mending->limit)
		table_edit_drop(edit, table_edit_last(edit));
	if (horizon == NULL)
		return true;
	return edit->count == mending->limit &&
		   (edit->order == NULL ||
			table_edit_compare(edit, table_edit_last(edit), horizon) <= 0);
}

static void
find_order(Mending *mending)
{
	const Algebra *top = mending->query->algebra;
	const Algebra *order = spine_find(mending->tree, ALGEBRA_ORDER);
	const Algebra *group = spine_find(mending->tree, ALGEBRA_GROUP);

	mending->limit = top->kind == ALGEBRA_SLICE ? top->limit : NO_LIMIT;
	mending->is_cut = mending->edit.count == mending->limit;
	if (order != NULL &&
		(group == NULL || spine_find(order, ALGEBRA_GROUP) == group))
	{
		mending->edit.order = row_order_create(
			mending->edit.reader, mending->query, order, mending->columns);
		mending->is_rigid = mending->edit.order == NULL;
	}
}

/* Rows before an offset may come and go unseen. */
static bool
mend(Mending *mending)
{
	const Algebra *top = mending->query->algebra;
	Replacement rows;

	table_edit_begin(&mending->edit);
	find_order(mending);
	if (top->kind == ALGEBRA_SLICE && top->offset > 0)
	{
		mending->is_rigid = true;
		mending->edit.keys = (RowKeys){NIL};
	}
	return (correct_totals(mending, &rows) || recompute_keys(mending, &rows)) &&
		   replace_rows(mending, &rows);
}

/* Leaves the bytes in the answer's context, where its table then lies. */
static bool
keep_mended(Answer *answer, Mending *mending)
{
	TableEdit *edit = &mending->edit;
	AnswerTable *table = &edit->table;
	MemoryContext scratch = MemoryContextSwitchTo(answer->context);
	Size limit = memo_size_limit(answer->reader);
	bool folds = table_edit_should_fold(edit);
	StringInfoData difference;
	StringInfoData whole;

	initStringInfo(&difference);
	initStringInfo(&whole);
	MemoryContextSwitchTo(scratch);
	if (!table_edit_write_difference(edit, limit, &difference))
		return false;
	table->difference = difference_read(difference.data);
	if (folds && !table_write_folded(table, limit, &whole))
		return false;
	if (folds)
	{
		row_keys_write(&whole, edit->count, mending->query, table->places);
		*table = (AnswerTable){whole.data, edit->count, table->width,
							   table->places, table->key};
	}
	patch_accept(answer->reader, &mending->patch, !folds);
	answer->was_stored =
		memo_store(answer->reader, ENTRY_QUERY, table->key,
				   folds ? whole.data : difference.data,
				   folds ? whole.len : difference.len, edit->count);
	answer->table = *table;
	answer->patched_quads = mending->patch.changes.count;
	answer->is_patched = true;
	return true;
}

static bool
try_mending(Answer *answer, Mending *mending)
{
	TableEdit *edit = &mending->edit;

	mending->query = query_restrict(answer_query(answer), answer->restrictions);
	mending->tree = query_without_slice(mending->query);
	mending->columns = placed_columns(mending->query, answer->synopsis.places);
	mending->reach =
		reach_create(answer->reader, mending->query, &mending->patch);
	edit->reader = answer->reader;
	edit->table = answer->table;
	answer_table_read(&edit->table, answer->reader, &mending->patch.memo);
	answer_shape_table(answer, &edit->table);
	if (mending->reach == NULL ||
		!row_keys_read(&edit->table, mending->query, &edit->keys))
		return false;
	memo_begin(answer->reader);
	if (mend(mending) && keep_mended(answer, mending))
		return true;
	memo_abandon(answer->reader);
	return false;
}

bool
answer_patch(Answer *answer)
{
	Mending mending = {0};
	MemoryContext scratch;
	MemoryContext caller;

	if (!answer->is_shared || !patch_open(answer->reader, ENTRY_QUERY,
										  answer->table.key, &mending.patch))
		return false;
	scratch = AllocSetContextCreate(answer->context, "ontocache patch",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	if (!try_mending(answer, &mending))
		answer_table_release(&mending.edit.table, &mending.patch.memo);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return answer->is_patched;
}
