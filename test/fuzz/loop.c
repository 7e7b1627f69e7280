/*
 * loop.c
 *	  The fuzzing loop: keeps the inputs that take a new way through the code.
 */
#include "postgres.h"

#include <time.h>

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "findings.h"
#include "mutate.h"

#define EDGE_SLOTS 32768

typedef struct Run
{
	const Target *target;
	int64 outcomes[OUTCOME_TIMED_OUT + 1];
} Run;

extern void __sanitizer_cov_trace_pc(void);

PG_FUNCTION_INFO_V1(onto_fuzz);

/* How often this input took each edge between two blocks of code. */
static union
{
	uint8 counts[EDGE_SLOTS];
	uint64 words[EDGE_SLOTS / sizeof(uint64)];
} taken;

/* For each edge, a bit for each power of two of a count in this session. */
static uint8 seen[EDGE_SLOTS];
static uint32 previous_block;

/* The compiler calls this from each block of the parsers. */
void
__sanitizer_cov_trace_pc(void)
{
	uint32 address = (uint32) (uintptr_t) __builtin_return_address(0);
	uint32 block = (address * 0x9E3779B1) >> 16;
	uint8 *count = &taken.counts[(block ^ previous_block) % EDGE_SLOTS];

	*count += *count < PG_UINT8_MAX;
	previous_block = block >> 1;
}

/* Returns whether any count was new, and clears them. */
static bool
collect_edges(void)
{
	bool is_new = false;

	for (int word = 0; word < lengthof(taken.words); word++)
	{
		if (taken.words[word] == 0)
			continue;
		for (int i = word * 8; i < word * 8 + 8; i++)
		{
			uint8 count = taken.counts[i];
			uint8 bit = count > 0 ? 1 << pg_leftmost_one_pos32(count) : 0;

			is_new |= (bit & ~seen[i]) != 0;
			seen[i] |= bit;
		}
		taken.words[word] = 0;
	}
	previous_block = 0;
	return is_new;
}

static int
count_edges(void)
{
	int edges = 0;

	for (int i = 0; i < EDGE_SLOTS; i++)
		edges += seen[i] != 0;
	return edges;
}

/* Returns whether the input is worth keeping. */
static bool
execute(Run *run, Slice input)
{
	Outcome outcome;

	CHECK_FOR_INTERRUPTS();
	outcome = findings_try(run->target, input);
	run->outcomes[outcome]++;
	return collect_edges() && outcome != OUTCOME_TIMED_OUT;
}

static List *
list_of_inputs(ArrayType *array)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	List *inputs = NIL;
	Datum input;
	bool is_null;

	while (array_iterate(iterator, &input, &is_null))
	{
		if (VARSIZE_ANY_EXHDR(DatumGetPointer(input)) <= LONGEST_INPUT)
			inputs = lappend(inputs, DatumGetPointer(input));
	}
	if (inputs == NIL)
		elog(ERROR, "there are no seeds");
	return inputs;
}

/* The first call in a session learns which edges the corpus takes. */
static void
begin_session(Run *run, List *corpus)
{
	static bool has_begun = false;
	ListCell *cell;

	if (has_begun)
		return;
	has_begun = true;
	findings_begin();
	foreach (cell, corpus)
		execute(run, slice_from_varlena(lfirst(cell)));
}

/* Returns an array of the inputs that it added to the corpus. */
static Datum
fuzz_until(Run *run, List *corpus, TimestampTz end)
{
	ArrayBuildState *added =
		initArrayResult(BYTEAOID, CurrentMemoryContext, false);

	while (GetCurrentTimestamp() < end)
	{
		Slice input = mutate(corpus, run->target->takes_text);

		if (execute(run, input))
		{
			text *kept = cstring_to_text_with_len(input.data, input.length);

			corpus = lappend(corpus, kept);
			accumArrayResult(added, PointerGetDatum(kept), false, BYTEAOID,
							 CurrentMemoryContext);
		}
	}
	return makeArrayResult(added, CurrentMemoryContext);
}

/* See FUNCTION in __main__.py. */
Datum
onto_fuzz(PG_FUNCTION_ARGS)
{
	Run run = {target_by_name(text_to_cstring(PG_GETARG_TEXT_PP(0)))};
	List *corpus = list_of_inputs(PG_GETARG_ARRAYTYPE_P(1));
	TimestampTz end =
		TimestampTzPlusMilliseconds(GetCurrentTimestamp(), PG_GETARG_INT32(3));
	clock_t start = clock();
	Datum values[6];
	bool nulls[lengthof(values)] = {0};
	TupleDesc columns;

	mutate_seed(PG_GETARG_INT64(2));
	begin_session(&run, corpus);
	values[0] = fuzz_until(&run, corpus, end);
	values[1] = Int32GetDatum(count_edges());
	values[2] = Float8GetDatum((double) (clock() - start) / CLOCKS_PER_SEC);
	for (int i = 0; i < lengthof(run.outcomes); i++)
		values[3 + i] = Int64GetDatum(run.outcomes[i]);
	get_call_result_type(fcinfo, NULL, &columns);
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}
