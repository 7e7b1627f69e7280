/*
 * taxonomy.c
 *	  The entailed hierarchy of the named classes.
 *
 * A class's superclasses are the classes of the witness that is in it alone.
 * A "twig" needs none: all that is said of it is that it has one parent, and
 * all below it are twigs.  That keeps a deep tree from taking quadratic space.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/classify/taxonomy.h"
#include "owl/reasoner/supposition.h"
#include "owl/schema/hierarchy.h"

typedef struct Taxon
{
	TermId class;
	const ClassNode *node;
	int underived;		/* its rules, but for those from twigs */
	struct Taxon *stem; /* of a twig: its parent */
	int count;
	struct Taxon **above; /* itself and its equivalents too */
	struct Taxon *representative;
	const struct Taxon *covered_for; /* the last to which it is not direct */
} Taxon;

/* The entry is this, and then the two columns' arrays. */
typedef struct Sizes
{
	int64 representatives;
	int64 parents;
} Sizes;

static void
find_above(Module *module, Taxon *taxon, Taxon *const *by_node)
{
	const Witness *witness = suppose(module, NULL, taxon->node->vertex);
	ClassNode *node;

	if (witness->clashes != NIL)
		return;
	taxon->above = palloc(witness->label.count * sizeof(Taxon *));
	for (uint32 at = 0; (node = witness_next_node(module, witness, &at));)
	{
		if (by_node[node->number] != NULL)
			taxon->above[taxon->count++] = by_node[node->number];
	}
}

/* A superclass that has as many superclasses is an equivalent. */
static void
find_representative(Taxon *taxon)
{
	taxon->representative = taxon->count > 0 ? taxon : NULL;
	for (int i = 0; i < taxon->count; i++)
	{
		Taxon *other = taxon->above[i];

		if (other->count == taxon->count &&
			other->class < taxon->representative->class)
			taxon->representative = other;
	}
}

/* The uncovered superclass with the most superclasses is a direct one. */
static void
add_parents(PairBuffer *parents, const Taxon *taxon)
{
	if (taxon->stem != NULL)
		pair_buffer_add(parents, taxon->class,
						taxon->stem->representative->class);
	for (;;)
	{
		const Taxon *lowest = NULL;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < taxon->count; i++)
		{
			const Taxon *other = taxon->above[i];

			if (other->covered_for != taxon && other->count < taxon->count &&
				other->count > (lowest != NULL ? lowest->count : 0))
				lowest = other;
		}
		if (lowest == NULL)
			return;
		pair_buffer_add(parents, taxon->class, lowest->representative->class);
		for (int i = 0; i < lowest->count; i++)
			lowest->above[i]->covered_for = taxon;
	}
}

/* NULL unless its one use is to imply another class. */
static Taxon *
sole_parent(const Taxon *taxon, Taxon *const *by_node)
{
	const Inference *use = list_length(taxon->node->users) == 1
							   ? linitial(taxon->node->users)
							   : NULL;

	return use != NULL && use->kind == RULE_AND && list_length(use->body) == 1
			   ? by_node[use->head->number]
			   : NULL;
}

/* Returns them with each one before its stem. */
static List *
find_twigs(const Schema *schema, Taxon *taxa, int count, Taxon *const *by_node)
{
	List *twigs = NIL;

	/* By these, a witness can come into a class that no rule leads to. */
	if (schema_has_rule(schema, RULE_CASES) ||
		schema_has_rule(schema, RULE_SAME))
		return NIL;
	for (int i = 0; i < count; i++)
	{
		for (Taxon *taxon = &taxa[i];
			 taxon->underived == 0 && taxon->stem == NULL &&
			 (taxon->stem = sole_parent(taxon, by_node)) != NULL;
			 taxon = taxon->stem)
		{
			twigs = lappend(twigs, taxon);
			taxon->stem->underived--;
		}
	}
	return twigs;
}

/* Leaves an unsatisfiable class without a representative. */
static Taxon *
classify(World *world, List *vertices)
{
	Module *module = supposition_begin(world, vertices, false);
	int count = list_length(vertices);
	Taxon *taxa = palloc0(count * sizeof(Taxon));
	Taxon **by_node = palloc0(list_length(module->nodes) * sizeof(Taxon *));
	List *twigs;

	for (int i = 0; i < count; i++)
	{
		int number = list_nth_int(vertices, i);
		const Vertex *vertex = &module->schema->vertices[number];

		taxa[i] = (Taxon){vertex->term, module_node(module, number),
						  vertex[1].first_rule - vertex->first_rule};
		by_node[taxa[i].node->number] = &taxa[i];
	}
	twigs = find_twigs(module->schema, taxa, count, by_node);
	for (int i = 0; i < count; i++)
	{
		if (taxa[i].stem == NULL)
			find_above(module, &taxa[i], by_node);
	}
	for (int i = 0; i < count; i++)
		find_representative(&taxa[i]);
	for (int i = list_length(twigs) - 1; i >= 0; i--)
	{
		Taxon *twig = list_nth(twigs, i);

		twig->representative = twig->stem->representative ? twig : NULL;
	}
	return taxa;
}

static char *
put_column(char *bytes, PairBuffer *pairs)
{
	Column column = pair_buffer_finish(pairs);

	return column_write(&column, bytes);
}

static void
produce_taxonomy(World *world, const void *unused, Memo *result)
{
	List *vertices = hierarchy_class_vertices(world);
	Taxon *taxa = classify(world, vertices);
	PairBuffer representatives = {0};
	PairBuffer parents = {0};
	char *bytes;

	for (Taxon *taxon = taxa; taxon < taxa + list_length(vertices); taxon++)
	{
		pair_buffer_add(
			&representatives, taxon->class,
			taxon->representative ? taxon->representative->class : NO_TERM);
		if (taxon->representative == taxon)
			add_parents(&parents, taxon);
	}
	pair_buffer_sort(&parents);
	bytes = world_allocate(world, result,
						   sizeof(Sizes) +
							   2 * sizeof(TermPair) *
								   (representatives.count + parents.count));
	*(Sizes *) bytes = (Sizes){representatives.count, parents.count};
	put_column(put_column(bytes + sizeof(Sizes), &representatives), &parents);
	result->rows = list_length(vertices);
}

Taxonomy
taxonomy_get(World *world)
{
	Memo memo = world_recall(world, ENTRY_CONCEPT, SLICE("class hierarchy"),
							 produce_taxonomy, NULL);
	const Sizes *sizes = (const Sizes *) memo.data;
	Column representatives = column_read(sizes + 1, sizes->representatives);

	return (Taxonomy){representatives, column_read(representatives.by_object +
													   representatives.count,
												   sizes->parents)};
}

bool
taxonomy_has(const Taxonomy *taxonomy, TermId class)
{
	PairRange own = column_successors(&taxonomy->representatives, class);

	return own.count > 0 && own.pairs->value != NO_TERM;
}

static Bitmap *
represented_by(const Taxonomy *taxonomy, const Bitmap *representatives)
{
	Column classes = column_inverse(&taxonomy->representatives);

	return column_image(&classes, representatives);
}

Bitmap *
taxonomy_unsatisfiable(const Taxonomy *taxonomy)
{
	return represented_by(taxonomy, bitmap_of(NO_TERM));
}

Bitmap *
taxonomy_equivalents(const Taxonomy *taxonomy, const Bitmap *classes)
{
	return represented_by(taxonomy,
						  column_image(&taxonomy->representatives, classes));
}

Bitmap *
taxonomy_follow(const Taxonomy *taxonomy, const Bitmap *classes, bool upwards,
				bool direct)
{
	Column steps =
		upwards ? taxonomy->parents : column_inverse(&taxonomy->parents);
	Bitmap *fresh =
		column_image(&steps, column_image(&taxonomy->representatives, classes));
	Bitmap *reached = bitmap_copy(fresh);

	while (!direct && !bitmap_is_empty(fresh))
	{
		Bitmap *next = column_image(&steps, fresh);

		bitmap_free(fresh);
		fresh = next;
		bitmap_remove_all(fresh, reached);
		bitmap_add_all(reached, fresh);
	}
	return represented_by(taxonomy, reached);
}
