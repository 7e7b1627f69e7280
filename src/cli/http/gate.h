/*
 * gate.h
 *	  Who may send a request: its host, its origin and its login.
 */
#ifndef ONTO_GATE_H
#define ONTO_GATE_H

#include "cli/http/exchange.h"

/* Sets the exchange's root, allowed origin and login.  Answers a preflight. */
extern bool gate_admit(Exchange *exchange);
extern bool gate_admit_write(Exchange *exchange);

/* Adds what CORS needs to the reply. */
extern void gate_stamp(Exchange *exchange);

#endif /* ONTO_GATE_H */
