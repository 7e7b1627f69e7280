/*
 * cost_model.h
 *	  What it costs to keep a class, and to derive it; see docs/labelling.md.
 */
#ifndef ONTO_COST_MODEL_H
#define ONTO_COST_MODEL_H

#include "tuning/labelling/inference_graph.h"

typedef enum CostModel
{
	MODEL_ENGINE, /* an update discards an entry */
	MODEL_PAPER	  /* an update is applied to it */
} CostModel;

typedef enum CostUnit
{
	COST_LOOKUP,	/* to read a fact from the store */
	COST_REDUCTION, /* to go from a class to one that it is derived from */
	COST_STORAGE,	/* to put a fact in an entry */
	COST_MERGE,		/* to pass a fact from a child to its parent */
	COST_HIT,		/* to find an entry */
	COST_ENTRY,		/* to make one */
	COST_WATCH		/* to have it depend on a class */
} CostUnit;

#define COST_UNIT_COUNT (COST_WATCH + 1)

typedef struct UnitCosts
{
	double of[COST_UNIT_COUNT];
} UnitCosts;

/*
 * One node's part of the cost.  None of it depends on the labels of the others,
 * which decide only how many requests arrive.
 */
typedef struct Price
{
	double derive;	/* for each request, if it is not kept */
	double read;	/* for each request, if it is kept */
	double upkeep;	/* once, if it is kept */
	double refills; /* the requests to each child, if it is kept */
} Price;

/* One for each node. */
extern Price *model_prices(CostModel model, const UnitCosts *units,
						   const InferenceGraph *graph);

static inline double
price_for(const Price *price, bool keep, double requests)
{
	return keep ? requests * price->read + price->upkeep
				: requests * price->derive;
}

#endif /* ONTO_COST_MODEL_H */
