/*
 * stated.c
 *	  The triples that state an axiom or a fact, and those of its parts.
 */
#include "postgres.h"

#include "owl/triples/decode.h"
#include "owl/triples/stated.h"

List *
triples_matching(World *world, Quad pattern, List *triples)
{
	QuadCursor cursor = {world_scan(world, pattern.id[QUAD_SUBJECT],
									pattern.id[QUAD_PREDICATE],
									pattern.id[QUAD_OBJECT])};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
		triples =
			lappend(triples, memcpy(palloc(sizeof(Quad)), quad, sizeof(Quad)));
	return triples;
}

static Word
word_of(World *world, TermId id)
{
	for (Word word = 0; word < WORD_COUNT; word++)
	{
		if (world_word(world, word) == id)
			return word;
	}
	return NO_WORD;
}

static bool
is_vocabulary(World *world, TermId id)
{
	Term term = graph_term(world->reader, id);

	return term_is_vocabulary(&term);
}

static Word
word_of_typing(World *world, TermId class)
{
	Word type = word_of(world, class);

	if (type != NO_WORD && axiom_has_node(type))
		return type;
	if (type == OWL_THING || type == OWL_NOTHING ||
		type == OWL_NAMED_INDIVIDUAL ||
		(type >= OWL_TRANSITIVE_PROPERTY &&
		 type <= OWL_INVERSE_FUNCTIONAL_PROPERTY))
		return RDF_TYPE;
	return class < FIRST_LITERAL_ID && !is_vocabulary(world, class) ? RDF_TYPE
																	: NO_WORD;
}

Word
statement_word(World *world, const Quad *triple)
{
	Word word = word_of(world, triple->id[QUAD_PREDICATE]);
	bool is_named = triple->id[QUAD_SUBJECT] < FIRST_BLANK_ID;

	if (word == RDF_TYPE)
		return word_of_typing(world, triple->id[QUAD_OBJECT]);
	if (word == OWL_INVERSE_OF)
		return is_named ? word : NO_WORD;
	if (word <= OWL_HAS_KEY || word == OWL_SAME_AS ||
		word == OWL_DIFFERENT_FROM)
		return word;
	if (word <= OWL_ON_PROPERTY)
		return is_named ? OWL_EQUIVALENT_CLASS : NO_WORD;
	return is_vocabulary(world, triple->id[QUAD_PREDICATE])
			   ? NO_WORD
			   : OWL_ASSERTION_PROPERTY;
}

static Concept *
decode_value(World *world, TermId property, TermId value)
{
	Concept *restriction = owl_decode(world, property, SORT_PROPERTY);

	restriction->kind = CONCEPT_VALUE;
	restriction->operands = list_make1(owl_decode(world, value, SORT_TERM));
	return restriction;
}

/* The node itself stands in for a part that it lacks. */
static TermId
part_of(World *world, TermId node, Word word, Word otherwise)
{
	TermId part = world_object(world, node, word);

	if (part == NO_TERM)
		part = world_object(world, node, otherwise);
	return part != NO_TERM ? part : node;
}

static Concept *
decode_predicate(World *world, TermId atom)
{
	TermId class = part_of(world, atom, SWRL_CLASS_PREDICATE, SWRL_DATA_RANGE);
	TermId other = part_of(world, atom, SWRL_PROPERTY_PREDICATE, SWRL_BUILTIN);

	if (class != atom)
		return owl_decode(world, class, SORT_CLASS);
	return owl_decode(
		world, other != atom ? other : part_of(world, atom, RDF_TYPE, RDF_TYPE),
		SORT_PROPERTY);
}

static Concept *
decode_atom(World *world, TermId atom)
{
	List *operands = list_make1(decode_predicate(world, atom));
	List *arguments =
		owl_collection(world, world_object(world, atom, SWRL_ARGUMENTS));
	ListCell *cell;

	for (Word word = SWRL_ARGUMENT1; word <= SWRL_ARGUMENT2; word++)
	{
		if (world_object(world, atom, word) != NO_TERM)
			arguments =
				lappend_int(arguments, (int) world_object(world, atom, word));
	}
	foreach (cell, arguments)
	{
		Concept *argument = owl_decode(world, lfirst_int(cell), SORT_TERM);

		if (world_has_type(world, lfirst_int(cell), SWRL_VARIABLE))
			argument->kind = CONCEPT_VARIABLE;
		operands = lappend(operands, argument);
	}
	return concept_make(CONCEPT_ATOM, operands);
}

static Concept *
decode_atoms(World *world, TermId rule, Word part)
{
	List *atoms = NIL;
	ListCell *cell;

	foreach (cell, owl_collection(world, world_object(world, rule, part)))
		atoms = lappend(atoms, decode_atom(world, lfirst_int(cell)));
	return concept_make(CONCEPT_AND, atoms);
}

static Axiom
decode_node(World *world, TermId node, Word type)
{
	if (type == SWRL_IMP)
		return (Axiom){decode_atoms(world, node, SWRL_BODY), type,
					   decode_atoms(world, node, SWRL_HEAD)};
	if (type == OWL_NEGATIVE_PROPERTY_ASSERTION)
		return (Axiom){owl_decode(world,
								  part_of(world, node, OWL_SOURCE_INDIVIDUAL,
										  OWL_SOURCE_INDIVIDUAL),
								  SORT_TERM),
					   type,
					   decode_value(world,
									part_of(world, node, OWL_ASSERTION_PROPERTY,
											OWL_ASSERTION_PROPERTY),
									part_of(world, node, OWL_TARGET_INDIVIDUAL,
											OWL_TARGET_VALUE))};
	return (Axiom){NULL, type,
				   owl_decode_list(world, owl_members(world, node),
								   type == OWL_ALL_DIFFERENT ? SORT_TERM
								   : type == OWL_ALL_DISJOINT_CLASSES
									   ? SORT_CLASS
									   : SORT_PROPERTY)};
}

Axiom
statement_decode(World *world, const Quad *triple)
{
	TermId subject = triple->id[QUAD_SUBJECT];
	TermId predicate = triple->id[QUAD_PREDICATE];
	TermId object = triple->id[QUAD_OBJECT];
	Word word = statement_word(world, triple);
	Concept *definition;

	Assert(word != NO_WORD);
	if (axiom_has_node(word))
		return decode_node(world, subject, word);
	if (word == OWL_ASSERTION_PROPERTY)
		return (Axiom){owl_decode(world, subject, SORT_TERM), word,
					   decode_value(world, predicate, object)};
	if (predicate == world_word(world, word))
		return owl_decode_axiom(world, subject, word, object);
	definition = owl_decode_definition(world, subject);
	return (Axiom){owl_decode(world, subject, SORT_CLASS), word,
				   definition ? definition
							  : owl_decode(world, object, SORT_TERM)};
}

bool
statement_around(World *world, Quad *triple)
{
	List *nodes = list_make1_int((int) triple->id[QUAD_SUBJECT]);
	Bitmap *seen = bitmap_of(triple->id[QUAD_SUBJECT]);

	for (int i = 0;
		 i < list_length(nodes) && statement_word(world, triple) == NO_WORD;
		 i++)
	{
		TermId node = list_nth_int(nodes, i);
		List *near = triples_matching(world, (Quad){{node}}, NIL);
		ListCell *cell;

		foreach (cell, triples_matching(world, (Quad){{NO_TERM, NO_TERM, node}},
										near))
		{
			const Quad *other = lfirst(cell);
			Word word = statement_word(world, other);

			if (word != NO_WORD && word != OWL_ASSERTION_PROPERTY)
				*triple = *other;
			else if (bitmap_add(seen, other->id[QUAD_SUBJECT]))
				nodes = lappend_int(nodes, (int) other->id[QUAD_SUBJECT]);
		}
	}
	return statement_word(world, triple) != NO_WORD;
}

/* The cells of a list, and atoms, may have names. */
static bool
leads_to_part(World *world, const Quad *triple)
{
	TermId object = triple->id[QUAD_OBJECT];
	Word word = word_of(world, triple->id[QUAD_PREDICATE]);

	if (object >= FIRST_BLANK_ID)
		return object < FIRST_LITERAL_ID && word != OWL_HAS_VALUE;
	return word == RDF_REST || word == SWRL_BODY || word == SWRL_HEAD ||
		   word == OWL_MEMBERS || word == OWL_DISTINCT_MEMBERS ||
		   (word == RDF_FIRST &&
			world_object(world, object, SWRL_ARGUMENT1) != NO_TERM);
}

List *
statement_add_parts(World *world, TermId node, List *parts)
{
	List *nodes = list_make1_int((int) node);
	Bitmap *seen = bitmap_of(node);

	for (int i = 0; i < list_length(nodes); i++)
	{
		ListCell *cell;

		foreach (cell,
				 triples_matching(world, (Quad){{list_nth_int(nodes, i)}}, NIL))
		{
			Quad *triple = lfirst(cell);

			if (statement_word(world, triple) != NO_WORD)
				continue;
			parts = lappend(parts, triple);
			if (leads_to_part(world, triple) &&
				bitmap_add(seen, triple->id[QUAD_OBJECT]))
				nodes = lappend_int(nodes, (int) triple->id[QUAD_OBJECT]);
		}
	}
	bitmap_free(seen);
	return parts;
}
