/*
 * packer.h
 *	  Moves rows into packs, and merges packs.
 *
 * None of it is a change to the store.  It is for READ COMMITTED alone.
 */
#ifndef ONTO_PACKER_H
#define ONTO_PACKER_H

/*
 * Waits for the packing lock, and pushes a snapshot that is newer than that.  A
 * snapshot serves for one call of each function below.
 */
extern void packer_begin(void);
extern void packer_end(void);

#define PACK_ROWS 0x01
#define MERGE_WHAT_IS_DUE 0x02
#define MERGE_ALL 0x04
#define PURGE_DELETIONS 0x08 /* merges the packs that have any */

/* Return whether there was anything to do.  "checkpoint" is called often. */
extern bool pack_quads(int work, void (*checkpoint)(void));
extern bool pack_terms(int work, void (*checkpoint)(void));

#endif /* ONTO_PACKER_H */
