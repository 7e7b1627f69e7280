/*
 * speculation.h
 *	  Reading for the sake of what may be asked later.
 */
#ifndef ONTO_SPECULATION_H
#define ONTO_SPECULATION_H

#include "graph/reader.h"

/*
 * As graph_open(), but all that the reader stores is speculative (see
 * cache/README), its look-ups are not counted, and no application object
 * depends on its reads.  So they must not decide any answer.
 */
extern GraphReader *graph_open_speculative(void);

#endif /* ONTO_SPECULATION_H */
