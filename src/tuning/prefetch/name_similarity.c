/*
 * name_similarity.c
 *	  The words of a resource's name, and how alike two names are.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/formatting.h"

#include "tuning/prefetch/keyset.h"
#include "tuning/prefetch/name_similarity.h"
#include "tuning/prefetch/wordnet.h"

#define MAX_WORDS 16

/* Three code points fit in a key. */
#define CODE_POINT_BITS 21
#define TRIGRAM_MASK ((UINT64CONST(1) << (3 * CODE_POINT_BITS)) - 1)

typedef struct LabelWord
{
	KeySet trigrams;
	Noun *noun; /* or NULL */
} LabelWord;

struct Label
{
	int count;
	LabelWord words[MAX_WORDS];
};

/* WordNet is English, and an untagged label is most likely so. */
static bool
is_english(const Term *literal)
{
	Slice tag = literal->qualifier;

	return literal->datatype != DATATYPE_LANG_STRING ||
		   (tag.length >= 2 && pg_strncasecmp(tag.data, "en", 2) == 0 &&
			(tag.length == 2 || tag.data[2] == '-'));
}

static bool
is_preferred(const Term *literal, const Term *other)
{
	if (is_english(literal) != is_english(other))
		return is_english(literal);
	return slice_compare(literal->text, other->text) < 0;
}

static Slice
name_of_resource(World *world, const Resource *resource)
{
	static const Word predicates[] = {RDFS_LABEL, SKOS_PREF_LABEL};
	Term best = {0};

	for (size_t i = 0; i < lengthof(predicates); i++)
	{
		PairRange labels = resource_values(world, resource, predicates[i]);

		for (int64 j = 0; j < labels.count; j++)
		{
			Term label = graph_term(world->reader, labels.pairs[j].value);

			CHECK_FOR_INTERRUPTS();
			if (label.kind == TERM_LITERAL &&
				(best.kind != TERM_LITERAL || is_preferred(&label, &best)))
				best = label;
		}
	}
	if (best.kind == TERM_LITERAL)
		return best.text;
	best = graph_term(world->reader, resource->id);
	return best.kind == TERM_IRI ? iri_local_name(best.text) : SLICE("");
}

/* As pg_trgm has them: with two blanks before the word, and one after. */
static KeySet
trigrams_of(const char *word)
{
	KeySet trigrams = keyset_begin((int64) strlen(word) + 1);
	uint64 trigram = 0;

	for (const uint8 *c = (const uint8 *) word;; c += pg_utf_mblen(c))
	{
		trigram =
			(trigram << CODE_POINT_BITS | utf8_to_unicode(c)) & TRIGRAM_MASK;
		keyset_add(&trigrams, trigram);
		if (*c == '\0')
			break;
	}
	keyset_finish(&trigrams);
	return trigrams;
}

static void
add_word(Label *label, const char *start, int length)
{
	char *word = str_tolower(start, pg_mbcliplen(start, length, MAX_WORD_BYTES),
							 DEFAULT_COLLATION_OID);

	/* Lower case can take more bytes. */
	word[pg_mbcliplen(word, (int) strlen(word), MAX_WORD_BYTES)] = '\0';
	label->words[label->count++] =
		(LabelWord){trigrams_of(word), wordnet_find(word)};
}

static bool
is_upper(char c)
{
	return c >= 'A' && c <= 'Z';
}

static bool
is_lower(char c)
{
	return c >= 'a' && c <= 'z';
}

static bool
is_in_word(char c)
{
	return IS_HIGHBIT_SET(c) || is_upper(c) || is_lower(c) ||
		   (c >= '0' && c <= '9');
}

/* Also before the P of "hasPart" and of "XMLParser". */
static bool
word_ends_before(Slice name, int i)
{
	const char *c = name.data + i;

	if (i == name.length || !is_in_word(*c))
		return true;
	return is_upper(*c) &&
		   (!is_upper(c[-1]) || (i + 1 < name.length && is_lower(c[1])));
}

Label *
label_of(World *world, const Resource *resource)
{
	Slice name = name_of_resource(world, resource);
	Label *label = palloc0(sizeof(Label));

	for (int start = 0, end; start < name.length && label->count < MAX_WORDS;
		 start = end)
	{
		end = start + 1;
		if (!is_in_word(name.data[start]))
			continue;
		while (!word_ends_before(name, end))
			end++;
		add_word(label, name.data + start, end - start);
	}
	return label;
}

static double
word_similarity(const LabelWord *a, const LabelWord *b)
{
	if (a->noun != NULL && b->noun != NULL)
		return wordnet_similarity(a->noun, b->noun);
	return keyset_overlap(&a->trigrams, &b->trigrams);
}

static double
sum_of(const double *values, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += values[i];
	return sum;
}

double
label_similarity(const Label *a, const Label *b)
{
	double best_for_a[MAX_WORDS] = {0};
	double best_for_b[MAX_WORDS] = {0};

	if (a->count == 0 || b->count == 0)
		return 0;
	for (int i = 0; i < a->count; i++)
	{
		for (int j = 0; j < b->count; j++)
		{
			double similarity = word_similarity(&a->words[i], &b->words[j]);

			best_for_a[i] = Max(best_for_a[i], similarity);
			best_for_b[j] = Max(best_for_b[j], similarity);
		}
	}
	return (sum_of(best_for_a, a->count) + sum_of(best_for_b, b->count)) /
		   (a->count + b->count);
}
