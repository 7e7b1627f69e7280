/*
 * pool.h
 *	  Connections to the primary and the standbys, kept between requests.
 *
 * A connection serves only requests with the login that opened it, and no
 * request changes its role or settings.  So there is nothing to reset.
 */
#ifndef ONTO_POOL_H
#define ONTO_POOL_H

#include "cli/client/connection.h"

/* With no user, it is the program's own. */
typedef struct Login
{
	char *user;
	char *password;
} Login;

typedef struct Lease
{
	Connection connection;

	struct Pool *pool;
	Login login;
	int64 expiry; /* by clock_ms() */
	bool is_transfer;
	struct Lease *next_idle;
} Lease;

typedef enum Shortage
{
	SHORTAGE_BUSY,
	SHORTAGE_UNREACHABLE,
	SHORTAGE_LOGIN
} Shortage;

/* The first is the primary. */
extern void pool_add_server(const Target *target);
extern void pool_close_all(void);

/*
 * Readers get a standby, if one is up and has all that was written through
 * this program.  NULL, and the reason, if there is no connection to be had.
 */
extern Lease *pool_acquire(const Login *login, bool writes, Shortage *shortage);

/*
 * Asks to keep the lease for as long as a client takes to read.  A part of
 * each pool is kept from that, so that slow clients cannot stall the others.
 */
extern bool pool_allow_transfer(Lease *lease);

/* To be called after a commit, and before the client learns of it. */
extern void pool_note_write(Lease *lease);

/* Rolls back what is open. */
extern void pool_release(Lease *lease);

#endif /* ONTO_POOL_H */
