/*
 * concept_names.c
 *	  Resolves one name, or says why it cannot.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/varlena.h"

#include "owl/syntax/concept_names.h"
#include "rdf/vocabulary.h"

#define MAX_LISTED_CANDIDATES 10
#define MAX_COMPARED_NAMES 200000
#define MAX_COMPARED_LENGTH 255
#define MAX_DISTANCE 3
#define SHOWN_NAME_LENGTH 200

static const char *const nouns[] = {"class", "property", "individual"};
static const char *const with_article[] = {"a class", "a property",
										   "an individual"};

static char *
shown(Slice name)
{
	return pnstrdup(name.data,
					pg_mbcliplen(name.data, name.length, SHOWN_NAME_LENGTH));
}

static int
place(const ConceptParser *parser, const WrittenName *name)
{
	return parser != NULL ? parser_errdetail(parser, name->offset) : 0;
}

/* A difference of case alone is the least there is. */
static int
distance(Slice a, Slice b, int limit)
{
	if (a.length == b.length && pg_strncasecmp(a.data, b.data, a.length) == 0)
		return 0;
	if (Max(a.length, b.length) > MAX_COMPARED_LENGTH ||
		memchr(a.data, '\0', a.length) || memchr(b.data, '\0', b.length))
		return limit + 1;
	return varstr_levenshtein_less_equal(a.data, a.length, b.data, b.length, 1,
										 1, 1, limit, true);
}

static char *
nearest_name(World *world, const WrittenName *name, NameKind kind)
{
	const Bitmap *among = names_in_use(world, kind);
	int limit = Min(MAX_DISTANCE, (name->text.length + 1) / 3);
	char *nearest = NULL;
	int64 count;
	TermId *ids;

	if (name->form == NAME_QUOTED)
		among = bitmap_or(among, name_labels(world, among));
	ids = bitmap_to_array(among, &count);
	for (int64 i = 0; i < Min(count, MAX_COMPARED_NAMES); i++)
	{
		Slice other = name_of(world, ids[i]);
		int found = distance(name->text, other, limit);

		CHECK_FOR_INTERRUPTS();
		if (found < limit ||
			(found == limit && (!nearest || strcmp(shown(other), nearest) < 0)))
		{
			nearest = shown(other);
			limit = found;
		}
	}
	return nearest;
}

static const char *
unknown_name_hint(World *world, const ConceptParser *parser,
				  const WrittenName *name, NameKind kind)
{
	const char *nearest = nearest_name(world, name, kind);

	if (nearest != NULL)
		return psprintf("Did you mean \"%s\"?", nearest);
	for (NameKind other = NAME_OF_CLASS; other <= NAME_OF_INDIVIDUAL; other++)
	{
		if (other != kind &&
			!bitmap_is_empty(name_candidates(world, name, other)))
			return psprintf("That is the name of %s.", with_article[other]);
	}
	if (parser != NULL && parser->wants_axiom)
		return "Write a new name as prefix:name or as <IRI>.";
	if (!setting_union_default_graph &&
		bitmap_is_empty(names_in_use(world, kind)))
		return "The default graph has none. Named graphs are read if "
			   "onto.union_default_graph is on.";
	return NULL;
}

static void
report_unknown(World *world, const ConceptParser *parser,
			   const WrittenName *name, NameKind kind)
{
	const char *hint = unknown_name_hint(world, parser, name, kind);

	ereport(ERROR,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("unknown %s \"%s\"", nouns[kind], shown(name->text)),
			 place(parser, name), hint != NULL ? errhint("%s", hint) : 0));
}

static int
compare_strings(const ListCell *a, const ListCell *b)
{
	return strcmp(lfirst(a), lfirst(b));
}

static char *
list_candidates(World *world, const TermId *ids, int64 count)
{
	List *iris = NIL;
	StringInfoData list;
	ListCell *cell;

	for (int64 i = 0; i < Min(count, MAX_LISTED_CANDIDATES); i++)
	{
		Term term = graph_term(world->reader, ids[i]);

		iris = lappend(iris, term_describe(&term));
	}
	list_sort(iris, compare_strings);
	initStringInfo(&list);
	foreach (cell, iris)
		appendStringInfo(&list, "%s%s", list.len > 0 ? ", " : "",
						 (char *) lfirst(cell));
	if (count > MAX_LISTED_CANDIDATES)
		appendStringInfo(&list, " and %lld more",
						 (long long) (count - MAX_LISTED_CANDIDATES));
	return list.data;
}

static Term
resolve_short_name(World *world, const ConceptParser *parser,
				   const WrittenName *name, NameKind kind)
{
	int64 count;
	TermId *ids = bitmap_to_array(name_candidates(world, name, kind), &count);

	if (count == 0)
		report_unknown(world, parser, name, kind);
	if (count > 1)
	{
		const char *candidates = list_candidates(world, ids, count);

		ereport(
			ERROR,
			(errcode(ERRCODE_AMBIGUOUS_ALIAS),
			 errmsg("%s \"%s\" is ambiguous", nouns[kind], shown(name->text)),
			 place(parser, name), errhint("Write one of %s.", candidates)));
	}
	return graph_term(world->reader, ids[0]);
}

bool
name_is_obo_id(World *world, Slice text, NameKind kind, Term *iri)
{
	char *id = pnstrdup(text.data, text.length);
	char *colon = strchr(id, ':');

	if (colon == NULL)
		return false;
	*colon = '_';
	*iri = term_iri(slice_from_cstring(psprintf(OBO_NS "%s", id)));
	return bitmap_contains(names_in_use(world, kind),
						   graph_term_id(world->reader, iri));
}

static Term
resolve_prefixed_name(World *world, const ConceptParser *parser,
					  const WrittenName *name, NameKind kind)
{
	const char *colon = memchr(name->text.data, ':', name->text.length);
	Slice prefix = slice_make(name->text.data, (int) (colon - name->text.data));
	Slice local = slice_make(colon + 1, name->text.length - prefix.length - 1);
	Slice iri;
	Term term;

	if (graph_prefix(world->reader, prefix, &iri))
		return term_iri(slice_from_cstring(
			psprintf("%.*s%.*s", SLICE_ARGS(iri), SLICE_ARGS(local))));
	if (!name_is_obo_id(world, name->text, kind, &term))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("unknown prefix \"%s\"", shown(prefix)),
						place(parser, name),
						errhint("Add it to onto.prefixes, or write the full "
								"IRI between < and >.")));
	return term;
}

Term
name_resolve(World *world, const ConceptParser *parser, const WrittenName *name,
			 NameKind kind)
{
	switch (name->form)
	{
		case NAME_IRI:
			return term_iri(name->text);
		case NAME_BLANK:
			return term_blank(name->text);
		case NAME_PREFIXED:
			return resolve_prefixed_name(world, parser, name, kind);
		default:
			return resolve_short_name(world, parser, name, kind);
	}
}
