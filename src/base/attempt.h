/*
 * attempt.h
 *	  Runs work whose failure need not end the statement.
 */
#ifndef ONTO_ATTEMPT_H
#define ONTO_ATTEMPT_H

/*
 * Runs the work in a subtransaction and in the current memory context.  An
 * error rolls it back, and is raised again unless it is "tolerated".
 */
extern void attempt(void (*work)(void *argument), void *argument,
					bool (*tolerated)(int sqlstate));

/* As that, but the work is rolled back if it returns false.  Errors pass. */
extern bool tentatively(bool (*work)(void *argument), void *argument);

#endif /* ONTO_ATTEMPT_H */
