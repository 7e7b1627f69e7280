/*
 * service_text.h
 *	  The text of a SERVICE's group, with the caller's bindings in it.
 */
#ifndef ONTO_SERVICE_TEXT_H
#define ONTO_SERVICE_TEXT_H

#include "sparql/algebra/remote_pattern.h"
#include "sparql/parse/translate.h"

/*
 * Also moves the openings from the scanner's buffer to that text.  Returns the
 * names that the text now binds with VALUES.
 */
extern Bitmapset *service_write_text(SparqlParser *parser, const Syntax *group,
									 RemotePattern *remote);

#endif /* ONTO_SERVICE_TEXT_H */
