/*
 * little_endian.h
 *	  Integers as blocks hold them, at any alignment.
 */
#ifndef ONTO_LITTLE_ENDIAN_H
#define ONTO_LITTLE_ENDIAN_H

#include "lib/stringinfo.h"
#include "port/pg_bswap.h"

#ifdef WORDS_BIGENDIAN
#define LITTLE32(value) pg_bswap32(value)
#define LITTLE64(value) pg_bswap64(value)
#else
#define LITTLE32(value) (value)
#define LITTLE64(value) (value)
#endif

static inline uint32
load32(const char *bytes)
{
	uint32 value;

	memcpy(&value, bytes, sizeof(value));
	return LITTLE32(value);
}

static inline uint64
load64(const char *bytes)
{
	uint64 value;

	memcpy(&value, bytes, sizeof(value));
	return LITTLE64(value);
}

static inline void
store32(char *bytes, uint32 value)
{
	value = LITTLE32(value);
	memcpy(bytes, &value, sizeof(value));
}

static inline void
store64(char *bytes, uint64 value)
{
	value = LITTLE64(value);
	memcpy(bytes, &value, sizeof(value));
}

static inline void
append32(StringInfo buffer, uint32 value)
{
	value = LITTLE32(value);
	appendBinaryStringInfo(buffer, (char *) &value, sizeof(value));
}

static inline void
append64(StringInfo buffer, uint64 value)
{
	value = LITTLE64(value);
	appendBinaryStringInfo(buffer, (char *) &value, sizeof(value));
}

#endif /* ONTO_LITTLE_ENDIAN_H */
