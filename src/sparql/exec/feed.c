/*
 * feed.c
 *	  The leaf of a subplan that is run once for each batch of outer rows.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

/* It copies, because the subplan may change the rows that it is given. */
static Batch
feed_next(Operator *self)
{
	output_begin(self);
	while (!output_is_full(self) && self->position < self->pending.count)
	{
		output_draft(self, batch_row(self, self->pending, self->position++));
		output_keep(self);
	}
	return self->output;
}

Operator *
feed_operator(const Operator *source)
{
	static const OperatorMethods methods = {.next = feed_next};

	return operator_create_leaf(sizeof(Operator), &methods, source->environment,
								source->stops_early);
}

void
feed_restart(Operator *feed, Operator *subplan, Batch batch)
{
	operator_rescan(subplan);
	feed->pending = batch;
}
