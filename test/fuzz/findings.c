/*
 * findings.c
 *	  Watches one input at a time, and logs those that go wrong.
 *
 * A finding is a line "fuzz|TARGET|WHAT|INPUT IN HEX" in the server's log,
 * which outlasts a crash.
 */
#include "postgres.h"

#include <sanitizer/asan_interface.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "access/xact.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "findings.h"
#include "mutate.h"

/* Ticks are of CPU time, so that a busy machine causes no timeouts. */
#define TICK_MICROSECONDS 100000
#define TICKS_TO_CANCEL 3
#define TICKS_TO_ABORT 100

/* Of each kind in a session, so that a common fault cannot fill the disk. */
#define MAX_REPORTS 20
#define MAX_HEADING 256

extern void __ubsan_on_report(void);
extern const char *__ubsan_default_options(void);

static const Target *volatile current_target; /* NULL between inputs */
static Slice current_input;
static volatile sig_atomic_t ticks;

/* Allocates nothing, since signal handlers call it. */
static void
report(const char *what)
{
	static char line[MAX_HEADING + 2 * LONGEST_INPUT + 1];
	int length;

	if (current_target == NULL)
		return;
	length = snprintf(line, MAX_HEADING, "\nfuzz|%s|%.200s|",
					  current_target->name, what);
	length +=
		hex_encode(current_input.data, current_input.length, line + length);
	line[length++] = '\n';
	if (write(STDERR_FILENO, line, length) != length)
		abort();
}

/* Each sanitizer reports a place in the code only once. */
void
__ubsan_on_report(void)
{
	report("undefined behaviour");
}

/* The server overwrites its environment before UBSan would read it. */
const char *
__ubsan_default_options(void)
{
	return "print_stacktrace=1";
}

static void
on_asan_report(const char *text)
{
	report("AddressSanitizer");
}

static void
on_tick(SIGNAL_ARGS)
{
	if (current_target == NULL)
		return;
	if (++ticks == TICKS_TO_CANCEL)
		QueryCancelPending = InterruptPending = true;
	else if (ticks == TICKS_TO_ABORT)
	{
		report("cancel ignored");
		abort();
	}
}

static bool
is_valid_text(const char *text)
{
	return text == NULL || pg_verifymbstr(text, (int) strlen(text), true);
}

static void
check_message(ErrorData *message)
{
	static int reports = 0;
	bool is_internal =
		ERRCODE_TO_CATEGORY(message->sqlerrcode) == ERRCODE_INTERNAL_ERROR;
	bool is_text = is_valid_text(message->message) &&
				   is_valid_text(message->detail) &&
				   is_valid_text(message->hint);

	if ((is_internal || !is_text) && reports++ < MAX_REPORTS)
		report(psprintf("%s at %s:%d",
						is_text ? "internal error" : "message not in UTF-8",
						message->filename, message->lineno));
}

static void
on_log_message(ErrorData *message)
{
	if (current_target == NULL || message->elevel >= ERROR)
		return;
	check_message(message);
	message->output_to_server = false;
}

/* Without red zones the fuzzers would find little, and not say so. */
static void
require_red_zones(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "red zone check", ALLOCSET_DEFAULT_SIZES);
	char *chunk = MemoryContextAlloc(context, 5);
	bool is_exact = !__asan_address_is_poisoned(chunk + 4) &&
					__asan_address_is_poisoned(chunk + 5);

	MemoryContextDelete(context);
	if (!is_exact || !__asan_address_is_poisoned(chunk))
		elog(ERROR, "palloc has no red zones on this server");
}

void
findings_begin(void)
{
	struct itimerval timer = {{0, TICK_MICROSECONDS}, {0, TICK_MICROSECONDS}};

	require_red_zones();
	__asan_set_error_report_callback(on_asan_report);
	emit_log_hook = on_log_message;
	pqsignal(SIGPROF, on_tick);
	setitimer(ITIMER_PROF, &timer, NULL);
}

static Outcome
judge_error(void)
{
	static int timeouts = 0;
	ErrorData *error = CopyErrorData();

	if (error->sqlerrcode == ERRCODE_QUERY_CANCELED && ticks < TICKS_TO_CANCEL)
		PG_RE_THROW();
	FlushErrorState();
	check_message(error);
	if (error->sqlerrcode != ERRCODE_QUERY_CANCELED)
		return OUTCOME_REFUSED;
	if (timeouts++ < MAX_REPORTS)
		report("timeout");
	return OUTCOME_TIMED_OUT;
}

Outcome
findings_try(const Target *target, Slice input)
{
	MemoryContext caller = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	volatile Outcome outcome = OUTCOME_ACCEPTED;
	MemoryContext context;

	BeginInternalSubTransaction(NULL);
	context = AllocSetContextCreate(CurTransactionContext, "fuzzed input",
									ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(context);
	current_input = input;
	ticks = 0;
	current_target = target;
	PG_TRY();
	{
		target->run(input);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(context);
		outcome = judge_error();
	}
	PG_END_TRY();
	RollbackAndReleaseCurrentSubTransaction();
	current_target = NULL;
	if (ticks >= TICKS_TO_CANCEL)
		QueryCancelPending = false;
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;
	return outcome;
}
