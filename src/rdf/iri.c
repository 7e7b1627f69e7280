/*
 * iri.c
 *	  IRI references (RFC 3986 and 3987) and language tags.
 */
#include "postgres.h"

#include "rdf/iri.h"

/* The components of a reference, each with its delimiter; empty if absent. */
typedef struct IriParts
{
	Slice scheme;	 /* "http:" */
	Slice authority; /* "//example.org" */
	Slice path;
	Slice query;	/* "?name=value" */
	Slice fragment; /* "#name" */
} IriParts;

static inline bool
is_letter(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool
is_hex_digit(char c)
{
	return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

/* Counts the colon; 0 if there is no scheme. */
static int
scheme_length(Slice reference)
{
	if (reference.length == 0 || !is_letter(reference.data[0]))
		return 0;
	for (int i = 1; i < reference.length; i++)
	{
		char c = reference.data[i];

		if (c == ':')
			return i + 1;
		if (!is_letter(c) && !is_digit(c) && c != '+' && c != '-' && c != '.')
			break;
	}
	return 0;
}

bool
iri_is_absolute(Slice reference)
{
	return scheme_length(reference) > 0;
}

static Slice
take(Slice *rest, int length)
{
	Slice taken = slice_make(rest->data, length);

	*rest = slice_make(rest->data + length, rest->length - length);
	return taken;
}

/* Takes "skip" bytes, and then all before the first of the delimiters. */
static Slice
take_until(Slice *rest, int skip, Slice delimiters)
{
	int length = skip;

	while (length < rest->length && memchr(delimiters.data, rest->data[length],
										   delimiters.length) == NULL)
		length++;
	return take(rest, length);
}

static IriParts
split(Slice rest)
{
	IriParts parts;

	parts.scheme = take(&rest, scheme_length(rest));
	parts.authority = slice_starts_with(rest, SLICE("//"))
						  ? take_until(&rest, 2, SLICE("/?#"))
						  : SLICE("");
	parts.path = take_until(&rest, 0, SLICE("?#"));
	parts.query = take_until(&rest, 0, SLICE("#"));
	parts.fragment = rest;
	return parts;
}

/* The length of the path up to and including its last slash. */
static int
directory_length(const char *path, int length)
{
	while (length > 0 && path[length - 1] != '/')
		length--;
	return length;
}

/* RFC 3986, 5.2.4, in place.  Returns the new length. */
static int
remove_dot_segments(char *path, int length)
{
	Slice rest = slice_make(path, length);
	int kept = 0;

	while (rest.length > 0)
	{
		Slice segment = take_until(&rest, 1, SLICE("/"));
		bool up = slice_equal(segment, SLICE("/.."));

		if (slice_equal(segment, SLICE(".")) ||
			slice_equal(segment, SLICE("..")))
			take(&rest, Min(rest.length, 1));
		else if (up || slice_equal(segment, SLICE("/.")))
		{
			if (up)
				kept = Max(directory_length(path, kept) - 1, 0);
			if (rest.length == 0)
				path[kept++] = '/';
		}
		else
		{
			memmove(path + kept, segment.data, segment.length);
			kept += segment.length;
		}
	}
	return kept;
}

static char *
put(char *destination, Slice part)
{
	if (part.length > 0)
		memcpy(destination, part.data, part.length);
	return destination + part.length;
}

/* What goes before the path of a reference without an authority (5.2.3). */
static Slice
inherited_path(const IriParts *base, Slice path)
{
	if (path.length == 0)
		return base->path;
	if (path.data[0] == '/')
		return SLICE("");
	if (base->authority.length > 0 && base->path.length == 0)
		return SLICE("/");
	return slice_make(base->path.data,
					  directory_length(base->path.data, base->path.length));
}

/* RFC 3986, 5.2.2. */
Slice
iri_resolve(Slice base, Slice reference)
{
	IriParts from;
	IriParts to;
	bool same_authority;
	char *result;
	char *path;
	char *end;

	if (iri_is_absolute(reference))
		return reference;
	from = split(base);
	to = split(reference);
	same_authority = to.authority.length == 0;

	result = palloc((Size) base.length + reference.length + 2);
	path = put(put(result, from.scheme),
			   same_authority ? from.authority : to.authority);
	end = same_authority ? put(path, inherited_path(&from, to.path)) : path;
	if (to.path.length > 0)
		end =
			path + remove_dot_segments(path, (int) (put(end, to.path) - path));
	else if (same_authority && to.query.length == 0)
		to.query = from.query;
	end = put(put(end, to.query), to.fragment);
	*end = '\0';
	return slice_make(result, (int) (end - result));
}

/* The bytes that an IRI never holds, or holds only in certain places. */
static const bool needs_a_look[256] = {
	[0 ... ' '] = true, ['"'] = true, ['#'] = true,	 ['%'] = true,
	['<'] = true,		['>'] = true, ['\\'] = true, ['^'] = true,
	['`'] = true,		['{'] = true, ['|'] = true,	 ['}'] = true};

#define PLAIN_BLOCK 16

/*
 * False for those bytes, and a few more, so that a few ranges will do.  It does
 * not branch, so that the compiler can test them all at once.
 */
static inline bool
is_plain_block(const char *block)
{
	uint8 flags[PLAIN_BLOCK];
	uint64 halves[2];

	for (int i = 0; i < PLAIN_BLOCK; i++)
	{
		uint8 c = block[i];

		flags[i] = (c <= '%') | ((c | 2) == '>') | ((c | 2) == '^') |
				   (c == '`') | ((uint8) (c - '{') < 3);
	}
	memcpy(halves, flags, sizeof(halves));
	return (halves[0] | halves[1]) == 0;
}

/* Of a start that has none of them.  The last block overlaps the one before. */
static int
plain_length(Slice text)
{
	int last_block = text.length - PLAIN_BLOCK;
	int end = 0;

	while (last_block >= 0 && end < text.length &&
		   is_plain_block(text.data + Min(end, last_block)))
		end = Min(end, last_block) + PLAIN_BLOCK;
	return end;
}

/*
 * Checks what breaks the syntaxes or splits an IRI differently from one reader
 * to the next.  Finer points of RFC 3987, such as brackets in a path or the
 * form of a port, harm no one and are common in published data.
 */
const char *
iri_fault(Slice reference)
{
	const char *text = reference.data;
	bool in_fragment = false;

	for (int i = plain_length(reference); i < reference.length; i++)
	{
		unsigned char c = text[i];

		if (likely(!needs_a_look[c]))
			continue;
		if (c == '#')
		{
			if (in_fragment)
				return "it contains a second \"#\"";
			in_fragment = true;
		}
		else if (c == '%')
		{
			if (reference.length - i < 3 || !is_hex_digit(text[i + 1]) ||
				!is_hex_digit(text[i + 2]))
				return "it contains a \"%\" without two hexadecimal digits";
		}
		else if (c == ' ')
			return "it contains a space";
		else if (c < ' ')
			return "it contains a control character";
		else
			return psprintf("it contains the character \"%c\"", c);
	}
	return NULL;
}

/* The rule of the RDF and SPARQL grammars: letters, then "-" subtags. */
bool
language_tag_is_valid(Slice tag)
{
	bool first_subtag = true;
	int subtag_length = 0;

	for (int i = 0; i < tag.length; i++)
	{
		char c = tag.data[i];

		if (c == '-' && subtag_length > 0)
		{
			first_subtag = false;
			subtag_length = 0;
		}
		else if (is_letter(c) || (is_digit(c) && !first_subtag))
			subtag_length++;
		else
			return false;
	}
	return subtag_length > 0;
}
