/*
 * format.c
 *	  The RDF document formats, and what a document's first bytes say of it.
 *
 * A file's name does not choose the reader: ".owl" alone stands for five
 * formats.  It only tells N-Triples from Turtle that is written the same way.
 */
#include "postgres.h"

#include "io/format.h"

#define SPACE " \t\r\n"

static const struct
{
	const char *name;
	const char *extension; /* taken as a name too */
	const char *title;
} formats[] = {
	[FORMAT_TURTLE] = {"turtle", "ttl", "Turtle"},
	[FORMAT_TRIG] = {"trig", "trig", "TriG"},
	[FORMAT_NTRIPLES] = {"ntriples", "nt", "N-Triples"},
	[FORMAT_NQUADS] = {"nquads", "nq", "N-Quads"},
	[FORMAT_JSONLD] = {"jsonld", "jsonld", "JSON-LD"},
	[FORMAT_JSONLD_GRAPH] = {"jsonldgraph", "jsonldgraph", "JSON-LD"},
	[FORMAT_RDFXML] = {"rdfxml", "rdf", "RDF/XML"},
	[FORMAT_FUNCTIONAL] = {"functional", "ofn", "OWL functional syntax"},
	[FORMAT_OBO] = {"obo", "obo", "OBO"},
	[FORMAT_OWLXML] = {"owlxml", "owx", "OWL/XML"},
	[FORMAT_SOME_TEXT] = {.title = "RDF"},
	[FORMAT_SOME_XML] = {.title = "XML"},
};

/* In a pattern, " " is any white space and "*" is all up to a quote. */
static const struct
{
	const char *pattern;
	const char *what;
} foreign_formats[] = {
	{"/*\"@context", "JSON-LD after a comment, which JSON does not allow"},
	{"```*\"@context", "JSON-LD in a Markdown code block"},
	{"Prefix:", "OWL Manchester syntax"},
	{"Ontology:", "OWL Manchester syntax"},
	{"<!DOCTYPE html", "an HTML page"},
	{"<html>", "an HTML page"},
	{"<html lang", "an HTML page"},
	{"<head>", "an HTML page"},
	{"version https://git-lfs", "a Git LFS pointer"},
	{"%PDF", "a PDF file"},
	{"$HDT", "an HDT file"},
	{"PK\x03\x04", "an archive within an archive"},
	{"7z\xBC\xAF", "a 7-Zip archive"},
	{"Rar!", "a RAR archive"},
	{"\x04\x22\x4D\x18", "compressed with LZ4"},
	{"BZh", "compressed twice"},
	{"\xFD\x37zXZ", "compressed twice"},
	{"\x28\xB5\x2F\xFD", "compressed twice"},
	{"\x1F\x8B", "compressed twice"},
};

/* Ignores case and punctuation, so that "RDF/XML" is "rdfxml". */
static bool
is_spelling_of(const char *given, const char *name)
{
	for (; *given != '\0'; given++)
	{
		if (strchr("-/_ ", *given) == NULL &&
			pg_ascii_tolower(*given) != (unsigned char) *name++)
			return false;
	}
	return *name == '\0';
}

Format
format_by_name(const char *name)
{
	for (Format format = 0; format <= FORMAT_OWLXML; format++)
	{
		if (is_spelling_of(name, formats[format].name) ||
			is_spelling_of(name, formats[format].extension))
			return format;
	}
	return FORMAT_UNKNOWN;
}

const char *
format_extension(const char *path)
{
	static const char *const compressors[] = {"gz", "bz2", "xz", "zst"};
	const char *slash = strrchr(path, '/');
	char *name = pstrdup(slash != NULL ? slash : path);
	char *dot = strrchr(name, '.');

	for (int i = 0; dot != NULL && i < lengthof(compressors); i++)
	{
		if (pg_strcasecmp(dot + 1, compressors[i]) == 0)
		{
			*dot = '\0';
			dot = strrchr(name, '.');
		}
	}
	return dot != NULL ? dot + 1 : "";
}

Format
format_by_file_name(const char *path)
{
	const char *extension = format_extension(path != NULL ? path : "");

	return is_spelling_of(extension, "n3") ? FORMAT_TURTLE
										   : format_by_name(extension);
}

const char *
format_title(Format format)
{
	return formats[format].title;
}

void
format_refuse(const char *what)
{
	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("cannot load a document that seems to be %s", what),
					errhint(ACCEPTED_FORMATS_HINT)));
}

void
format_mismatch(Format named, const char *found)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
					errmsg("document seems to be %s, not %s", found,
						   format_title(named)),
					errhint(DETECT_FORMAT_HINT)));
}

static bool
starts_like(const char *text, const char *pattern)
{
	for (; *pattern != '\0'; pattern++)
	{
		if (*pattern == ' ')
			text += strspn(text, SPACE);
		else if (*pattern == '*')
			text += strcspn(text, "\"");
		else if (pg_ascii_tolower(*text++) != pg_ascii_tolower(*pattern))
			return false;
	}
	return true;
}

static const char *
skip_comment_lines(const char *text)
{
	for (text += strspn(text, SPACE); *text == '#'; text += strspn(text, SPACE))
		text += strcspn(text, "\r\n");
	return text;
}

bool
format_starts_with_directive(Slice head)
{
	const char *text = skip_comment_lines(pnstrdup(head.data, head.length));

	text += *text == '@';
	return starts_like(text, "prefix") || starts_like(text, "base");
}

/* Lines of "tag: value" and comments lead up to one that only OBO has. */
static bool
looks_like_obo(const char *text)
{
	static const char *const signs[] = {
		"[Term]",		 "[Typedef]",		   "[Instance]", "format-version:",
		"data-version:", "default-namespace:", "subsetdef:", "saved-by:",
		"idspace:",		 "ontology: "};

	for (;; text += strcspn(text, "\r\n"))
	{
		text = skip_comment_lines(text);
		for (int i = 0; i < lengthof(signs); i++)
		{
			if (strncmp(text, signs[i], strlen(signs[i])) == 0)
				return true;
		}
		if (*text != '!' && text[strcspn(text, SPACE ":<\"{@")] != ':')
			return false;
	}
}

/* FORMAT_UNKNOWN unless it is functional syntax or OBO. */
static Format
ontology_format(const char *text)
{
	text = skip_comment_lines(text);
	if (starts_like(text, "Prefix (") || starts_like(text, "Ontology ("))
		return FORMAT_FUNCTIONAL;

	/* Turtle and Manchester syntax can start like a tag too. */
	if (starts_like(text, "_:") || starts_like(text, "Prefix:") ||
		starts_like(text, "Ontology: <"))
		return FORMAT_UNKNOWN;
	return looks_like_obo(text) ? FORMAT_OBO : FORMAT_UNKNOWN;
}

static void
refuse_foreign_format(const char *text)
{
	text = skip_comment_lines(text);

	/* Turtle's "PREFIX: <iri>" declares the empty prefix. */
	if (starts_like(text, "Prefix: <"))
		return;
	for (int i = 0; i < lengthof(foreign_formats); i++)
	{
		if (starts_like(text, foreign_formats[i].pattern))
			format_refuse(foreign_formats[i].what);
	}
}

/* Unlike an IRI, a first tag is a name and then a namespace attribute. */
static bool
looks_like_xml(const char *text)
{
	const char *after_name;

	text += strspn(text, SPACE);
	if (*text != '<')
		return false;
	if (starts_like(text, "<?xml") || starts_like(text, "<!--") ||
		starts_like(text, "<!DOCTYPE"))
		return true;
	after_name = text + strcspn(text, SPACE "/>");
	return strspn(after_name, SPACE) > 0 &&
		   after_name[strcspn(after_name, "=>")] == '=';
}

/* "{}" is left to TriG, where it holds as little. */
static bool
looks_like_json(const char *text)
{
	if (starts_like(text, " [ ]"))
		return text[strspn(text, SPACE "[]")] == '\0';
	return starts_like(text, " { \"*\" :") || starts_like(text, " [ {") ||
		   starts_like(text, " [ [ {");
}

/* A line of N-Triples or N-Quads, as far as its predicate. */
static bool
starts_with_statement(const char *text)
{
	const char *predicate = text + strcspn(text, SPACE);

	return (*text == '<' || starts_like(text, "_:")) &&
		   starts_like(predicate, " <") &&
		   memchr(text, ':', predicate - text) != NULL;
}

bool
format_is_evident(Slice head)
{
	const char *text = skip_comment_lines(pnstrdup(head.data, head.length));

	if (looks_like_json(text))
		return strstr(text, "\"@context\"") != NULL ||
			   strstr(text, "\"@id\"") != NULL;
	if (looks_like_xml(text))
		return strstr(text, ":RDF") != NULL ||
			   strstr(text, "<Ontology") != NULL;
	return starts_like(text, "@prefix") || starts_like(text, "@base") ||
		   starts_like(text, "base <") ||
		   (starts_like(text, "prefix") &&
			starts_like(text + strcspn(text, ":\n"), ": <")) ||
		   starts_with_statement(text) ||
		   ontology_format(text) != FORMAT_UNKNOWN;
}

Format
format_choose(const char *name, Slice head)
{
	const char *text = pnstrdup(head.data, head.length);
	Format named = name != NULL ? format_by_name(name) : FORMAT_UNKNOWN;
	Format found = ontology_format(text);

	if (name != NULL && named == FORMAT_UNKNOWN)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("unknown format \"%s\"", name),
			 errhint("The formats are turtle, trig, ntriples, "
					 "nquads, jsonld, rdfxml, owlxml, functional and obo.")));
	if (found != FORMAT_UNKNOWN && name != NULL && named != found)
		format_mismatch(named, format_title(found));
	if (found != FORMAT_UNKNOWN)
		return found;
	refuse_foreign_format(text);
	if (looks_like_json(text) && name == NULL)
		return FORMAT_JSONLD;
	if (looks_like_json(text) && !format_is_jsonld(named))
		format_mismatch(named, "JSON-LD");
	if (name == NULL)
		return looks_like_xml(text) ? FORMAT_SOME_XML : FORMAT_SOME_TEXT;
	if (!format_is_xml(named) && looks_like_xml(text))
		format_mismatch(named, "XML");
	return named;
}
