/*
 * draft.c
 *	  A schema under construction, and the triples that it is made from.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/draft.h"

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
	{SWRL_VARIABLE, SYMBOL_VARIABLE},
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
		if (draft->base != NULL)
			entry->symbol = *schema_symbol(draft->base, term);
		entry->symbol.term = term;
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

static Draft *
make_draft(World *world, const Schema *base)
{
	Draft *draft = palloc0(sizeof(Draft));

	draft->world = world;
	draft->base = base;
	draft->symbols = idmap_create();
	draft->terms = bitmap_create();
	draft->clash.kind = VERTEX_CLASH;
	initStringInfo(&draft->vertices);
	initStringInfo(&draft->rules);
	initStringInfo(&draft->operands);
	return draft;
}

Draft *
draft_begin(World *world)
{
	Draft *draft = make_draft(world, NULL);

	for (int i = 0; i < FIXED_VERTICES; i++)
		draft_auxiliary(draft);
	for (Word word = 0; word <= LAST_STRUCTURE_WORD; word++)
		read_triples(draft, word);
	for (size_t i = 0; i < lengthof(declarations); i++)
		read_declarations(draft, declarations[i].type, declarations[i].flags);
	return draft;
}

/* No array was larger than a StringInfo can be. */
static void
append(StringInfo array, const void *items, int count, int size)
{
	slice_append(array, slice_make(items, count * size));
}

Draft *
draft_extend(World *world, const Schema *base)
{
	Draft *draft = make_draft(world, base);

	draft->ranges = idmap_create();
	append(&draft->vertices, base->vertices, base->vertex_count,
		   sizeof(Vertex));
	append(&draft->rules, base->rules, base->rule_count, sizeof(Rule));
	append(&draft->operands, base->operands, base->operand_count, sizeof(int));
	return draft;
}

PairRange
draft_objects(const Draft *draft, TermId subject, Word predicate)
{
	return column_successors(&draft->triples[predicate], subject);
}

List *
draft_collection(const Draft *draft, TermId head)
{
	TermId nil = world_word(draft->world, RDF_NIL);
	List *members = NIL;

	while (head != nil)
	{
		PairRange first = draft_objects(draft, head, RDF_FIRST);
		PairRange rest = draft_objects(draft, head, RDF_REST);

		/* A list with more members than there are cells is a ring. */
		if (first.count != 1 || rest.count != 1 ||
			list_length(members) == draft->triples[RDF_FIRST].count)
		{
			list_free(members);
			return NIL;
		}
		members = lappend_int(members, (int) first.pairs->value);
		head = rest.pairs->value;
		CHECK_FOR_INTERRUPTS();
	}
	return members;
}

int
draft_vertex(Draft *draft, Vertex vertex)
{
	append(&draft->vertices, &vertex, 1, sizeof(Vertex));
	return draft->vertices.len / (int) sizeof(Vertex) - 1;
}

int
draft_inverse(const Draft *draft, int role)
{
	return draft_vertex_at(draft, role)->kind == VERTEX_ROLE ? role + 1
															 : role - 1;
}

Rule *
draft_rule(Draft *draft, RuleKind kind, int head, List *operands)
{
	Rule rule = {kind, head, draft->operands.len / (int) sizeof(int),
				 list_length(operands)};
	ListCell *cell;

	Assert(operands != NIL);
	foreach (cell, operands)
		append(&draft->operands, &lfirst_int(cell), 1, sizeof(int));
	list_free(operands);

	/* Everything is a Thing already. */
	if (head == THING_VERTEX)
		return palloc(sizeof(Rule));
	append(&draft->rules, &rule, 1, sizeof(Rule));
	return (Rule *) (draft->rules.data + draft->rules.len) - 1;
}

static void *
allocate_array(int count, Size size)
{
	return palloc_extended((count + 1) * size,
						   MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

/* A counting sort by head, which leaves each vertex its first rule. */
static void
place_rules(const Rule *rules, Schema *schema)
{
	for (int i = 0; i < schema->vertex_count; i++)
		schema->vertices[i].first_rule = 0;
	for (int i = 0; i < schema->rule_count; i++)
		schema->vertices[rules[i].head].first_rule++;
	for (int i = 0; i < schema->vertex_count; i++)
		schema->vertices[i + 1].first_rule += schema->vertices[i].first_rule;
	for (int i = 0; i < schema->rule_count; i++)
		schema->rules[--schema->vertices[rules[i].head].first_rule] = rules[i];
}

static void
place_symbols(Draft *draft, Schema *schema)
{
	int64 count;
	TermId *terms = bitmap_to_array(draft->terms, &count);

	schema->symbol_count = (int) count;
	schema->symbols = allocate_array(schema->symbol_count, sizeof(Symbol));
	for (int i = 0; i < schema->symbol_count; i++)
		schema->symbols[i] = draft_symbol(draft, terms[i])->symbol;
}

Schema *
draft_finish(Draft *draft)
{
	Schema *schema = palloc0(sizeof(Schema));

	if (draft->base != NULL)
		*schema = *draft->base;
	else
		place_symbols(draft, schema);
	schema->vertex_count = draft->vertices.len / (int) sizeof(Vertex);
	schema->rule_count = draft->rules.len / (int) sizeof(Rule);
	schema->operand_count = draft->operands.len / (int) sizeof(int);
	schema->vertices = allocate_array(schema->vertex_count, sizeof(Vertex));
	schema->rules = allocate_array(schema->rule_count, sizeof(Rule));
	schema->operands = allocate_array(schema->operand_count, sizeof(int));
	schema->ranges = draft->ranges;
	memcpy(schema->vertices, draft->vertices.data, draft->vertices.len);
	memcpy(schema->operands, draft->operands.data, draft->operands.len);
	place_rules((const Rule *) draft->rules.data, schema);
	return schema;
}
