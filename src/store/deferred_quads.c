/*
 * deferred_quads.c
 *	  Gathers the rows of a large INSERT or COPY into onto.triples.
 *
 * A trigger gets the rows one by one, and must say of each whether it is new.
 * So each is looked up at once, and only the writing is put off.  That begins
 * after the first rows, if no volatile function has used the store between
 * them, and ends if one does.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/resowner.h"
#include "utils/snapmgr.h"

#include "store/deferred_quads.h"
#include "store/versions.h"
#include "store/writer.h"

#define ROWS_BEFORE_DEFERRING 1024

typedef struct SeenQuad
{
	Digest digest;
	char status;
} SeenQuad;

#define SH_PREFIX seen
#define SH_ELEMENT_TYPE SeenQuad
#define SH_KEY_TYPE Digest
#define SH_KEY digest
#define SH_HASH_KEY(table, key) ((uint32) (key).low)
#define SH_EQUAL(table, a, b) digest_equal(a, b)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct Statement
{
	int64 rows;
	uint64 intrusions; /* as after its last row */
	bool is_disturbed; /* by one between its rows */
} Statement;

typedef struct Deferral
{
	MemoryContext context;
	MemoryContextCallback at_end;
	ResourceOwner owner;
	const Statement *statement;
	QuadBatch *batch;
	seen_hash *seen;
	Digest absent_subject; /* the last one that the store lacked */
	Snapshot snapshot;
	Dictionary *dictionary;
	QuadTable *quads;
	SubTransactionId begun_in;
	SubTransactionId written_in; /* invalid unless it has been written early */
} Deferral;

static Deferral *deferral = NULL;

/* A snapshot of a later command is that of a volatile function. */
static CommandId statement_command = InvalidCommandId;
static uint64 intrusions = 0;

static void
forget(void *ended)
{
	if (deferral == ended)
		deferral = NULL;
}

/* A statement's memory may outlast its failure, as in an SQL function. */
static void
at_transaction_event(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_ABORT)
		deferral = NULL;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId subtransaction,
						SubTransactionId parent, void *argument)
{
	if (event != SUBXACT_EVENT_ABORT_SUB || deferral == NULL)
		return;
	if (deferral->written_in >= subtransaction)
		deferral->written_in = InvalidSubTransactionId;
	if (deferral->begun_in >= subtransaction)
		deferral = NULL;
}

void
deferred_quads_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
}

static void
begin_deferral(const Statement *statement, MemoryContext parent)
{
	MemoryContext context = AllocSetContextCreate(parent, "ontocache deferral",
												  ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Deferral *begun = palloc0(sizeof(Deferral));

	begun->context = context;
	begun->owner = CurrentResourceOwner;
	begun->statement = statement;
	begun->batch = quad_batch_create();
	begun->seen = seen_create(context, ROWS_BEFORE_DEFERRING, NULL);
	begun->snapshot = latest_snapshot();
	begun->quads = quad_table_open(begun->snapshot);
	PushActiveSnapshot(begun->snapshot);
	begun->dictionary = dictionary_open();
	PopActiveSnapshot();
	begun->begun_in = GetCurrentSubTransactionId();
	begun->at_end = (MemoryContextCallback){forget, begun};
	MemoryContextRegisterResetCallback(context, &begun->at_end);
	MemoryContextSwitchTo(caller);
	deferral = begun;
}

static void
write_deferred(void)
{
	QuadWriter *writer;

	if (deferral->written_in != InvalidSubTransactionId)
		return;
	deferral->written_in = GetCurrentSubTransactionId();
	writer = quad_writer_begin_trusted();
	quad_writer_apply(writer, deferral->batch);
	quad_writer_finish(writer);
}

static void
end_deferral(void)
{
	dictionary_close(deferral->dictionary);
	quad_table_close(deferral->quads);
	UnregisterSnapshot(deferral->snapshot);
	write_deferred();
	MemoryContextDelete(deferral->context);
}

static bool
is_stored(const Term *const *terms, const Digest *digests)
{
	Quad quad = {0};
	QuadScan *scan;
	bool own;
	bool found;

	if (digest_equal(digests[QUAD_SUBJECT], deferral->absent_subject))
		return false;
	for (int i = 0; i < QUAD_WIDTH && terms[i] != NULL; i++)
	{
		quad.id[i] =
			dictionary_find(deferral->dictionary, terms[i], digests[i], &own);
		if (quad.id[i] != NO_TERM)
			continue;
		if (i == QUAD_SUBJECT)
			deferral->absent_subject = digests[i];
		return false;
	}
	scan = quad_scan_begin(deferral->quads, &quad, QUAD_ALL);
	found = quad_scan_next(scan, &quad);
	quad_scan_end(scan);
	return found;
}

/* A stored quad is written too, as it may be one that a mapped table gives. */
static bool
defer(const Term *const *terms)
{
	Digest digests[QUAD_WIDTH] = {0};
	bool found;

	for (int i = 0; i < QUAD_WIDTH && terms[i] != NULL; i++)
		digests[i] = term_digest(terms[i]);
	seen_insert(deferral->seen,
				digest_of(slice_make((char *) digests, sizeof(digests)), 0),
				&found);
	if (found)
		return false;
	found = is_stored(terms, digests);
	if (quad_batch_add(deferral->batch, terms, (Support){BY_HAND, 1}))
		end_deferral();
	return !found;
}

static bool
add_now(const Term *const *terms)
{
	QuadWriter *writer = quad_writer_begin_trusted();

	quad_writer_add(writer, terms[QUAD_SUBJECT], terms[QUAD_PREDICATE],
					terms[QUAD_OBJECT], terms[QUAD_GRAPH]);
	return quad_writer_finish(writer) > 0;
}

/* SERIALIZABLE would take our look-ups for reads, and find false conflicts. */
bool
deferred_quads_add(FmgrInfo *trigger, const Term *const *terms, bool may_defer)
{
	Statement *statement = trigger->fn_extra;
	bool is_new;

	if (statement == NULL)
	{
		statement = trigger->fn_extra =
			MemoryContextAlloc(trigger->fn_mcxt, sizeof(Statement));
		*statement = (Statement){0, intrusions};
	}
	if (deferral == NULL)
		statement_command = GetActiveSnapshot()->curcid;
	statement->is_disturbed |= statement->intrusions != intrusions;
	may_defer &= ++statement->rows > ROWS_BEFORE_DEFERRING &&
				 !statement->is_disturbed && !IsolationIsSerializable();
	if (deferral == NULL && may_defer)
		begin_deferral(statement, trigger->fn_mcxt);
	else if (deferral != NULL && deferral->statement == statement && !may_defer)
		end_deferral();
	is_new = deferral != NULL && deferral->statement == statement
				 ? defer(terms)
				 : add_now(terms);
	statement->intrusions = intrusions;
	return is_new;
}

void
deferred_quads_finish(void)
{
	if (deferral != NULL && deferral->owner == CurrentResourceOwner)
		end_deferral();
}

void
deferred_quads_meet(Snapshot snapshot, bool is_writer)
{
	bool is_later = snapshot->curcid > statement_command &&
					snapshot->curcid != InvalidCommandId;

	if (!is_later && !is_writer)
		return;
	intrusions++;
	if (deferral == NULL || deferral->written_in != InvalidSubTransactionId)
		return;
	write_deferred();
	if (is_later)
		snapshot->curcid = GetCurrentCommandId(false);
}
