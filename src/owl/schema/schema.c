/*
 * schema.c
 *	  Keeps the compiled axioms in the cache, and looks things up in them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/schema.h"

/* The entry is a Schema, whose pointers mean nothing, and then its arrays. */
static Size
lay_out(Schema *schema, char *bytes)
{
	Size symbols = sizeof(Schema);
	Size vertices = symbols + schema->symbol_count * sizeof(Symbol);
	Size rules = vertices + (schema->vertex_count + 1) * sizeof(Vertex);
	Size operands = rules + schema->rule_count * sizeof(Rule);

	if (bytes != NULL)
	{
		schema->symbols = (Symbol *) (bytes + symbols);
		schema->vertices = (Vertex *) (bytes + vertices);
		schema->rules = (Rule *) (bytes + rules);
		schema->operands = (int *) (bytes + operands);
	}
	return operands + schema->operand_count * sizeof(int);
}

static void
produce_schema(World *world, const void *argument, Memo *result)
{
	Schema *schema = schema_compile(world);
	Schema *packed =
		(Schema *) world_allocate(world, result, lay_out(schema, NULL));

	schema_order(schema);
	*packed = *schema;
	lay_out(packed, (char *) packed);
	memcpy(packed->symbols, schema->symbols,
		   schema->symbol_count * sizeof(Symbol));
	memcpy(packed->vertices, schema->vertices,
		   (schema->vertex_count + 1) * sizeof(Vertex));
	memcpy(packed->rules, schema->rules, schema->rule_count * sizeof(Rule));
	memcpy(packed->operands, schema->operands,
		   schema->operand_count * sizeof(int));
	result->rows = schema->rule_count;
}

const Schema *
schema_get_whole(World *world)
{
	Memo memo =
		world_recall(world, ENTRY_NOTE, SLICE("axioms"), produce_schema, NULL);

	if (world->schema == NULL)
	{
		Schema *schema = MemoryContextAlloc(world->context, sizeof(Schema));

		memcpy(schema, memo.data, sizeof(Schema));
		lay_out(schema, unconstify(char *, memo.data));
		world->schema = schema;
	}
	return world->schema;
}

const Schema *
schema_get(World *world)
{
	return world->schema != NULL ? world->schema : schema_get_whole(world);
}

/* Before recording, or the result would depend on every axiom. */
static void
prepare_world(World *world)
{
	(void) schema_get(world);
}

void
schema_init(void)
{
	world_prepare_hook = prepare_world;
}

const Symbol *
schema_symbol(const Schema *schema, TermId term)
{
	static const Symbol unmentioned = {NO_TERM, 0, NO_VERTEX, NO_VERTEX};
	int low = 0;
	int high = schema->symbol_count;

	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (schema->symbols[middle].term == term)
			return &schema->symbols[middle];
		if (schema->symbols[middle].term < term)
			low = middle + 1;
		else
			high = middle;
	}
	return &unmentioned;
}

void
schema_watch(World *world, TermId term, bool *structure_watched)
{
	if (world->mode == CACHE_MODE_OFF)
		return;
	world_watch(world, term, NO_TERM, NO_TERM);
	world_watch(world, NO_TERM, NO_TERM, term);
	if (*structure_watched ||
		!(schema_symbol(schema_get(world), term)->flags & SYMBOL_ENTANGLED))
		return;
	for (Word word = FIRST_STRUCTURE_WORD; word <= LAST_STRUCTURE_WORD; word++)
		world_watch(world, NO_TERM, world_word(world, word), NO_TERM);
	world_watch(world, NO_TERM, world_word(world, RDF_TYPE),
				world_word(world, RDFS_DATATYPE));
	*structure_watched = true;
}

bool
schema_has_rule(const Schema *schema, RuleKind kind)
{
	for (int i = 0; i < schema->rule_count; i++)
	{
		if (schema->rules[i].kind == kind)
			return true;
	}
	return false;
}

List *
schema_named_classes(const Schema *schema)
{
	List *vertices = NIL;

	for (int i = 0; i < schema->symbol_count; i++)
	{
		const Symbol *symbol = &schema->symbols[i];

		if (symbol->term < FIRST_BLANK_ID && symbol->as_class != NO_VERTEX)
			vertices = lappend_int(vertices, symbol->as_class);
	}
	return vertices;
}

/* Follows RULE_SUBROLE, and one other kind. */
static List *
roles_below(const Schema *schema, int role, RuleKind also)
{
	List *roles = list_make1_int(role);
	Bitmap *seen = bitmap_create();
	ListCell *cell;

	bitmap_add(seen, role);
	foreach (cell, roles)
	{
		int super = lfirst_int(cell);

		CHECK_FOR_INTERRUPTS();
		foreach_rule (rule, schema, super)
		{
			if (rule->kind != RULE_SUBROLE && rule->kind != also)
				continue;
			for (int i = 0; i < rule->operand_count; i++)
			{
				if (bitmap_add(seen, rule_operand(schema, rule, i)))
					roles = lappend_int(roles, rule_operand(schema, rule, i));
			}
		}
	}
	bitmap_free(seen);
	return roles;
}

List *
schema_subroles(const Schema *schema, int role)
{
	return roles_below(schema, role, RULE_SUBROLE);
}

/* The role, and those that lead to it as subroles or in chains. */
static List *
contributing_roles(const Schema *schema, int role)
{
	return roles_below(schema, role, RULE_CHAIN);
}

bool
schema_role_has(const Schema *schema, int role, RuleKind kind)
{
	List *roles = contributing_roles(schema, role);
	bool found = false;

	for (int i = 0; !found && i < list_length(roles); i++)
	{
		foreach_rule (rule, schema, list_nth_int(roles, i))
			found |= rule->kind == kind;
	}
	list_free(roles);
	return found;
}

void
schema_watch_role(World *world, int role)
{
	const Schema *schema = schema_get(world);
	bool structure_watched = false;
	ListCell *cell;

	foreach (cell, contributing_roles(schema, role))
		schema_watch(world, schema->vertices[lfirst_int(cell)].term,
					 &structure_watched);
}
