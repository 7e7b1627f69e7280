/*
 * ontology_catalog.c
 *	  Finds the local file for an ontology's IRI, as Protégé does.
 *
 * A catalog is an OASIS XML catalog.  libxml2 has a resolver for those, but it
 * may fetch a further catalog, and keeps faults to itself.
 */
#include "postgres_fe.h"

#include <libxml/parser.h>
#include <libxml/uri.h>
#include <unistd.h>

#include "common/logging.h"

#include "cli/file_list.h"
#include "cli/ontology_catalog.h"

#define CATALOG_NAME "catalog-v001.xml"

typedef struct CatalogEntry
{
	char *iri;
	char *path;
	bool is_prefix; /* the rest of an IRI is appended to the path */
} CatalogEntry;

static FileList catalogs;
static CatalogEntry *entries;
static int entry_count;

/* Up to any fragment, which is no part of a file's name. */
static char *
unescaped(const char *text)
{
	int length = (int) strcspn(text, "#");
	char *plain = length > 0 ? xmlURIUnescapeString(text, length, NULL) : NULL;
	char *copy = pg_strdup(plain != NULL ? plain : "");

	xmlFree(plain);
	return copy;
}

static bool
has_scheme(const char *reference)
{
	return isalpha((unsigned char) *reference) &&
		   reference[strcspn(reference, ":/?#")] == ':';
}

/* The path of a reference from the file or folder "base"; NULL if it is not
 * local. */
static char *
local_path(const char *base, const char *reference)
{
	char *path;
	char *joined;

	if (pg_strncasecmp(reference, "file://localhost/", 17) == 0)
		return unescaped(reference + strlen("file://localhost"));
	if (pg_strncasecmp(reference, "file:///", 8) == 0)
		return unescaped(reference + strlen("file://"));
	if (pg_strncasecmp(reference, "file:", 5) == 0)
		reference += strlen("file:");
	else if (base == NULL || has_scheme(reference))
		return NULL;
	if (strncmp(reference, "//", 2) == 0 || (base == NULL && *reference != '/'))
		return NULL;
	path = unescaped(reference);
	if (base == NULL || *reference == '/')
		return path;
	joined = psprintf("%.*s/%s", (int) (strrchr(base, '/') - base), base, path);
	pfree(path);
	return joined;
}

/* What the attribute refers to; NULL if there is none, or it is not local. */
static char *
path_attribute(xmlNode *element, const char *name, const char *base)
{
	xmlChar *reference = xmlGetProp(element, BAD_CAST name);
	char *path =
		reference != NULL ? local_path(base, (char *) reference) : NULL;

	xmlFree(reference);
	return path;
}

static void
add_entry(xmlNode *element, const char *key, char *path, bool is_prefix)
{
	xmlChar *iri = xmlGetProp(element, BAD_CAST key);

	if (iri != NULL && path != NULL)
	{
		entries = pg_realloc(entries, (entry_count + 1) * sizeof(CatalogEntry));
		entries[entry_count++] =
			(CatalogEntry){pg_strdup((char *) iri), path, is_prefix};
	}
	else
		free(path);
	xmlFree(iri);
}

static bool
is_named(const xmlNode *element, const char *name)
{
	return xmlStrEqual(element->name, BAD_CAST name);
}

/* libxml2 limits the depth.  The catalogs to read next are added to "next". */
static void
read_element(xmlNode *element, const char *outer_base, FileList *next)
{
	char *own_base = path_attribute(element, "base", outer_base);
	const char *base =
		xmlHasProp(element, BAD_CAST "base") ? own_base : outer_base;

	if (is_named(element, "uri"))
		add_entry(element, "name", path_attribute(element, "uri", base), false);
	else if (is_named(element, "rewriteURI"))
		add_entry(element, "uriStartString",
				  path_attribute(element, "rewritePrefix", base), true);
	else if (is_named(element, "nextCatalog"))
	{
		char *path = path_attribute(element, "catalog", base);

		/* The standard has a catalog that is missing ignored. */
		if (path != NULL)
			file_list_add_new(next, path);
		free(path);
	}
	for (xmlNode *child = xmlFirstElementChild(element); child != NULL;
		 child = xmlNextElementSibling(child))
		read_element(child, base, next);
	free(own_base);
}

static void
refuse(const char *path, const char *reason)
{
	pg_log_error("could not read catalog \"%s\": %s", path, reason);
	pg_log_error_hint("Use --no-imports to load the files without it.");
	exit(EXIT_FAILURE);
}

void
catalog_read(const char *path)
{
	FileList next = {0};
	FileAddition addition = file_list_add_new(&catalogs, path);
	char *absolute;
	xmlDoc *document;

	if (addition == FILE_WAS_LISTED)
		return;
	if (addition == FILE_IS_MISSING || access(path, R_OK) != 0)
		refuse(path, "it is not a readable file");
	absolute = make_absolute_path(path);
	document =
		xmlReadFile(absolute, NULL,
					XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
	if (document == NULL)
		refuse(
			path,
			psprintf("it is not well-formed XML at line %d",
					 xmlGetLastError() != NULL ? xmlGetLastError()->line : 1));
	if (!is_named(xmlDocGetRootElement(document), "catalog"))
		refuse(path, "it is not an XML catalog");
	read_element(xmlDocGetRootElement(document), absolute, &next);
	xmlFreeDoc(document);
	free(absolute);
	for (int i = 0; i < next.count; i++)
		catalog_read(next.files[i].path);
	file_list_free(&next);
}

void
catalog_read_beside(const char *file)
{
	const char *slash = strrchr(file, '/');
	char *path = psprintf("%.*s" CATALOG_NAME,
						  slash != NULL ? (int) (slash + 1 - file) : 0, file);

	if (access(path, F_OK) == 0)
		catalog_read(path);
	pfree(path);
}

/* The first entry for the whole IRI, or else the one for its longest prefix. */
char *
catalog_resolve(const char *iri)
{
	const CatalogEntry *best = NULL;
	char *rest;
	char *path;

	for (int i = 0; i < entry_count; i++)
	{
		const CatalogEntry *entry = &entries[i];

		if (!entry->is_prefix && strcmp(entry->iri, iri) == 0)
			return pg_strdup(entry->path);
		if (entry->is_prefix &&
			strncmp(entry->iri, iri, strlen(entry->iri)) == 0 &&
			(best == NULL || strlen(entry->iri) > strlen(best->iri)))
			best = entry;
	}
	if (best == NULL)
		return local_path(NULL, iri);
	rest = unescaped(iri + strlen(best->iri));
	path = psprintf("%s%s", best->path, rest);
	pfree(rest);
	return path;
}
