/*
 * language.c
 *	  Chooses the configuration for a literal, and turns it into words.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_ts_config.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "store/text/language.h"

/* The words of so many bytes are far from filling a tsvector. */
#define PIECE_LENGTH 65536

/* The positions are stored as Languages: only ever add to the end. */
static const struct
{
	const char *config;
	const char *codes[3];
} languages[LANGUAGE_COUNT] = {
	[LANGUAGE_SIMPLE] = {"simple"},
	{"english", {"en"}},
	{"german", {"de"}},
	{"french", {"fr"}},
	{"spanish", {"es"}},
	{"arabic", {"ar"}},
	{"armenian", {"hy"}},
	{"basque", {"eu"}},
	{"catalan", {"ca"}},
	{"danish", {"da"}},
	{"dutch", {"nl"}},
	{"estonian", {"et"}},
	{"finnish", {"fi"}},
	{"greek", {"el"}},
	{"hindi", {"hi"}},
	{"hungarian", {"hu"}},
	{"indonesian", {"id"}},
	{"irish", {"ga"}},
	{"italian", {"it"}},
	{"lithuanian", {"lt"}},
	{"nepali", {"ne"}},
	{"norwegian", {"no", "nb", "nn"}},
	{"portuguese", {"pt"}},
	{"romanian", {"ro"}},
	{"russian", {"ru"}},
	{"serbian", {"sr"}},
	{"swedish", {"sv"}},
	{"tamil", {"ta"}},
	{"turkish", {"tr"}},
	{"yiddish", {"yi"}},
};

static Oid
find_config(Oid schema, const char *name)
{
	return GetSysCacheOid2(TSCONFIGNAMENSP, Anum_pg_ts_config_oid,
						   CStringGetDatum(name), ObjectIdGetDatum(schema));
}

static Oid
builtin_config(Language language)
{
	return find_config(PG_CATALOG_NAMESPACE, languages[language].config);
}

/* Neither the caller's search_path nor its rights have a say. */
static Oid
named_config(const char *name)
{
	List *parts;

	if (!SplitIdentifierString(pstrdup(name), '.', &parts) || parts == NIL)
		return InvalidOid;
	return find_config(list_length(parts) == 1
						   ? PG_CATALOG_NAMESPACE
						   : get_namespace_oid(linitial(parts), true),
					   llast(parts));
}

char *
config_name(Oid config)
{
	HeapTuple row = SearchSysCacheCopy1(TSCONFIGOID, ObjectIdGetDatum(config));
	Form_pg_ts_config form;

	if (row == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("text search configuration with OID %u does not "
							   "exist",
							   config)));
	form = (Form_pg_ts_config) GETSTRUCT(row);
	return quote_qualified_identifier(
		form->cfgnamespace == PG_CATALOG_NAMESPACE
			? NULL
			: get_namespace_name(form->cfgnamespace),
		NameStr(form->cfgname));
}

static bool
is_spoken_in(Language language, Slice tag)
{
	for (size_t i = 0; i < lengthof(languages[language].codes); i++)
	{
		const char *code = languages[language].codes[i];

		if (code != NULL && language_matches(tag, slice_from_cstring(code)))
			return true;
	}
	return false;
}

Language
language_of(const TextIndex *index, const Term *literal)
{
	if (index->config[0] != '\0')
		return LANGUAGE_OF_INDEX;
	if (literal->datatype != DATATYPE_LANG_STRING)
		return LANGUAGE_SIMPLE;
	for (Language each = LANGUAGE_SIMPLE; each < LANGUAGE_COUNT; each++)
	{
		if (is_spoken_in(each, literal->qualifier) &&
			OidIsValid(builtin_config(each)))
			return each;
	}
	return LANGUAGE_SIMPLE;
}

Oid
language_config(const TextIndex *index, Language language)
{
	return language == LANGUAGE_OF_INDEX ? named_config(index->config)
										 : builtin_config(language);
}

Oid
simple_config(void)
{
	return builtin_config(LANGUAGE_SIMPLE);
}

Datum
parsable_text(Slice string)
{
	text *copy = cstring_to_text_with_len(string.data, string.length);

	for (int i = 0; i < string.length; i++)
	{
		if (string.data[i] == '\0')
			VARDATA(copy)[i] = ' ';
	}
	return PointerGetDatum(copy);
}

/* Cuts the start off the text, between two words if it can. */
static Slice
take_piece(Slice *rest)
{
	Slice piece = *rest;

	if (piece.length > PIECE_LENGTH)
	{
		piece.length = PIECE_LENGTH;
		while (piece.length > 0 && !scanner_isspace(piece.data[piece.length]))
			piece.length--;
		if (piece.length == 0)
			piece.length = pg_mbcliplen(rest->data, rest->length, PIECE_LENGTH);
	}
	*rest = slice_make(rest->data + piece.length, rest->length - piece.length);
	return piece;
}

static TSVector
words_of_piece(Oid config, Slice *rest)
{
	Datum piece = parsable_text(take_piece(rest));
	Datum words =
		DirectFunctionCall2(to_tsvector_byid, ObjectIdGetDatum(config), piece);

	pfree(DatumGetPointer(piece));
	return DatumGetTSVector(words);
}

static bool
fit_together(TSVector a, TSVector b)
{
	if (VARSIZE(a) + VARSIZE(b) <= MAXSTRPOS)
		return true;
	ereport(NOTICE,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("literal has too many different words for a text index"),
			 errdetail("Only its start can be searched.")));
	return false;
}

TSVector
words_of_text(Oid config, Slice string)
{
	TSVector words = words_of_piece(config, &string);

	while (string.length > 0)
	{
		TSVector earlier = words;
		TSVector more = words_of_piece(config, &string);

		CHECK_FOR_INTERRUPTS();
		if (!fit_together(earlier, more))
			break;
		words = DatumGetTSVector(DirectFunctionCall2(tsvector_concat,
													 TSVectorGetDatum(earlier),
													 TSVectorGetDatum(more)));
		pfree(earlier);
		pfree(more);
	}
	return words;
}
