/*
 * eraser.h
 *	  Removes the terms that nothing uses.
 */
#ifndef ONTO_ERASER_H
#define ONTO_ERASER_H

/*
 * For READ COMMITTED.  Returns whether there were any; if so, writers now wait
 * for the end of this transaction.
 */
extern bool erase_unused_terms(void);

#endif /* ONTO_ERASER_H */
