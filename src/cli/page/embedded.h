/*
 * embedded.h
 *	  The files of the web page, which scripts/embed.sh builds into the program.
 */
#ifndef ONTO_EMBEDDED_H
#define ONTO_EMBEDDED_H

typedef struct EmbeddedFile
{
	const char *name;
	size_t size;
	const unsigned char *bytes;
} EmbeddedFile;

/* Ends with one that has no name. */
extern const EmbeddedFile embedded_files[];

#endif /* ONTO_EMBEDDED_H */
