/*
 * id_sorter.h
 *	  Sorts rows of 32-bit integers, as a B-tree on all their columns would.
 */
#ifndef ONTO_ID_SORTER_H
#define ONTO_ID_SORTER_H

#define ID_SORTER_MAX_WIDTH 6

typedef struct IdSorter IdSorter;

/* In the current memory context.  What exceeds 32 MB goes to temporary files.
 */
extern IdSorter *id_sorter_begin(int width);
extern void id_sorter_add(IdSorter *sorter, const int32 *row);

/* Gives each distinct row once.  Nothing can be added after the first call. */
extern bool id_sorter_next(IdSorter *sorter, Datum *values);
extern void id_sorter_end(IdSorter *sorter);

#endif /* ONTO_ID_SORTER_H */
