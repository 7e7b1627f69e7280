/*
 * block_table.h
 *	  The rows of onto.quad_blocks and onto.term_blocks.
 */
#ifndef ONTO_BLOCK_TABLE_H
#define ONTO_BLOCK_TABLE_H

#include "base/slice.h"
#include "store/table_writer.h"

/* The parts of a pack.  Each level of each run is one too: see run.c. */
#define PART_HEADER 0
#define PART_TEXT 1

/* The key of a block.  It has no padding, so it compares by memcmp(). */
typedef struct BlockAddress
{
	int64 pack;
	int32 number;
	int16 part;
	int16 table; /* a StoreRelation */
} BlockAddress;

/* What is wrong with a block that is there; or else that it is not. */
extern void block_report_damage(BlockAddress address) pg_attribute_noreturn();
extern void block_report_missing(BlockAddress address) pg_attribute_noreturn();

/* Starts a block in an emptied buffer, for its content to be appended. */
extern void block_begin(StringInfo buffer);
extern void block_write(TableWriter *writer, BlockAddress address,
						StringInfo buffer);

/* The address and the checked content of a row, in a palloc'd copy. */
extern BlockAddress block_address_of(StoreRelation table, TupleTableSlot *row);
extern Slice block_content_of(BlockAddress address, TupleTableSlot *row);

/*
 * Reads consecutive blocks, up to the first that is missing, and returns how
 * many.  Each content is palloc'd, with eight spare bytes after it.
 */
extern int block_read(BlockAddress first, int count, Slice *contents);

/* Counts the deleted ones.  It skips those that others are deleting. */
extern int block_delete(TableWriter *writer, BlockAddress first, int count);

#endif /* ONTO_BLOCK_TABLE_H */
