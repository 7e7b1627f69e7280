/*
 * red_zones.c
 *	  Shows palloc's chunks to AddressSanitizer, which knows only of malloc.
 *
 * The linker sends the extension's calls here.  Its memory contexts get blocks
 * so small that the server mallocs each chunk of over 16 bytes by itself, and
 * frees it on pfree or a reset.  Chunks in the server's own contexts are as
 * they always were.
 */
#include "postgres.h"

#include <sanitizer/asan_interface.h>

#include "utils/memutils.h"

#ifdef USE_ASSERT_CHECKING
#error "a server with assertions refuses such small blocks"
#endif

/* The least that leaves aset.c a size for its shared blocks, as it needs. */
#define BLOCK_SIZE 144
#define LONE_CHUNK_SIZE 24

#define WRAPPED(name) extern __typeof__(name) __real_##name, __wrap_##name

WRAPPED(AllocSetContextCreateInternal);
WRAPPED(MemoryContextAlloc);
WRAPPED(MemoryContextAllocZero);
WRAPPED(palloc);
WRAPPED(palloc0);
WRAPPED(palloc_extended);

static const char guarded[] = "with red zones";

MemoryContext
__wrap_AllocSetContextCreateInternal(MemoryContext parent, const char *name,
									 Size least, Size first, Size most)
{
	MemoryContext context = __real_AllocSetContextCreateInternal(
		parent, name, 0, BLOCK_SIZE, BLOCK_SIZE);

	MemoryContextSetIdentifier(context, guarded);
	return context;
}

/* Makes the red zone start at the very next byte, whatever the alignment. */
static void *
allocate(MemoryContext context, Size size, int flags)
{
	Size padded = Max(size, LONE_CHUNK_SIZE);
	char *chunk;

	if (context->ident != guarded)
		return MemoryContextAllocExtended(context, size, flags);
	chunk = MemoryContextAllocExtended(context, padded, flags);
	if (chunk != NULL)
		__asan_poison_memory_region(chunk + size, MAXALIGN(padded) - size);
	return chunk;
}

void *
__wrap_MemoryContextAlloc(MemoryContext context, Size size)
{
	return allocate(context, size, 0);
}

void *
__wrap_MemoryContextAllocZero(MemoryContext context, Size size)
{
	return allocate(context, size, MCXT_ALLOC_ZERO);
}

void *
__wrap_palloc(Size size)
{
	return allocate(CurrentMemoryContext, size, 0);
}

void *
__wrap_palloc0(Size size)
{
	return allocate(CurrentMemoryContext, size, MCXT_ALLOC_ZERO);
}

void *
__wrap_palloc_extended(Size size, int flags)
{
	return allocate(CurrentMemoryContext, size, flags);
}
