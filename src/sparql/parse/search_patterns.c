/*
 * search_patterns.c
 *	  Takes the patterns with Jena's text:query out of a block of triples.
 *
 *		(subject score text graph predicate) text:query
 *			(predicate... words limit "lang:tag")
 *
 * The grammar has already spelled both lists out as triples.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "rdf/vocabulary.h"
#include "rdf/xsd.h"
#include "sparql/parse/translate.h"
#include "store/text/clause.h"

#define USAGE                                                                  \
	"Write (?s ?score ?text) text:query (rdfs:label \"words\" 10 "             \
	"\"lang:en\"), in which only ?s and the words are needed."

#define LANGUAGE_OPTION "lang:"

typedef struct Block
{
	SparqlParser *parser;
	const Syntax *triples;
	int bgp;
	Bitmapset *taken; /* where the triples of the searches start */
} Block;

static bool
is_iri(const Syntax *node, Slice iri)
{
	return node->kind == SYNTAX_TERM && node->term->kind == TERM_IRI &&
		   slice_equal(node->term->text, iri);
}

/* A cell's two triples lie together, somewhere before any that mentions it. */
static int
find_cell(const Block *block, const Syntax *cell, int mention)
{
	const Syntax *triples = block->triples;

	CHECK_FOR_INTERRUPTS();
	for (int at = mention - 6; cell->kind == SYNTAX_BLANK && at >= 0; at -= 3)
	{
		if (syntax_part(triples, at) == cell &&
			syntax_part(triples, at + 3) == cell &&
			is_iri(syntax_part(triples, at + 1), SLICE(RDF_NS "first")) &&
			is_iri(syntax_part(triples, at + 4), SLICE(RDF_NS "rest")))
			return at;
	}
	return -1;
}

/* The items of a list; or else the node alone. */
static List *
take_items(Block *block, Syntax *node, int mention)
{
	List *items = NIL;

	for (int at = find_cell(block, node, mention); at >= 0;
		 at = find_cell(block, syntax_part(block->triples, at + 5), at))
	{
		items = lappend(items, syntax_part(block->triples, at + 2));
		block->taken = bms_add_range(block->taken, at, at + 3);
	}
	return items != NIL ? items : list_make1(node);
}

static void
read_outputs(const Block *block, List *items, TextSearch *search)
{
	if (list_length(items) > SEARCH_OUTPUTS)
		sparql_error(block->parser, ((Syntax *) llast(items))->offset, USAGE,
					 "text:query has more than %d outputs", SEARCH_OUTPUTS);
	for (int i = 0; i < SEARCH_OUTPUTS; i++)
		search->outputs[i] =
			i < list_length(items)
				? pattern_slot(block->parser, list_nth(items, i), block->bgp)
				: (Slot){NO_VARIABLE, NULL};
}

/* As in Jena, one that is not positive is no limit. */
static bool
read_limit(const Term *option, TextSearch *search)
{
	XsdValue value;

	if (!xsd_parse(option, &value) || value.kind != XSD_NUMBER ||
		value.number.type != NUMBER_INTEGER ||
		!number_to_int64(&value.number, &search->limit))
		return false;
	search->limit = Max(search->limit, 0);
	return true;
}

static bool
read_language(const Term *option, TextSearch *search)
{
	Slice start = SLICE(LANGUAGE_OPTION);
	Slice given = option->text;

	if (option->datatype != DATATYPE_STRING ||
		!slice_starts_with(given, start) || given.length == start.length)
		return false;
	search->language =
		slice_make(given.data + start.length, given.length - start.length);
	for (int i = 0; i < search->language.length; i++)
	{
		char each = search->language.data[i];

		if (!isalnum((unsigned char) each) && each != '-')
			return slice_equal(search->language, SLICE("*"));
	}
	return true;
}

static void
read_option(const Block *block, const Syntax *node, TextSearch *search)
{
	const Term *option = pattern_slot(block->parser, node, block->bgp).term;

	if (option == NULL)
		sparql_error(block->parser, node->offset, USAGE,
					 "text:query takes a variable only for its words");
	if (!read_limit(option, search) && !read_language(option, search))
		sparql_error(block->parser, node->offset, USAGE,
					 "text:query does not support the argument %s",
					 term_describe(option));
}

static void
read_arguments(const Block *block, List *items, TextSearch *search)
{
	const Syntax *node = linitial(items);
	ListCell *cell;

	foreach (cell, items)
	{
		node = lfirst(cell);
		search->words = pattern_slot(block->parser, node, block->bgp);
		if (search->words.term == NULL || search->words.term->kind != TERM_IRI)
			break;
		search->predicates =
			lappend(search->predicates, (void *) search->words.term);
	}
	if (search->words.term != NULL ? search->words.term->kind != TERM_LITERAL
								   : node->kind == SYNTAX_BLANK)
		sparql_error(block->parser, node->offset, USAGE,
					 "text:query has no words");

	/* A mistake is to be reported even if no row gets as far as the search. */
	if (search->words.term != NULL)
		clauses_parse(search->words.term->text);
	for_each_from (cell, items, list_length(search->predicates) + 1)
		read_option(block, lfirst(cell), search);
}

static Algebra *
take_search(Block *block, int at)
{
	Algebra *node = algebra_over(ALGEBRA_SEARCH, NULL);
	TextSearch *search = palloc0(sizeof(TextSearch));

	read_outputs(block, take_items(block, syntax_part(block->triples, at), at),
				 search);
	read_arguments(block,
				   take_items(block, syntax_part(block->triples, at + 2), at),
				   search);
	block->taken = bms_add_member(block->taken, at);
	block->parser->has_search = true;
	node->search = search;
	return node;
}

/* Appends them to a List of Algebra, and returns the block without them. */
const Syntax *
translate_searches(SparqlParser *parser, const Syntax *triples, int bgp,
				   List **searches)
{
	Block block = {parser, triples, bgp};
	List *others = NIL;

	for (int at = 0; at < list_length(triples->parts); at += 3)
	{
		if (is_iri(syntax_part(triples, at + 1), SLICE(TEXT_NS "query")))
			*searches = lappend(*searches, take_search(&block, at));
	}
	if (block.taken == NULL)
		return triples;
	for (int i = 0; i < list_length(triples->parts); i++)
	{
		if (!bms_is_member(i - i % 3, block.taken))
			others = lappend(others, syntax_part(triples, i));
	}
	return syntax_node(SYNTAX_TRIPLES, triples->offset, others);
}
