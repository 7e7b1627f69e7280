/*
 * key_text.c
 *	  Prints a coloured tree as nested lists, "(label child child ...)".
 *
 * Bags are put in the order of their hashes, and variables numbered as they
 * come.  The text determines the tree, but for the numbering.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "rdf/iri.h"
#include "sparql/canon/tree.h"

typedef struct Printer
{
	StringInfoData key;
	int *numbers;		 /* by Variable: its number in the key plus one */
	Variable *variables; /* by number in the key */
	int variable_count;
} Printer;

#define HASH_OF(cell) (((const KeyNode *) lfirst(cell))->hash)

#define ST_SORT sort_by_hash
#define ST_ELEMENT_TYPE ListCell
#define ST_COMPARE(a, b) ((HASH_OF(a) > HASH_OF(b)) - (HASH_OF(a) < HASH_OF(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* A label or a tag from the bindings could hold a bracket, so it is quoted. */
void
key_append_term(StringInfo key, const Term *term)
{
	if (term->kind == TERM_BLANK)
	{
		appendStringInfoString(key, "_:");
		term_append_quoted(key, term->text);
	}
	else if (term->datatype == DATATYPE_LANG_STRING &&
			 !language_tag_is_valid(term->qualifier))
	{
		term_append_quoted(key, term->text);
		appendStringInfoChar(key, '@');
		term_append_quoted(key, term->qualifier);
	}
	else
		term_append_ntriples(key, term);
}

static void
print_variable(Printer *printer, Variable variable)
{
	StringInfo key = &printer->key;

	if (printer->numbers[variable] == 0)
	{
		printer->variables[printer->variable_count++] = variable;
		printer->numbers[variable] = printer->variable_count;
	}
	appendStringInfoCharMacro(key, '?');
	enlargeStringInfo(key, MAXINT8LEN);
	key->len += pg_ltoa(printer->numbers[variable], key->data + key->len);
}

static void print_node(Printer *printer, KeyNode *node);

static void
print_operator(Printer *printer, KeyNode *node)
{
	StringInfo key = &printer->key;
	bool labelled = node->label[0] != '\0';
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (key_is_bag(node) && node->children != NIL)
		sort_by_hash(list_head(node->children), list_length(node->children));
	appendStringInfoCharMacro(key, '(');
	if (labelled)
		appendStringInfoString(key, node->label);
	foreach (cell, node->children)
	{
		if (labelled || foreach_current_index(cell) > 0)
			appendStringInfoCharMacro(key, ' ');
		print_node(printer, lfirst(cell));
	}
	appendStringInfoCharMacro(key, ')');
}

static void
print_node(Printer *printer, KeyNode *node)
{
	if (node->kind == KEY_VARIABLE)
		print_variable(printer, node->variable);
	else if (node->kind == KEY_TERM)
		key_append_term(&printer->key, node->term);
	else if (node->kind == KEY_TEXT)
		appendStringInfoString(&printer->key, node->label);
	else
		print_operator(printer, node);
}

CanonicalForm
key_print(KeyTree *tree)
{
	Printer printer = {.numbers = palloc0(tree->variable_count * sizeof(int)),
					   .variables =
						   palloc(tree->variable_count * sizeof(Variable))};

	initStringInfo(&printer.key);
	print_node(&printer, tree->root);
	return (CanonicalForm){slice_from_buffer(&printer.key),
						   printer.variable_count, printer.variables};
}
