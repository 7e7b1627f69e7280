/*
 * file_list.h
 *	  Files that are to be read.
 */
#ifndef ONTO_FILE_LIST_H
#define ONTO_FILE_LIST_H

#include <sys/types.h>

#define STANDARD_INPUT "-"

typedef struct ListedFile
{
	char *path;
	dev_t device;
	ino_t inode;
} ListedFile;

/* Zeros make an empty one. */
typedef struct FileList
{
	ListedFile *files;
	int count;
	int64 bytes; /* negative once a size is unknown */
} FileList;

typedef enum FileAddition
{
	FILE_WAS_ADDED,
	FILE_WAS_LISTED, /* under whatever name */
	FILE_IS_MISSING	 /* or is not a regular file */
} FileAddition;

/* A file, standard input, or the RDF files below a folder; or else it exits. */
extern void file_list_add(FileList *list, const char *path);

extern FileAddition file_list_add_new(FileList *list, const char *path);
extern void file_list_free(FileList *list);

#endif /* ONTO_FILE_LIST_H */
