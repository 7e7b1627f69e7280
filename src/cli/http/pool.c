/*
 * pool.c
 *	  Connections to the primary and the standbys, kept between requests.
 *
 * One mutex covers all pools, and is never held while talking to a server.
 */
#include "postgres_fe.h"

#include <pthread.h>
#include <time.h>

#include "common/logging.h"

#include "cli/http/pool.h"
#include "cli/http/service.h"

#define QUEUE_SECONDS 2
#define HOUSEKEEPING_MS 2000 /* for a statement of the pool's own */
#define STANDBY_REST_MS 5000 /* after it has failed */

/* After this, a changed password or a dropped role takes effect. */
#define LOGIN_LIFETIME_MS 60000

typedef struct Pool
{
	Target target;
	pthread_cond_t has_room;
	Lease *idle; /* the last used first, since its server process is warm */
	int leased;
	int open; /* leased or idle */
	int transfers;

	/* For a standby */
	int64 resting_until;
	uint64 replayed; /* a place in the WAL that it is known to have reached */
} Pool;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static Pool pools[1 + MAX_REPEATS];
static int pool_count;
static unsigned int next_standby;
static uint64 last_write; /* a place in the WAL after our latest commit */

void
pool_add_server(const Target *target)
{
	Pool *pool = &pools[pool_count++];

	pool->target = *target;
	pthread_cond_init(&pool->has_room, NULL);
}

static void
discard(Lease *lease)
{
	connection_close(&lease->connection);
	free(lease->login.user);
	free(lease->login.password);
	pfree(lease);
}

void
pool_close_all(void)
{
	for (Pool *pool = pools; pool < pools + pool_count; pool++)
		while (pool->idle != NULL)
		{
			Lease *lease = pool->idle;

			pool->idle = lease->next_idle;
			discard(lease);
		}
}

/* The time that it takes tells nothing of the secret. */
static bool
is_same_secret(const char *secret, const char *guess)
{
	size_t length = strlen(secret);
	size_t difference = length ^ strlen(guess);

	for (size_t i = 0; guess[i] != '\0'; i++)
		difference |= (unsigned char) (guess[i] ^ secret[i % (length + 1)]);
	return difference == 0;
}

static bool
serves(const Lease *lease, const Login *login)
{
	if (login->user == NULL || lease->login.user == NULL)
		return login->user == lease->login.user;
	return strcmp(lease->login.user, login->user) == 0 &&
		   is_same_secret(lease->login.password, login->password);
}

/* One of this login; or the oldest, if it must make room; or else NULL. */
static Lease *
take_idle(Pool *pool, const Login *login)
{
	for (Lease **link = &pool->idle; *link != NULL; link = &(*link)->next_idle)
	{
		Lease *lease = *link;

		if (serves(lease, login) ||
			(lease->next_idle == NULL && pool->open == service.pool_size))
		{
			*link = lease->next_idle;
			return lease;
		}
	}
	pool->open++;
	return NULL;
}

/* Takes a place in the pool, which may come with a connection. */
static bool
reserve(Pool *pool, const Login *login, Lease **lease)
{
	struct timespec limit;
	bool has_room;

	clock_gettime(CLOCK_REALTIME, &limit);
	limit.tv_sec += QUEUE_SECONDS;
	pthread_mutex_lock(&mutex);
	while (pool->leased == service.pool_size &&
		   pthread_cond_timedwait(&pool->has_room, &mutex, &limit) == 0)
		continue;
	has_room = pool->leased < service.pool_size;
	if (has_room)
	{
		pool->leased++;
		*lease = take_idle(pool, login);
	}
	pthread_mutex_unlock(&mutex);
	return has_room;
}

/* Gives the place back, with a connection to keep or with none. */
static void
vacate(Pool *pool, Lease *kept)
{
	pthread_mutex_lock(&mutex);
	pool->leased--;
	if (kept != NULL)
	{
		kept->next_idle = pool->idle;
		pool->idle = kept;
	}
	else
		pool->open--;
	pthread_cond_signal(&pool->has_room);
	pthread_mutex_unlock(&mutex);
}

static void
ignore_notice(void *argument, const char *notice)
{
}

/* libpq gives no SQLSTATE for a failure to connect. */
static Shortage
explain_failure(Connection *connection, const Target *target, bool is_login)
{
	char *text = failure_text(connection);

	pg_log_warning("%s", text);
	pfree(text);
	return is_login && PQpingParams(target->keywords, target->values, true) ==
						   PQPING_OK
			   ? SHORTAGE_LOGIN
			   : SHORTAGE_UNREACHABLE;
}

static bool
log_in(Lease *lease, const Login *login, Shortage *shortage)
{
	Target target = lease->pool->target;

	target_add(&target, "user", login->user);
	target_add(&target, "password", login->password);
	if (!connection_open(&lease->connection, &target))
	{
		*shortage =
			explain_failure(&lease->connection, &target, login->user != NULL);
		return false;
	}
	PQsetNoticeProcessor(lease->connection.pg, ignore_notice, NULL);
	if (login->user == NULL)
		return true;
	lease->login = (Login){pstrdup(login->user), pstrdup(login->password)};
	lease->expiry = clock_ms() + LOGIN_LIFETIME_MS;

	/* Under trust or peer authentication, any password would have done. */
	if (PQconnectionUsedPassword(lease->connection.pg))
		return true;
	pg_log_warning("refused a login, since the database did not check its "
				   "password; see pg_hba.conf");
	*shortage = SHORTAGE_LOGIN;
	return false;
}

static Lease *
acquire_from(Pool *pool, const Login *login, Shortage *shortage)
{
	Lease *lease;

	*shortage = SHORTAGE_BUSY;
	if (!reserve(pool, login, &lease))
		return NULL;
	if (lease != NULL && serves(lease, login) && clock_ms() < lease->expiry &&
		connection_is_idle(&lease->connection))
		return lease;
	if (lease != NULL)
		discard(lease);
	lease = palloc0(sizeof(Lease));
	lease->pool = pool;
	lease->expiry = NO_DEADLINE;
	if (log_in(lease, login, shortage))
		return lease;
	discard(lease);
	vacate(pool, NULL);
	return NULL;
}

/* Returns 0 for NULL, and if the statement fails. */
static uint64
fetch_wal_place(Lease *lease, const char *sql)
{
	unsigned int high = 0;
	unsigned int low = 0;
	char *text = NULL;

	connection_watch(&lease->connection, clock_ms() + HOUSEKEEPING_MS, -1);
	if (connection_run(&lease->connection, sql, 0, NULL, &text) && text != NULL)
		sscanf(text, "%X/%X", &high, &low);
	free(text);
	return (uint64) high << 32 | low;
}

static uint64
raise_place(uint64 *place, uint64 reached)
{
	pthread_mutex_lock(&mutex);
	reached = *place = Max(*place, reached);
	pthread_mutex_unlock(&mutex);
	return reached;
}

void
pool_note_write(Lease *lease)
{
	if (pool_count > 1)
		raise_place(
			&last_write,
			fetch_wal_place(lease,
							"SELECT pg_catalog.pg_current_wal_insert_lsn()"));
}

static bool
has_caught_up(Lease *lease)
{
	uint64 needed = raise_place(&last_write, 0);
	uint64 *replayed = &lease->pool->replayed;

	return raise_place(replayed, 0) >= needed ||
		   raise_place(
			   replayed,
			   fetch_wal_place(lease,
							   "SELECT pg_catalog.pg_last_wal_replay_lsn()")) >=
			   needed;
}

static Pool *
next_awake_standby(void)
{
	Pool *chosen = NULL;

	pthread_mutex_lock(&mutex);
	for (int i = 1; i < pool_count && chosen == NULL; i++)
	{
		Pool *pool = &pools[1 + next_standby++ % (pool_count - 1)];

		if (pool->resting_until <= clock_ms())
			chosen = pool;
	}
	pthread_mutex_unlock(&mutex);
	return chosen;
}

static Lease *
acquire_standby(const Login *login)
{
	Pool *pool = next_awake_standby();
	Shortage shortage;
	Lease *lease;

	if (pool == NULL)
		return NULL;
	lease = acquire_from(pool, login, &shortage);
	if (lease == NULL && shortage == SHORTAGE_UNREACHABLE)
	{
		pthread_mutex_lock(&mutex);
		pool->resting_until = clock_ms() + STANDBY_REST_MS;
		pthread_mutex_unlock(&mutex);
	}
	if (lease == NULL || has_caught_up(lease))
		return lease;
	pool_release(lease);
	return NULL;
}

Lease *
pool_acquire(const Login *login, bool writes, Shortage *shortage)
{
	Lease *lease = writes || pool_count == 1 ? NULL : acquire_standby(login);

	return lease != NULL ? lease : acquire_from(pools, login, shortage);
}

bool
pool_allow_transfer(Lease *lease)
{
	pthread_mutex_lock(&mutex);
	lease->is_transfer =
		lease->pool->transfers < Max(service.pool_size * 3 / 4, 1);
	lease->pool->transfers += lease->is_transfer;
	pthread_mutex_unlock(&mutex);
	return lease->is_transfer;
}

void
pool_release(Lease *lease)
{
	Connection *connection = &lease->connection;
	PGTransactionStatusType status = PQtransactionStatus(connection->pg);
	Pool *pool = lease->pool;

	PQsetNoticeProcessor(connection->pg, ignore_notice, NULL);
	connection_watch(connection, clock_ms() + HOUSEKEEPING_MS, -1);
	if (status == PQTRANS_INTRANS || status == PQTRANS_INERROR)
		connection_run(connection, "ROLLBACK", 0, NULL, NULL);
	if (lease->is_transfer)
	{
		pthread_mutex_lock(&mutex);
		pool->transfers--;
		pthread_mutex_unlock(&mutex);
		lease->is_transfer = false;
	}
	if (PQtransactionStatus(connection->pg) != PQTRANS_IDLE)
	{
		discard(lease);
		lease = NULL;
	}
	vacate(pool, lease);
}
