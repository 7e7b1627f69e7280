/*
 * block_table.c
 *	  The rows of onto.quad_blocks and onto.term_blocks.
 *
 * A block's data is a byte for the format's version, its content, and eight
 * bytes of checksum.  That covers the address too, so no block can pass for
 * another.  A block never changes, and its pack's header decides who sees it;
 * so any version of its row will do.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "base/digest.h"
#include "store/pack/block_table.h"
#include "store/pack/little_endian.h"
#include "store/versions.h"

#define FORMAT_VERSION 1
#define CHECKSUM_BYTES ((int) sizeof(uint64))

enum
{
	BLOCKS_PART,
	BLOCKS_PACK,
	BLOCKS_NUMBER,
	BLOCKS_DATA,
	BLOCKS_COLUMNS
};

static void report(BlockAddress address, const char *state)
	pg_attribute_noreturn();

static void
report(BlockAddress address, const char *state)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_DATA_CORRUPTED),
		 errmsg("a block of onto.%s is %s", catalog_name(address.table), state),
		 errdetail("It is number %d of part %d of pack " INT64_FORMAT ".",
				   address.number, address.part, address.pack),
		 errhint("Restore the store from a backup.")));
}

void
block_report_damage(BlockAddress address)
{
	report(address, "damaged");
}

void
block_report_missing(BlockAddress address)
{
	report(address, "missing");
}

static uint64
checksum(BlockAddress address, const char *data, int size)
{
	uint64 place =
		(uint64) (uint16) address.part << 32 | (uint32) address.number;

	return digest_short(data, size, 0) ^ (uint64) address.pack ^ place;
}

void
block_begin(StringInfo buffer)
{
	resetStringInfo(buffer);
	appendStringInfoSpaces(buffer, VARHDRSZ);
	appendStringInfoChar(buffer, FORMAT_VERSION);
}

void
block_write(TableWriter *writer, BlockAddress address, StringInfo buffer)
{
	Datum values[BLOCKS_COLUMNS] = {[BLOCKS_PART] = Int16GetDatum(address.part),
									[BLOCKS_PACK] = Int64GetDatum(address.pack),
									[BLOCKS_NUMBER] =
										Int32GetDatum(address.number)};

	append64(buffer, checksum(address, buffer->data + VARHDRSZ,
							  buffer->len - VARHDRSZ));
	SET_VARSIZE(buffer->data, buffer->len);
	values[BLOCKS_DATA] = PointerGetDatum(buffer->data);
	table_writer_insert(writer, values);
}

BlockAddress
block_address_of(StoreRelation table, TupleTableSlot *row)
{
	slot_getallattrs(row);
	return (BlockAddress){DatumGetInt64(row->tts_values[BLOCKS_PACK]),
						  DatumGetInt32(row->tts_values[BLOCKS_NUMBER]),
						  DatumGetInt16(row->tts_values[BLOCKS_PART]),
						  (int16) table};
}

static void
check_data(BlockAddress address, Slice data)
{
	int covered = data.length - CHECKSUM_BYTES;

	if (covered < 1 ||
		load64(data.data + covered) != checksum(address, data.data, covered))
		block_report_damage(address);
	if (data.data[0] != FORMAT_VERSION)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("a block of onto.%s has format %d, which is unknown",
						catalog_name(address.table), (uint8) data.data[0]),
				 errhint("Install the version of ontocache that wrote it.")));
}

Slice
block_content_of(BlockAddress address, TupleTableSlot *row)
{
	Datum column = row->tts_values[BLOCKS_DATA];
	struct varlena *value = PG_DETOAST_DATUM_PACKED(column);
	Slice data = slice_from_varlena(value);
	Slice content;

	check_data(address, data);
	content = slice_copy(slice_make(data.data + 1, data.length - 1));
	content.length -= CHECKSUM_BYTES;
	if (PointerGetDatum(value) != column)
		pfree(value);
	return content;
}

static void
scan_blocks(VersionScan *scan, BlockAddress first, int count)
{
	ScanKeyData keys[4];

	ScanKeyInit(&keys[0], BLOCKS_PART + 1, BTEqualStrategyNumber, F_INT2EQ,
				Int16GetDatum(first.part));
	ScanKeyInit(&keys[1], BLOCKS_PACK + 1, BTEqualStrategyNumber, F_INT8EQ,
				Int64GetDatum(first.pack));
	ScanKeyInit(&keys[2], BLOCKS_NUMBER + 1, BTGreaterEqualStrategyNumber,
				F_INT4GE, Int32GetDatum(first.number));
	ScanKeyInit(
		&keys[3], BLOCKS_NUMBER + 1, BTLessEqualStrategyNumber, F_INT4LE,
		Int32GetDatum(Min((int64) first.number + count - 1, PG_INT32_MAX)));
	version_scan_begin(scan,
					   first.table == STORE_QUAD_BLOCKS ? STORE_QUAD_BLOCKS_KEY
														: STORE_TERM_BLOCKS_KEY,
					   lengthof(keys));
	version_scan_seek(scan, keys);
}

int
block_read(BlockAddress first, int count, Slice *contents)
{
	VersionScan scan;
	int found = 0;

	scan_blocks(&scan, first, count);
	while (found < count && version_scan_next(&scan))
	{
		BlockAddress address = block_address_of(first.table, scan.row);

		if (address.number - first.number == found)
			contents[found++] = block_content_of(address, scan.row);
	}
	version_scan_end(&scan);
	return found;
}

int
block_delete(TableWriter *writer, BlockAddress first, int count)
{
	VersionScan scan;
	int deleted = 0;

	scan_blocks(&scan, first, count);
	while (version_scan_next(&scan))
		deleted += version_is_visible(&scan, SnapshotSelf) &&
				   table_writer_try_delete(writer, &scan.row->tts_tid);
	version_scan_end(&scan);
	return deleted;
}
