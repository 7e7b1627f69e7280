/*
 * measure.h
 *	  The unit costs on this machine.
 */
#ifndef ONTO_MEASURE_H
#define ONTO_MEASURE_H

#include "tuning/labelling/cost_model.h"

/*
 * In microseconds.  A backend measures again only once the store has doubled or
 * halved, so that the advice that it applies is the advice that it has shown.
 */
extern UnitCosts measure_unit_costs(World *world);

#endif /* ONTO_MEASURE_H */
