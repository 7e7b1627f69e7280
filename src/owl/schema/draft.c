/*
 * draft.c
 *	  A schema under construction, and the triples that it is made from.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/draft.h"
#include "owl/world/pairset.h"

static const struct
{
	Word type;
	int flags;
} declarations[] = {
	{OWL_CLASS, SYMBOL_CLASS},
	{RDFS_CLASS, SYMBOL_CLASS},
	{RDF_PROPERTY, SYMBOL_PROPERTY},
	{OWL_OBJECT_PROPERTY, SYMBOL_PROPERTY},
	{OWL_DATATYPE_PROPERTY, SYMBOL_PROPERTY | SYMBOL_DATA_PROPERTY},
	{OWL_ANNOTATION_PROPERTY, SYMBOL_PROPERTY | SYMBOL_ANNOTATION},
	{RDFS_DATATYPE, SYMBOL_DATATYPE},
	{OWL_ONTOLOGY, SYMBOL_HEADER},
	{OWL_AXIOM, SYMBOL_HEADER},
};

DraftSymbol *
draft_symbol(Draft *draft, TermId term)
{
	DraftSymbol *entry = idmap_get(draft->symbols, term);

	CHECK_FOR_INTERRUPTS();
	if (entry == NULL)
	{
		entry = palloc(sizeof(DraftSymbol));
		*entry = (DraftSymbol){
			{term, 0, NO_VERTEX, NO_VERTEX}, NO_VERTEX, NO_VERTEX};
		idmap_put(draft->symbols, term, entry);
		bitmap_add(draft->terms, term);
	}
	return entry;
}

static void
read_declarations(Draft *draft, Word type, int flags)
{
	World *world = draft->world;
	QuadCursor cursor = {world_scan(world, NO_TERM, world_word(world, RDF_TYPE),
									world_word(world, type))};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
		draft_symbol(draft, quad->id[QUAD_SUBJECT])->symbol.flags |= flags;
}

static void
entangle(Draft *draft, TermId term)
{
	if (term < FIRST_LITERAL_ID)
		draft_symbol(draft, term)->symbol.flags |= SYMBOL_ENTANGLED;
}

static void
read_triples(Draft *draft, Word predicate)
{
	World *world = draft->world;
	QuadCursor cursor = {
		world_scan(world, NO_TERM, world_word(world, predicate), NO_TERM)};
	PairBuffer pairs = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		TermId subject = quad->id[QUAD_SUBJECT];
		TermId object = quad->id[QUAD_OBJECT];

		pair_buffer_add(&pairs, subject, object);
		if (predicate >= FIRST_STRUCTURE_WORD ||
			Max(subject, object) >= FIRST_BLANK_ID)
		{
			entangle(draft, subject);
			entangle(draft, object);
		}
	}
	pair_buffer_sort(&pairs);
	draft->triples[predicate] = (Column){pairs.count, pairs.pairs, NULL};
}

Draft *
draft_begin(World *world)
{
	Draft *draft = palloc0(sizeof(Draft));

	draft->world = world;
	draft->symbols = idmap_create();
	draft->terms = bitmap_create();
	draft_vertex(draft, VERTEX_AUXILIARY, NO_TERM); /* THING_VERTEX */
	draft_vertex(draft, VERTEX_AUXILIARY, NO_TERM); /* WITNESS_VERTEX */
	for (Word word = 0; word <= LAST_STRUCTURE_WORD; word++)
		read_triples(draft, word);
	for (size_t i = 0; i < lengthof(declarations); i++)
		read_declarations(draft, declarations[i].type, declarations[i].flags);
	return draft;
}

TermId
draft_object(const Draft *draft, TermId subject, Word predicate)
{
	PairRange objects = column_successors(&draft->triples[predicate], subject);

	return objects.count > 0 ? objects.pairs[0].value : NO_TERM;
}

List *
draft_collection(const Draft *draft, TermId head)
{
	TermId nil = world_word(draft->world, RDF_NIL);
	List *members = NIL;

	for (TermId cell = head; cell != nil;
		 cell = draft_object(draft, cell, RDF_REST))
	{
		TermId member = draft_object(draft, cell, RDF_FIRST);

		/* A list with more members than there are cells is a ring. */
		if (member == NO_TERM ||
			list_length(members) == draft->triples[RDF_FIRST].count)
		{
			list_free(members);
			return NIL;
		}
		members = lappend_int(members, (int) member);
		CHECK_FOR_INTERRUPTS();
	}
	return members;
}

int
draft_vertex(Draft *draft, VertexKind kind, TermId term)
{
	Vertex *vertex = palloc0(sizeof(Vertex));

	vertex->kind = kind;
	vertex->term = term;
	draft->vertices = lappend(draft->vertices, vertex);
	return list_length(draft->vertices) - 1;
}

int
draft_inverse(const Draft *draft, int role)
{
	const Vertex *vertex = list_nth(draft->vertices, role);

	return vertex->kind == VERTEX_ROLE ? role + 1 : role - 1;
}

Rule *
draft_rule(Draft *draft, RuleKind kind, int head, List *operands)
{
	Rule *rule = palloc0(sizeof(Rule));

	Assert(operands != NIL);
	rule->kind = kind;
	rule->head = head;
	rule->first_operand = list_length(draft->operands);
	rule->operand_count = list_length(operands);
	draft->operands = list_concat(draft->operands, operands);
	list_free(operands);

	/* Everything is a Thing already. */
	if (head != THING_VERTEX)
		draft->rules = lappend(draft->rules, rule);
	return rule;
}

static void *
allocate_array(int count, Size size)
{
	return palloc_extended((count + 1) * size,
						   MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

/* A counting sort by head, which leaves each vertex its first rule. */
static void
place_rules(const Draft *draft, Schema *schema)
{
	ListCell *cell;

	foreach (cell, draft->rules)
		schema->vertices[((Rule *) lfirst(cell))->head].first_rule++;
	for (int i = 0; i < schema->vertex_count; i++)
		schema->vertices[i + 1].first_rule += schema->vertices[i].first_rule;
	foreach (cell, draft->rules)
	{
		const Rule *rule = lfirst(cell);

		schema->rules[--schema->vertices[rule->head].first_rule] = *rule;
	}
}

Schema *
draft_finish(Draft *draft)
{
	Schema *schema = palloc(sizeof(Schema));
	int64 count;
	TermId *terms = bitmap_to_array(draft->terms, &count);

	*schema = (Schema){(int) count, list_length(draft->vertices),
					   list_length(draft->rules), list_length(draft->operands)};
	schema->symbols = allocate_array(schema->symbol_count, sizeof(Symbol));
	schema->vertices = allocate_array(schema->vertex_count, sizeof(Vertex));
	schema->rules = allocate_array(schema->rule_count, sizeof(Rule));
	schema->operands = allocate_array(schema->operand_count, sizeof(int));
	for (int i = 0; i < schema->symbol_count; i++)
		schema->symbols[i] = draft_symbol(draft, terms[i])->symbol;
	for (int i = 0; i < schema->vertex_count; i++)
		schema->vertices[i] = *(Vertex *) list_nth(draft->vertices, i);
	for (int i = 0; i < schema->operand_count; i++)
		schema->operands[i] = list_nth_int(draft->operands, i);
	place_rules(draft, schema);
	return schema;
}
