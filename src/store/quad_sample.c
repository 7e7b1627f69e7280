/*
 * quad_sample.c
 *	  Counts and samples of the stored quads, for estimates.
 */
#include "postgres.h"

#include <math.h>

#include "store/quad_table_state.h"

#define GOLDEN_RATIO 1.618033988749895

/* A B-tree cannot be entered in the middle, so a sample reads this many rows.
 */
#define ROWS_PER_SAMPLED_QUAD 64

int
quad_table_count_rows(QuadTable *table, const Quad *probe, QuadMask bound,
					  int limit)
{
	QuadScan *scan = quad_scan_take(table, probe, bound);
	Source *source = quad_scan_seek_source(scan, 0);
	int count =
		source != NULL ? row_cursor_sample(source->rows, NULL, limit) : 0;

	quad_scan_end(scan);
	return count;
}

int64
quad_table_count_packed(QuadTable *table, const Quad *probe, QuadMask bound)
{
	QuadScan *scan = quad_scan_take(table, probe, bound);
	int64 count = 0;

	for (int i = 1; i <= table->packs->count; i++)
	{
		Source *source = quad_scan_seek_source(scan, i);

		if (source != NULL)
			count += run_count_remaining(source->pack.run);
	}
	quad_scan_end(scan);
	return count;
}

/* Steps of one length could fall in with a period of the data. */
static double
uneven(double stride, int step)
{
	return 1 + (stride - 1) * (0.5 + fmod(step * GOLDEN_RATIO, 1));
}

/* Takes the quad at "first", and then one about every "stride". */
static int
sample_pack(QuadScan *scan, int number, double *first, double stride,
			Quad *sample, int room)
{
	Source *source = quad_scan_seek_source(scan, number);
	int64 size = source != NULL ? run_count_remaining(source->pack.run) : 0;
	int count = 0;

	for (; *first < (double) size && count < room;
		 *first += uneven(stride, count))
	{
		pack_cursor_seek(&source->pack, &scan->range);
		run_skip(source->pack.run, (int64) *first);
		count += pack_cursor_read(&source->pack, sample + count, 1);
	}
	*first -= (double) size;
	return count;
}

static int
sample_evenly(QuadTable *table, const Quad *probe, QuadMask bound, Quad *sample,
			  int limit)
{
	int64 packed = quad_table_count_packed(table, probe, bound);
	QuadScan *scan = quad_scan_take(table, probe, bound);
	Source *source = quad_scan_seek_source(scan, 0);
	int room = source != NULL ? limit * ROWS_PER_SAMPLED_QUAD : 0;
	Quad *rows = palloc(room * sizeof(Quad));
	int row_count = room > 0 ? row_cursor_sample(source->rows, rows, room) : 0;
	double stride = Max((double) (packed + row_count) / limit, 1);
	double next = stride / 2;
	int count = 0;

	for (; next < row_count && count < limit; next += uneven(stride, count))
		sample[count++] = rows[(int) next];
	next -= row_count;
	for (int i = 1; i <= table->packs->count; i++)
		count +=
			sample_pack(scan, i, &next, stride, sample + count, limit - count);
	quad_scan_end(scan);
	pfree(rows);
	return count;
}

int
quad_table_sample(QuadTable *table, const Quad *probe, QuadMask bound,
				  Quad *sample, int limit)
{
	QuadScan *scan;
	int count;

	if (quad_table_filter(table) == NULL)
		return sample_evenly(table, probe, bound, sample, limit);
	scan = quad_scan_begin(table, probe, bound);
	count = quad_scan_fill(scan, sample, limit);
	quad_scan_end(scan);
	return count;
}
