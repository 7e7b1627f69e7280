/*
 * decode.c
 *	  Reads expressions and axioms back from their OWL triples.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/tree/concept.h"
#include "owl/triples/decode.h"

/* Shared blank nodes can make a tree exponentially larger than its triples. */
#define MAX_NODES 1000000

typedef struct Decoder
{
	World *world;
	List *open; /* the blank nodes around the present one */
	int nodes;
	bool malformed;
} Decoder;

/* The triples of one subject. */
typedef struct Description
{
	Decoder *decoder;
	List *predicates;
	List *objects;
} Description;

static Concept *decode(Decoder *decoder, TermId node, OwlSort sort);

Word
owl_cardinality_word(ConceptKind kind, bool qualified)
{
	if (kind == CONCEPT_MIN)
		return qualified ? OWL_MIN_QUALIFIED_CARDINALITY : OWL_MIN_CARDINALITY;
	if (kind == CONCEPT_MAX)
		return qualified ? OWL_MAX_QUALIFIED_CARDINALITY : OWL_MAX_CARDINALITY;
	return qualified ? OWL_QUALIFIED_CARDINALITY : OWL_CARDINALITY;
}

static Description
describe(Decoder *decoder, TermId node)
{
	QuadCursor cursor = {world_scan(decoder->world, node, NO_TERM, NO_TERM)};
	Description description = {decoder};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		description.predicates =
			lappend_int(description.predicates, (int) quad->id[QUAD_PREDICATE]);
		description.objects =
			lappend_int(description.objects, (int) quad->id[QUAD_OBJECT]);
	}
	return description;
}

/* The lowest object, as the reasoner takes it; or NO_TERM. */
static TermId
object_under(const Description *description, TermId predicate)
{
	TermId lowest = NO_TERM;
	ListCell *left;
	ListCell *right;

	forboth (left, description->predicates, right, description->objects)
	{
		TermId object = (TermId) lfirst_int(right);

		if ((TermId) lfirst_int(left) == predicate &&
			(lowest == NO_TERM || object < lowest))
			lowest = object;
	}
	return lowest;
}

static TermId
field(const Description *description, Word predicate)
{
	return object_under(description,
						world_word(description->decoder->world, predicate));
}

static Term
term_of(const Decoder *decoder, TermId id)
{
	return graph_term(decoder->world->reader, id);
}

List *
owl_collection(World *world, TermId head)
{
	Decoder decoder = {world};
	TermId nil = world_word(world, RDF_NIL);
	Bitmap *seen = bitmap_create();
	List *members = NIL;

	while (head != nil && head != NO_TERM && bitmap_add(seen, head))
	{
		Description cell = describe(&decoder, head);

		if (field(&cell, RDF_FIRST) == NO_TERM)
			break;
		members = lappend_int(members, (int) field(&cell, RDF_FIRST));
		head = field(&cell, RDF_REST);
	}
	bitmap_free(seen);
	return head == nil ? members : NIL;
}

TermId
owl_members(World *world, TermId node)
{
	TermId head = world_object(world, node, OWL_MEMBERS);

	return head != NO_TERM ? head
						   : world_object(world, node, OWL_DISTINCT_MEMBERS);
}

/* NIL if it is malformed. */
static List *
decode_list(Decoder *decoder, TermId head, OwlSort sort)
{
	List *members = NIL;
	ListCell *cell;

	foreach (cell, owl_collection(decoder->world, head))
		members = lappend(members, decode(decoder, lfirst_int(cell), sort));
	return members;
}

/* One node may have several facets.  False if it has none, or a bad one. */
static bool
add_facets(Decoder *decoder, TermId id, Concept *datatype)
{
	Description node = describe(decoder, id);
	int before = list_length(datatype->operands);

	for (int i = 0; i < list_length(node.predicates); i++)
	{
		Term predicate = term_of(decoder, list_nth_int(node.predicates, i));
		Term value = term_of(decoder, list_nth_int(node.objects, i));
		int facet = facet_of(&predicate);

		if (facet >= 0 && value.kind == TERM_LITERAL)
			datatype->operands = lappend(
				datatype->operands,
				concept_restriction(CONCEPT_FACET, value, false, facet, NULL));
		else if (facet >= 0 || term_is_builtin_datatype(&predicate))
			return false;
	}
	return list_length(datatype->operands) > before;
}

static Concept *
decode_datatype(const Description *node)
{
	Decoder *decoder = node->decoder;
	Concept *datatype = concept_leaf(
		CONCEPT_DATATYPE, term_of(decoder, field(node, OWL_ON_DATATYPE)));
	ListCell *cell;

	foreach (cell,
			 owl_collection(decoder->world, field(node, OWL_WITH_RESTRICTIONS)))
	{
		if (!add_facets(decoder, lfirst_int(cell), datatype))
			return NULL;
	}
	return datatype->operands != NIL && datatype->term.kind == TERM_IRI
			   ? datatype
			   : NULL;
}

static Concept *
with_filler(Concept *restriction, ConceptKind kind, Concept *filler)
{
	restriction->kind = kind;
	restriction->operands = filler != NULL ? list_make1(filler) : NIL;
	return restriction;
}

static Concept *
decode_cardinality(const Description *node, Concept *restriction,
				   ConceptKind kind)
{
	TermId number = field(node, owl_cardinality_word(kind, false));
	TermId filler = NO_TERM;
	Term count;

	if (number == NO_TERM)
	{
		number = field(node, owl_cardinality_word(kind, true));
		filler = field(node, field(node, OWL_ON_CLASS) ? OWL_ON_CLASS
													   : OWL_ON_DATA_RANGE);
		if (number == NO_TERM || filler == NO_TERM)
			return NULL;
	}
	count = term_of(node->decoder, number);
	restriction->number = literal_to_count(&count);
	if (restriction->number < 0)
		return NULL;
	return with_filler(restriction, kind,
					   filler ? decode(node->decoder, filler, SORT_CLASS)
							  : NULL);
}

static Concept *
decode_restriction(const Description *node)
{
	Decoder *decoder = node->decoder;
	Concept *property =
		decode(decoder, field(node, OWL_ON_PROPERTY), SORT_PROPERTY);

	if (field(node, OWL_SOME_VALUES_FROM))
		return with_filler(
			property, CONCEPT_SOME,
			decode(decoder, field(node, OWL_SOME_VALUES_FROM), SORT_CLASS));
	if (field(node, OWL_ALL_VALUES_FROM))
		return with_filler(
			property, CONCEPT_ONLY,
			decode(decoder, field(node, OWL_ALL_VALUES_FROM), SORT_CLASS));
	if (field(node, OWL_HAS_VALUE))
		return with_filler(
			property, CONCEPT_VALUE,
			decode(decoder, field(node, OWL_HAS_VALUE), SORT_TERM));
	if (field(node, OWL_HAS_SELF))
		return with_filler(property, CONCEPT_SELF, NULL);
	for (ConceptKind kind = CONCEPT_MIN; kind <= CONCEPT_EXACTLY; kind++)
	{
		if (decode_cardinality(node, property, kind) != NULL)
			return property;
	}
	return NULL;
}

static Concept *
decode_collection(const Description *node, Word predicate, ConceptKind kind,
				  OwlSort sort)
{
	List *members = decode_list(node->decoder, field(node, predicate), sort);

	return members != NIL ? concept_make(kind, members) : NULL;
}

static Concept *
decode_expression(const Description *node)
{
	Word complement = field(node, OWL_COMPLEMENT_OF)
						  ? OWL_COMPLEMENT_OF
						  : OWL_DATATYPE_COMPLEMENT_OF;

	if (field(node, OWL_ON_PROPERTY))
		return decode_restriction(node);
	if (field(node, OWL_INTERSECTION_OF))
		return decode_collection(node, OWL_INTERSECTION_OF, CONCEPT_AND,
								 SORT_CLASS);
	if (field(node, OWL_UNION_OF))
		return decode_collection(node, OWL_UNION_OF, CONCEPT_OR, SORT_CLASS);
	if (field(node, OWL_ONE_OF))
		return decode_collection(node, OWL_ONE_OF, CONCEPT_ONE_OF, SORT_TERM);
	if (field(node, complement))
		return concept_make(
			CONCEPT_NOT,
			list_make1(
				decode(node->decoder, field(node, complement), SORT_CLASS)));
	return field(node, OWL_ON_DATATYPE) ? decode_datatype(node) : NULL;
}

static Concept *
decode_inverse(const Description *node)
{
	Concept *property;

	if (field(node, OWL_INVERSE_OF) == NO_TERM)
		return NULL;
	property =
		decode(node->decoder, field(node, OWL_INVERSE_OF), SORT_PROPERTY);
	property->inverse = !property->inverse;
	return property;
}

/* NULL if it is malformed. */
static Concept *
decode_structure(Decoder *decoder, TermId id, OwlSort sort)
{
	Description node = describe(decoder, id);
	Concept *concept;

	if (list_member_int(decoder->open, (int) id) || decoder->nodes > MAX_NODES)
		return NULL;
	decoder->open = lappend_int(decoder->open, (int) id);
	concept = (sort == SORT_CLASS ? decode_expression : decode_inverse)(&node);
	decoder->open = list_delete_last(decoder->open);
	return concept;
}

static Concept *
decode(Decoder *decoder, TermId node, OwlSort sort)
{
	Term term = term_of(decoder, node);
	Concept *concept = NULL;

	check_stack_depth();
	decoder->nodes++;
	if (sort == SORT_TERM)
		return concept_leaf(CONCEPT_TERM, term);
	if (term.kind == TERM_BLANK)
		concept = decode_structure(decoder, node, sort);
	if (concept != NULL)
		return concept;
	decoder->malformed |= term.kind != TERM_IRI;
	if (sort == SORT_PROPERTY)
		return concept_leaf(CONCEPT_PROPERTY, term);
	if (term.kind == TERM_IRI &&
		(term_is_builtin_datatype(&term) ||
		 world_has_type(decoder->world, node, RDFS_DATATYPE)))
		return concept_leaf(CONCEPT_DATATYPE, term);
	return concept_leaf(CONCEPT_CLASS, term);
}

Concept *
owl_decode(World *world, TermId node, OwlSort sort)
{
	Decoder decoder = {world};

	return decode(&decoder, node, sort);
}

Concept *
owl_decode_list(World *world, TermId head, OwlSort sort)
{
	Decoder decoder = {world};

	return concept_make(CONCEPT_AND, decode_list(&decoder, head, sort));
}

Concept *
owl_decode_definition(World *world, TermId class)
{
	Decoder decoder = {world};

	return decode_structure(&decoder, class, SORT_CLASS);
}

static bool
is_all_data(const Concept *concept)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, concept->operands)
	{
		if (!is_all_data(lfirst(cell)))
			return false;
	}
	return concept->kind == CONCEPT_FACET || concept_is_data(concept);
}

static Concept *
checked_range(const Decoder *decoder, Concept *range)
{
	return decoder->malformed || !is_all_data(range)
			   ? concept_make(CONCEPT_NOTHING, NIL)
			   : range;
}

Concept *
owl_decode_range(World *world, TermId node)
{
	Decoder decoder = {world};
	Concept *range = decode(&decoder, node,
							node >= FIRST_LITERAL_ID ? SORT_TERM : SORT_CLASS);

	return checked_range(&decoder, range);
}

Concept *
owl_decode_datatype_definition(World *world, TermId datatype)
{
	Decoder decoder = {world};
	TermId equivalent = world_object(world, datatype, OWL_EQUIVALENT_CLASS);
	Concept *range;

	if (equivalent != NO_TERM)
		return owl_decode_range(world, equivalent);
	range = decode_structure(&decoder, datatype, SORT_CLASS);
	return range != NULL ? checked_range(&decoder, range) : NULL;
}

static OwlSort
subject_sort(Word predicate)
{
	switch (predicate)
	{
		case RDFS_SUB_CLASS_OF:
		case OWL_EQUIVALENT_CLASS:
		case OWL_DISJOINT_WITH:
		case OWL_DISJOINT_UNION_OF:
		case OWL_HAS_KEY:
			return SORT_CLASS;
		case RDF_TYPE:
		case OWL_SAME_AS:
		case OWL_DIFFERENT_FROM:
			return SORT_TERM;
		default:
			return SORT_PROPERTY;
	}
}

Axiom
owl_decode_axiom(World *world, TermId subject, Word predicate, TermId object)
{
	OwlSort sort = subject_sort(predicate);
	Axiom axiom = {NULL, predicate};

	if (predicate == OWL_PROPERTY_CHAIN_AXIOM || predicate == OWL_HAS_KEY)
		axiom.object = owl_decode_list(world, object, SORT_PROPERTY);
	else if (predicate == OWL_DISJOINT_UNION_OF)
		axiom.object = owl_decode_list(world, object, SORT_CLASS);
	else if (predicate == RDF_TYPE || predicate == RDFS_DOMAIN ||
			 predicate == RDFS_RANGE)
		axiom.object = owl_decode(world, object, SORT_CLASS);
	else
		axiom.object = owl_decode(world, object, sort);
	for (Word type = OWL_TRANSITIVE_PROPERTY;
		 predicate == RDF_TYPE && type <= OWL_INVERSE_FUNCTIONAL_PROPERTY;
		 type++)
	{
		if (object == world_word(world, type))
			sort = SORT_PROPERTY;
	}
	axiom.subject = owl_decode(world, subject, sort);
	return axiom;
}
