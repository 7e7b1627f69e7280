/*
 * text_table.h
 *	  Prints TSV results as a table for people, on standard output.
 */
#ifndef ONTO_TEXT_TABLE_H
#define ONTO_TEXT_TABLE_H

#include "libpq-fe.h"

typedef struct TextTable TextTable;

/* The rows of "prefixes", if any, are a name and an IRI, the longest first. */
extern TextTable *text_table_begin(const PGresult *prefixes);

/* Takes whole lines, the heading first. */
extern void text_table_add(TextTable *table, const char *lines);

/* Only a complete table ends with its number of rows. */
extern void text_table_end(TextTable *table, bool is_complete);

#endif /* ONTO_TEXT_TABLE_H */
