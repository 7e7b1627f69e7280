/*
 * answer_document.h
 *	  The answer to a query of any form, as a document in a W3C format.
 */
#ifndef ONTO_ANSWER_DOCUMENT_H
#define ONTO_ANSWER_DOCUMENT_H

#include "api/call/delivery.h"
#include "sparql/answer/answer.h"

/* Reads to the end, since only then is the answer cached. */
extern bool answer_has_rows(Answer *answer);

/* A NULL format is the form's default. */
extern void answer_write(Answer *answer, const char *format, StringInfo output);

/* The same to a delivery's document, which is drained as it grows. */
extern void answer_deliver(Answer *answer, Delivery *delivery);

#endif /* ONTO_ANSWER_DOCUMENT_H */
