/*
 * record_sorter.h
 *	  Sorts records, which are short arrays of int32.
 */
#ifndef ONTO_RECORD_SORTER_H
#define ONTO_RECORD_SORTER_H

typedef struct RecordSorter RecordSorter;

/*
 * Sorts by the first "key_count" columns.  Lives in the current memory context,
 * and past 32 MB in a temporary file.
 */
extern RecordSorter *record_sorter_begin(int width, int key_count);
extern void record_sorter_add(RecordSorter *sorter, const int32 *record);

/*
 * NULL at the end; otherwise valid until the next call.  Nothing can be added
 * after the first.
 */
extern const int32 *record_sorter_next(RecordSorter *sorter);
extern void record_sorter_rewind(RecordSorter *sorter);
extern void record_sorter_end(RecordSorter *sorter);

#endif /* ONTO_RECORD_SORTER_H */
