/*
 * result_table.h
 *	  Rows of terms as the bytes of a cache entry.
 */
#ifndef ONTO_RESULT_TABLE_H
#define ONTO_RESULT_TABLE_H

#include "store/quad.h"

typedef struct TableBuilder TableBuilder;

/* Allocates in the current memory context, from then on too. */
extern TableBuilder *table_builder_create(Size limit);
extern void table_builder_free(TableBuilder *builder);

/* Adds the next cell, row by row.  False once the table is over its limit. */
extern bool table_builder_add(TableBuilder *builder, TermId id,
							  const Term *term);

/* Appends the table to the buffer, whose length is a multiple of four. */
extern void table_builder_write(TableBuilder *builder, StringInfo buffer);

/* Equal for tables with the same rows in the same order. */
extern Digest result_table_digest(const char *table);

/* False if the cell is unbound.  The term points into the table. */
extern bool result_table_cell(const char *table, int64 cell, Term *term);

/* The cell's plain text, in the table; NULL unless it lies there as such. */
extern const text *result_table_text(const char *table, int64 cell);

#endif /* ONTO_RESULT_TABLE_H */
