/*
 * examples.c
 *	  A learning problem, and how well a set of individuals solves it.
 */
#include "postgres.h"

#include "concept/learn/examples.h"
#include "owl/syntax/concept_parse.h"

Examples
examples_create(void)
{
	return (Examples){bitmap_create(), bitmap_create()};
}

void
examples_add(Examples *examples, World *world, const Bitmap *individuals,
			 Slice name, bool positive)
{
	TermId id = individual_parse(world, name);

	if (!bitmap_contains(individuals, id))
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 errmsg("example \"%.*s\" is not a known individual",
						SLICE_ARGS(name)),
				 errhint("onto.instances('Thing') lists the individuals.")));
	if (bitmap_contains(positive ? examples->negatives : examples->positives,
						id))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("example \"%.*s\" is both positive and negative",
							   SLICE_ARGS(name))));
	bitmap_add(positive ? examples->positives : examples->negatives, id);
}

static int64
count_covered(const Bitmap *examples, Extent extent)
{
	int64 common = bitmap_count_common(examples, extent.set);

	return extent.complement ? bitmap_count(examples) - common : common;
}

Score
examples_score(const Examples *examples, Extent extent)
{
	int64 tp = count_covered(examples->positives, extent);
	int64 fp = count_covered(examples->negatives, extent);

	return (Score){tp, fp, bitmap_count(examples->positives) - tp,
				   bitmap_count(examples->negatives) - fp};
}
