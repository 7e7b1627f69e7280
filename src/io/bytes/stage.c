/*
 * stage.c
 *	  The buffer of one stage of an input.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/bytes/stage.h"

/* Deflate cannot pass 1,032 to 1, and real dumps stay below 200. */
#define MAX_AMPLIFICATION 2000
#define FREE_EXPANSION_MB 64

Input *
stage_create(Source *source, Producer produce, void *state)
{
	Input *stage = palloc(sizeof(Input));

	stage->produce = produce;
	stage->state = state;
	stage->source = source;
	stage->unread = SLICE("");
	while (stage->unread.length < STAGE_SIZE / 2 && stage_refill(stage))
		;
	return stage;
}

bool
stage_refill(Input *stage)
{
	int kept = stage->unread.length;
	int added;

	CHECK_FOR_INTERRUPTS();
	memmove(stage->buffer, stage->unread.data, kept);
	added =
		stage->produce(stage->state, stage->buffer + kept, STAGE_SIZE - kept);
	stage->unread = slice_make(stage->buffer, kept + added);
	return added > 0;
}

void
stage_count_expansion(Input *from, int bytes)
{
	Source *source = from->source;

	source->expanded += bytes;
	if (source->expanded > (int64) FREE_EXPANSION_MB * 1024 * 1024 +
							   source->position * MAX_AMPLIFICATION)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("compressed data expands too much"),
				 errdetail("The limit is %d MB, plus %d times the bytes read.",
						   FREE_EXPANSION_MB, MAX_AMPLIFICATION),
				 errhint("If the file is sound, decompress it first.")));
}
