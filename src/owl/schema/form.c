/*
 * form.c
 *	  Reads class expressions from a draft's triples.
 *
 * Triples that allow two readings are malformed, like those that allow none:
 * to pick one would be to drop the other in silence.
 */
#include "postgres.h"

#include "owl/schema/form.h"
#include "owl/triples/decode.h"

static TermId
sole_object(const Draft *draft, TermId node, Word word)
{
	PairRange objects = draft_objects(draft, node, word);

	return objects.count == 1 ? objects.pairs->value : NO_TERM;
}

/* How many triples the node has with the predicates from first to last. */
static int64
count_triples(const Draft *draft, TermId node, Word first, Word last,
			  Word *found)
{
	int64 total = 0;

	for (Word word = first; word <= last; word++)
	{
		int64 count = draft_objects(draft, node, word).count;

		total += count;
		if (count > 0)
			*found = word;
	}
	return total;
}

static bool
read_cardinality(Draft *draft, TermId node, Word word, Form *form)
{
	Term number =
		graph_term(draft->world->reader, sole_object(draft, node, word));
	bool qualified = word >= OWL_MIN_QUALIFIED_CARDINALITY;
	Word on = OWL_ON_CLASS;

	form->kind = CONCEPT_MIN;
	while (owl_cardinality_word(form->kind, qualified) != word)
		form->kind++;
	form->number = literal_to_count(&number);
	if (count_triples(draft, node, OWL_ON_CLASS, OWL_ON_DATA_RANGE, &on) !=
		qualified)
		return false;
	if (qualified)
		form->operands = list_make1_int((int) sole_object(draft, node, on));
	return form->number >= 0;
}

static bool
read_restriction(Draft *draft, TermId node, Form *form)
{
	Word word = OWL_ON_PROPERTY;
	TermId object;
	Term term;

	form->property = sole_object(draft, node, OWL_ON_PROPERTY);
	if (form->property >= FIRST_LITERAL_ID ||
		count_triples(draft, node, OWL_SOME_VALUES_FROM,
					  OWL_QUALIFIED_CARDINALITY, &word) != 1)
		return false;
	if (word > OWL_HAS_SELF)
		return read_cardinality(draft, node, word, form);
	object = sole_object(draft, node, word);
	if (word == OWL_HAS_SELF)
	{
		term = graph_term(draft->world->reader, object);
		form->kind = CONCEPT_SELF;
		return slice_equal(term.text, SLICE("true")) ||
			   slice_equal(term.text, SLICE("1"));
	}
	form->kind = word == OWL_HAS_VALUE		   ? CONCEPT_VALUE
				 : word == OWL_ALL_VALUES_FROM ? CONCEPT_ONLY
											   : CONCEPT_SOME;
	form->operands = list_make1_int((int) object);
	return true;
}

static bool
read_combination(Draft *draft, TermId object, Form *form)
{
	if (form->word == OWL_COMPLEMENT_OF)
	{
		form->kind = CONCEPT_NOT;
		form->operands = list_make1_int((int) object);
		return true;
	}
	form->kind = form->word == OWL_INTERSECTION_OF ? CONCEPT_AND
				 : form->word == OWL_UNION_OF	   ? CONCEPT_OR
												   : CONCEPT_ONE_OF;
	form->operands = draft_collection(draft, object);
	return form->operands != NIL;
}

Form *
form_read(Draft *draft, TermId node, Word word)
{
	Form *form = palloc0(sizeof(Form));
	TermId object = sole_object(draft, node, word);

	form->word = word;
	if (object != NO_TERM &&
		(word == OWL_ON_PROPERTY ? read_restriction(draft, node, form)
								 : read_combination(draft, object, form)))
		return form;
	pfree(form);
	return NULL;
}

static Form *
read_blank(Draft *draft, TermId node)
{
	Word word = OWL_ON_PROPERTY;
	Form *form;

	if (count_triples(draft, node, OWL_ON_DATATYPE, OWL_DATATYPE_COMPLEMENT_OF,
					  &word) > 0 ||
		(draft_symbol(draft, node)->symbol.flags & SYMBOL_DATATYPE))
	{
		form = palloc0(sizeof(Form));
		form->kind = CONCEPT_DATATYPE;
		return form;
	}
	if (count_triples(draft, node, OWL_INTERSECTION_OF, OWL_ON_PROPERTY,
					  &word) != 1)
		return NULL;
	return form_read(draft, node, word);
}

bool
form_is_data(Draft *draft, TermId node)
{
	const DraftSymbol *entry;
	Term term;

	if (node >= FIRST_LITERAL_ID)
		return !term_id_is_local(node);
	entry = draft_symbol(draft, node);
	if (entry->form != NULL)
		return entry->form->kind == CONCEPT_DATATYPE;
	if (entry->symbol.flags & (SYMBOL_DATATYPE | SYMBOL_CLASS))
		return (entry->symbol.flags & SYMBOL_DATATYPE) != 0;
	term = graph_term(draft->world->reader, node);
	return term_is_builtin_datatype(&term);
}

static bool
has_terms(const Form *form)
{
	return form->kind == CONCEPT_VALUE || form->kind == CONCEPT_ONE_OF;
}

/* A data range need not be declared one; false if it mixes with classes. */
static bool
sort_out_data(Draft *draft, Form *form)
{
	int data = 0;
	ListCell *cell;

	if (form->property != NO_TERM)
		return true;
	foreach (cell, form->operands)
		data += has_terms(form) ? (TermId) lfirst_int(cell) >= FIRST_LITERAL_ID
								: form_is_data(draft, lfirst_int(cell));
	if (data > 0)
		form->kind = CONCEPT_DATATYPE;
	return data == 0 || data == list_length(form->operands);
}

static bool
is_checked(const Form *form)
{
	return form->checked > list_length(form->operands);
}

/* Adds an unchecked node to the path.  False if it is faulty. */
static bool
enter(Draft *draft, TermId node, List **path)
{
	DraftSymbol *entry;

	if (term_id_kind(node) != TERM_BLANK)
		return term_id_kind(node) == TERM_IRI;
	entry = draft_symbol(draft, node);
	if (entry->symbol.flags & SYMBOL_MALFORMED)
		return false;

	/* One that is read and not checked is on the path, and so within itself. */
	if (entry->form != NULL)
		return is_checked(entry->form);
	entry->form = read_blank(draft, node);
	*path = lappend(*path, entry);
	return entry->form != NULL;
}

/* On a stack of its own, since expressions may nest deeper than the C stack. */
bool
form_check(Draft *draft, TermId node)
{
	List *path = NIL;
	bool sound = enter(draft, node, &path);
	ListCell *cell;

	while (sound && path != NIL)
	{
		Form *form = ((DraftSymbol *) llast(path))->form;
		int next = form->checked++;

		if (next < list_length(form->operands))
			sound = has_terms(form) ||
					enter(draft, list_nth_int(form->operands, next), &path);
		else if ((sound = sort_out_data(draft, form)))
			path = list_delete_last(path);
	}
	foreach (cell, path)
		((DraftSymbol *) lfirst(cell))->symbol.flags |= SYMBOL_MALFORMED;
	list_free(path);
	return sound;
}

bool
form_check_each(Draft *draft, List *nodes)
{
	bool sound = nodes != NIL;
	ListCell *cell;

	foreach (cell, nodes)
		sound &= form_check(draft, lfirst_int(cell));
	return sound;
}
