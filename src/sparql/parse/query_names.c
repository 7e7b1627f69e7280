/*
 * query_names.c
 *	  The table of a text's names, and the IRIs that it abbreviates.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "rdf/iri.h"
#include "sparql/parse/syntax.h"

typedef struct SymbolEntry
{
	Slice name;
	Symbol *symbol;
	char status;
} SymbolEntry;

#define SH_PREFIX symbols
#define SH_ELEMENT_TYPE SymbolEntry
#define SH_KEY_TYPE Slice
#define SH_KEY name
#define SH_HASH_KEY(table, key)                                                \
	hash_bytes((const unsigned char *) (key).data, (key).length)
#define SH_EQUAL(table, a, b) slice_equal(a, b)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#define USUAL_SYMBOL_COUNT 24
#define NOT_SEEN (-1)

static Symbol *
intern(SparqlParser *parser, Slice name)
{
	SymbolEntry *entry;
	bool found;

	entry = symbols_insert(parser->symbol_table, name, &found);
	if (!found)
	{
		entry->symbol = palloc0(sizeof(Symbol));
		entry->symbol->name = name;
		entry->symbol->number = NOT_SEEN;
	}
	return entry->symbol;
}

static void
bind_symbol(SparqlParser *parser, const Binding *binding)
{
	Symbol *symbol = intern(parser, slice_from_cstring(binding->name));

	/* "x" and "?x" may both be given, and the later one holds. */
	if (symbol->list != NULL)
		parser->listed = list_delete_ptr(parser->listed, symbol);
	symbol->binding = NULL;
	symbol->list = binding->is_list ? binding : NULL;
	if (binding->is_list)
	{
		parser->listed = lappend(parser->listed, symbol);
		return;
	}
	symbol->binding = term_boxed(term_copy(&binding->term));
	if (binding->any_spelling)
		parser->bound_numbers =
			lappend(parser->bound_numbers, unconstify(Term *, symbol->binding));
}

/* Bound terms are copied, so that the result depends on no argument. */
void
sparql_start_symbols(SparqlParser *parser, List *bindings)
{
	ListCell *cell;

	parser->symbol_table =
		symbols_create(CurrentMemoryContext, USUAL_SYMBOL_COUNT, NULL);
	foreach (cell, bindings)
		bind_symbol(parser, lfirst(cell));
}

/* The symbol borrows the name. */
Symbol *
sparql_symbol(SparqlParser *parser, Slice name)
{
	Symbol *symbol = intern(parser, name);

	if (symbol->number == NOT_SEEN)
	{
		symbol->number = list_length(parser->symbols);
		parser->symbols = lappend(parser->symbols, symbol);
	}
	return symbol;
}

static Prefix *
new_prefix(const Symbol *symbol)
{
	Prefix *prefix = palloc0(sizeof(Prefix));

	prefix->name = slice_make(symbol->name.data, symbol->name.length - 1);
	return prefix;
}

/* The name has its colon.  A later declaration replaces an earlier one. */
void
sparql_declare_prefix(SparqlParser *parser, Slice name, const Term *iri)
{
	Symbol *symbol = sparql_symbol(parser, name);

	if (!symbol->declared)
	{
		symbol->declared = true;
		symbol->prefix = new_prefix(symbol);
		parser->prefixes = lappend(parser->prefixes, symbol->prefix);
	}
	symbol->prefix->iri = iri->text;
}

Term
sparql_resolve_iri(SparqlParser *parser, Slice reference)
{
	if (parser->base == NULL)
		return term_iri(reference);
	return term_iri(iri_resolve(parser->base->text, reference));
}

static Slice
namespace_of(SparqlParser *parser, Slice name, int offset)
{
	Symbol *symbol = sparql_symbol(parser, name);

	if (symbol->prefix == NULL)
	{
		Prefix *prefix = new_prefix(symbol);

		/* What "text" stands for, unless onto.prefixes has it. */
		prefix->iri = SLICE(TEXT_NS);
		if (!graph_prefix(parser->reader, prefix->name, &prefix->iri) &&
			!slice_equal(prefix->name, SLICE("text")))
		{
			/* An endpoint may have prefixes of its own. */
			if (parser->service_depth > 0)
				return name;
			sparql_error(parser, offset,
						 "Declare it with PREFIX, or add it to onto.prefixes.",
						 "unknown prefix \"%s\"", sparql_excerpt(name));
		}
		prefix->iri = slice_copy(prefix->iri);
		symbol->prefix = prefix;
		parser->borrowed = lappend(parser->borrowed, prefix);
	}
	if (parser->service_depth > 0)
		parser->service_prefixes =
			list_append_unique_ptr(parser->service_prefixes, symbol->prefix);
	return symbol->prefix->iri;
}

Term
sparql_expand_name(SparqlParser *parser, Slice name, int offset)
{
	const char *local = (const char *) memchr(name.data, ':', name.length) + 1;
	const char *end = name.data + name.length;
	Slice start = namespace_of(
		parser, slice_make(name.data, (int) (local - name.data)), offset);
	char *iri = palloc((Size) start.length + (end - local));
	int length = start.length;

	memcpy(iri, start.data, start.length);
	for (; local < end; local++)
	{
		if (*local != '\\')
			iri[length++] = *local;
	}
	return term_iri(slice_make(iri, length));
}
