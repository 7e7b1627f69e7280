/*
 * limit.c
 *	  OFFSET and LIMIT.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

typedef struct SliceOperator
{
	Operator base;
	int64 offset;
	int64 limit;
	int64 to_skip;
	int64 to_give;
} SliceOperator;

static Batch
slice_next(Operator *self)
{
	SliceOperator *slice = (SliceOperator *) self;

	if (!self->started)
	{
		slice->to_skip = slice->offset;
		slice->to_give = slice->limit == NO_LIMIT ? PG_INT64_MAX : slice->limit;
	}
	while (slice->to_give > 0)
	{
		Batch batch = operator_next(self->input);
		int skipped = (int) Min(slice->to_skip, batch.count);
		int given = (int) Min(slice->to_give, batch.count - skipped);

		if (batch.count == 0)
			break;
		slice->to_skip -= skipped;
		slice->to_give -= given;
		if (given > 0)
			return (Batch){batch_row(self, batch, skipped), given};
	}
	return (Batch){NULL, 0};
}

static void
slice_explain(Operator *self, StringInfo line, VariableNames names)
{
	SliceOperator *slice = (SliceOperator *) self;

	appendStringInfoString(line, "Slice");
	if (slice->offset > 0)
		appendStringInfo(line, " offset " INT64_FORMAT, slice->offset);
	if (slice->limit != NO_LIMIT)
		appendStringInfo(line, " limit " INT64_FORMAT, slice->limit);
}

Operator *
slice_operator(Operator *input, int64 offset, int64 limit)
{
	static const OperatorMethods methods = {.next = slice_next,
											.explain = slice_explain};
	SliceOperator *slice =
		operator_create(sizeof(SliceOperator), &methods, input);

	slice->offset = offset;
	slice->limit = limit;
	return &slice->base;
}
