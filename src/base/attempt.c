/*
 * attempt.c
 *	  Runs work whose failure need not end the statement.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/resowner.h"

#include "base/attempt.h"

/* Returns false if the work was rolled back; "error" is NULL if it asked to be.
 */
static bool
run(bool (*work)(void *argument), void *argument, ErrorData **error)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	volatile bool is_kept = false;

	*error = NULL;
	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		if (work(argument))
		{
			ReleaseCurrentSubTransaction();
			is_kept = true;
		}
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(context);
		*error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	if (!is_kept)
		RollbackAndReleaseCurrentSubTransaction();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	return is_kept;
}

typedef struct Call
{
	void (*work)(void *argument);
	void *argument;
} Call;

static bool
make_call(void *argument)
{
	const Call *call = argument;

	call->work(call->argument);
	return true;
}

void
attempt(void (*work)(void *argument), void *argument,
		bool (*tolerated)(int sqlstate))
{
	ErrorData *error;

	run(make_call, &(Call){work, argument}, &error);
	if (error != NULL && !tolerated(error->sqlerrcode))
		ReThrowError(error);
}

bool
tentatively(bool (*work)(void *argument), void *argument)
{
	ErrorData *error;
	bool is_kept = run(work, argument, &error);

	if (error != NULL)
		ReThrowError(error);
	return is_kept;
}
