/*
 * archive_members.h
 *	  The RDF documents among the files of an archive.
 */
#ifndef ONTO_ARCHIVE_MEMBERS_H
#define ONTO_ARCHIVE_MEMBERS_H

#include "io/input.h"

typedef struct ArchiveMembers ArchiveMembers;

/* NULL if the input is no archive. */
extern ArchiveMembers *archive_members_open(Input *input);

/*
 * The next document, in UTF-8; NULL after the last, which the caller must
 * reach.  Until the next call, messages name the member, and the current memory
 * context is one that lasts as long as the member.
 */
extern Input *archive_members_next(ArchiveMembers *members, const char **path);

#endif /* ONTO_ARCHIVE_MEMBERS_H */
