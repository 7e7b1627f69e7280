/*
 * hashes.c
 *	  MD5 and the SHA functions.
 */
#include "postgres.h"

#include "common/cryptohash.h"
#include "common/md5.h"
#include "common/sha1.h"
#include "common/sha2.h"
#include "utils/builtins.h"

#include "sparql/expr/function.h"

static const int digest_lengths[] = {
	[PG_MD5] = MD5_DIGEST_LENGTH,
	[PG_SHA1] = SHA1_DIGEST_LENGTH,
	[PG_SHA256] = PG_SHA256_DIGEST_LENGTH,
	[PG_SHA384] = PG_SHA384_DIGEST_LENGTH,
	[PG_SHA512] = PG_SHA512_DIGEST_LENGTH,
};

/* After an error, the resource owner frees the server's hash state. */
static Operand *
apply_hash(Call *call)
{
	pg_cryptohash_type type = (pg_cryptohash_type) call->function->variant;
	pg_cryptohash_ctx *state = pg_cryptohash_create(type);
	Slice text = argument_text(call, 0);
	uint8 digest[PG_SHA512_DIGEST_LENGTH];
	char *hex = palloc(2 * sizeof(digest));
	int length;

	if (pg_cryptohash_init(state) < 0 ||
		pg_cryptohash_update(state, (const uint8 *) text.data, text.length) <
			0 ||
		pg_cryptohash_final(state, digest, sizeof(digest)) < 0)
		ereport(ERROR, (errcode(ERRCODE_INTERNAL_ERROR),
						errmsg("could not compute a hash: %s",
							   pg_cryptohash_error(state))));
	pg_cryptohash_free(state);
	length = (int) hex_encode((const char *) digest, digest_lengths[type], hex);
	return yield_string(call, slice_make(hex, length));
}

const Function hash_functions[] = {
	{BUILTIN_MD5, apply_hash, PARAMETER_SIMPLE, .variant = PG_MD5},
	{BUILTIN_SHA1, apply_hash, PARAMETER_SIMPLE, .variant = PG_SHA1},
	{BUILTIN_SHA256, apply_hash, PARAMETER_SIMPLE, .variant = PG_SHA256},
	{BUILTIN_SHA384, apply_hash, PARAMETER_SIMPLE, .variant = PG_SHA384},
	{BUILTIN_SHA512, apply_hash, PARAMETER_SIMPLE, .variant = PG_SHA512},
	{0},
};
