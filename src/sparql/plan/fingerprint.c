/*
 * fingerprint.c
 *	  Quick hashes of the algebra.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/plan/fingerprint.h"

static uint64
mix(uint64 hash, uint64 value)
{
	hash = (hash + 1 + value) * UINT64CONST(0x9E3779B97F4A7C15);
	return hash ^ (hash >> 29);
}

static uint64
mix_term(uint64 hash, const Term *term)
{
	return mix(hash, term ? term_digest(term).low : 0);
}

static uint64
mix_path(uint64 hash, const PropertyPath *path)
{
	ListCell *cell;

	check_stack_depth();
	hash = mix_term(mix(hash, path->kind), path->iri);
	foreach (cell, path->excluded)
		hash = mix_term(hash, lfirst(cell));
	foreach (cell, path->parts)
		hash = mix_path(hash, lfirst(cell));
	return hash;
}

uint64
fingerprint_pattern(const TriplePattern *pattern)
{
	uint64 hash =
		mix_term(mix_term(0, pattern->subject.term), pattern->object.term);

	return pattern->path ? mix_path(hash, pattern->path)
						 : mix_term(hash, pattern->predicate.term);
}

static uint64
mix_expression(uint64 hash, const Expression *expression)
{
	ListCell *cell;

	if (expression == NULL)
		return hash;
	check_stack_depth();
	hash = mix(mix(hash, expression->builtin), expression->variable);
	hash = mix_term(hash, expression->term);
	foreach (cell, expression->arguments)
		hash = mix_expression(hash, lfirst(cell));
	return mix(hash, fingerprint_algebra(expression->pattern));
}

static uint64
mix_modifiers(uint64 hash, const Algebra *node)
{
	ListCell *cell;

	foreach (cell, node->aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);

		hash = mix(mix(hash, aggregate->kind), aggregate->distinct);
		hash = mix_expression(hash, aggregate->argument);
	}
	foreach (cell, node->order)
	{
		const OrderKey *key = lfirst(cell);

		hash = mix_expression(mix(hash, key->descending), key->expression);
	}
	return mix(mix(hash, node->offset), node->limit);
}

uint64
fingerprint_algebra(const Algebra *node)
{
	uint64 hash;
	ListCell *cell;

	if (node == NULL)
		return 0;
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	hash = mix(fingerprint_algebra(node->input), node->kind);
	hash = mix(hash, fingerprint_algebra(node->right));
	foreach (cell, node->parts)
		hash = mix(hash, fingerprint_algebra(lfirst(cell)));
	foreach (cell, node->patterns)
		hash = mix(hash, fingerprint_pattern(lfirst(cell)));
	if (node->search != NULL)
		hash = mix_term(hash, node->search->words.term);
	foreach (cell, node->variables)
		hash = mix(hash, lfirst_int(cell));
	foreach (cell, node->rows)
		for (int i = 0; i < list_length(node->variables); i++)
			hash = mix_term(hash, ((const Term **) lfirst(cell))[i]);
	hash = mix_expression(mix_term(hash, node->graph.term), node->expression);
	return mix_modifiers(hash, node);
}
