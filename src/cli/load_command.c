/*
 * load_command.c
 *	  ontocache load: the client's files, in one transaction.
 */
#include "postgres_fe.h"

#include <fcntl.h>
#include <unistd.h>

#include "common/logging.h"
#include "lib/stringinfo.h"

#include "cli/client/upload.h"
#include "cli/file_list.h"
#include "cli/invocation.h"
#include "cli/ontology_catalog.h"
#include "cli/progress.h"

typedef struct IriList
{
	char **iris;
	int count;
} IriList;

static Upload settings = {.limit = PG_INT64_MAX, .report = progress_advance};
static const char *catalog;
static const char *skips_imports;
static const char *is_quiet;

/* The IRIs of the ontologies that the loaded files import, and that they are.
 */
static IriList imported;
static IriList declared;

static const Option options[] = {
	{"format", 'F', "FORMAT",
	 "turtle, trig, ntriples, nquads, jsonld, rdfxml, owlxml, functional or "
	 "obo",
	 &settings.format},
	{"graph", 'g', "IRI", "graph for triples that are in none",
	 &settings.graph},
	{"base", 0, "IRI", "base for relative IRIs", &settings.base},
	{"on-error", 0, "ACTION", "stop (the default), skip or keep",
	 &settings.on_error},
	{"catalog", 0, "FILE", "XML catalog in which to look for imports first",
	 &catalog},
	{"no-imports", 0, NULL, "do not follow owl:imports", &skips_imports},
	{"quiet", 'q', NULL, "show no progress and no count", &is_quiet},
	{NULL}};

static FileList
find_files(int count, char **operands)
{
	FileList files = {0};

	if (count == 0 && isatty(STDIN_FILENO))
		usage_error("no file given");
	if (count == 0)
		file_list_add(&files, STANDARD_INPUT);
	for (int i = 0; i < count; i++)
	{
		int before = files.count;

		file_list_add(&files, operands[i]);
		if (files.count == before)
			pg_fatal("folder \"%s\" holds no file with the extension of an RDF "
					 "format",
					 operands[i]);
	}
	return files;
}

/* A name need not be UTF-8, so all but plain ASCII is escaped. */
static char *
url_of_file(const char *path)
{
	char *absolute = make_absolute_path(path);
	StringInfoData url;

	initStringInfo(&url);
	appendStringInfoString(&url, "file://");
	for (const char *c = absolute; c != NULL && *c != '\0'; c++)
	{
		if (isalnum((unsigned char) *c) || strchr("/-._~!$&'()*+,;=:@", *c))
			appendStringInfoChar(&url, *c);
		else
			appendStringInfo(&url, "%%%02X", (unsigned char) *c);
	}
	free(absolute);
	return url.data;
}

static bool
iri_list_has(const IriList *list, const char *iri)
{
	for (int i = 0; i < list->count; i++)
	{
		if (strcmp(list->iris[i], iri) == 0)
			return true;
	}
	return false;
}

static void
hear_ontology(const char *iri, bool is_imported)
{
	IriList *list = is_imported ? &imported : &declared;

	if (is_imported && iri_list_has(list, iri))
		return;
	list->iris = pg_realloc(list->iris, (list->count + 1) * sizeof(char *));
	list->iris[list->count++] = pg_strdup(iri);
}

/* Returns the quads added, or exits, which rolls the transaction back. */
static int64
load_file(Connection *connection, const char *path)
{
	bool is_input = strcmp(path, STANDARD_INPUT) == 0;
	char *url = is_input ? NULL : url_of_file(path);
	Upload upload = settings;

	upload.url = url;
	upload.file = is_input ? STDIN_FILENO : open(path, O_RDONLY);
	if (upload.file < 0)
		upload.read_error = errno;
	else if (!upload_run(&upload, connection) && upload.read_error == 0)
		exit(command_failure(connection, is_input ? NULL : path));
	if (upload.read_error != 0)
	{
		progress_clear();
		pg_fatal("could not read \"%s\": %s", path,
				 strerror(upload.read_error));
	}
	if (!is_input)
		close(upload.file);
	free(url);
	return upload.added;
}

/*
 * Loads the file for each import that no loaded file is, and so for that file's
 * imports.  Catalogs are read only here, so that data beside a faulty one
 * loads.
 */
static int64
load_imports(Connection *connection, FileList *files)
{
	int64 added = 0;
	int files_seen = 0;

	/* These were said of the files that the user named. */
	settings.format = settings.base = NULL;
	for (int i = 0; i < imported.count; i++)
	{
		char *path;
		FileAddition addition;

		if (iri_list_has(&declared, imported.iris[i]))
			continue;
		progress_clear();
		for (; files_seen < files->count; files_seen++)
		{
			if (strcmp(files->files[files_seen].path, STANDARD_INPUT) != 0)
				catalog_read_beside(files->files[files_seen].path);
		}
		path = catalog_resolve(imported.iris[i]);
		addition =
			path != NULL ? file_list_add_new(files, path) : FILE_IS_MISSING;
		if (addition != FILE_IS_MISSING)
			hear_ontology(imported.iris[i], false);
		if (addition == FILE_WAS_ADDED)
		{
			if (is_quiet == NULL)
				progress_begin(files->bytes);
			added += load_file(connection, path);

			/* Its catalog may have an import that was passed over. */
			i = -1;
		}
		free(path);
	}
	return added;
}

static void
report_missing_imports(void)
{
	bool is_any_missing = false;

	for (int i = 0; i < imported.count; i++)
	{
		char *path;

		if (iri_list_has(&declared, imported.iris[i]))
			continue;
		path = catalog_resolve(imported.iris[i]);
		pg_log_warning("owl:imports not loaded: <%s>", imported.iris[i]);
		if (path != NULL)
			pg_log_warning_detail("There is no file \"%s\".", path);
		free(path);
		is_any_missing = true;
	}
	if (is_any_missing)
		pg_log_warning_hint("Imports are never fetched. Name their files too, "
							"or list them in catalog-v001.xml.");
}

static int
run_load(int count, char **operands)
{
	FileList files = find_files(count, operands);
	Connection connection;
	int64 added = 0;

	if (skips_imports == NULL)
		settings.hear_ontology = hear_ontology;
	if (skips_imports == NULL && catalog != NULL)
		catalog_read(catalog);
	command_connect(&connection);
	if (is_quiet == NULL)
		progress_begin(files.bytes);
	if (!connection_run(&connection, "BEGIN", 0, NULL, NULL))
		exit(command_failure(&connection, NULL));
	for (int i = 0; i < files.count; i++)
		added += load_file(&connection, files.files[i].path);
	added += load_imports(&connection, &files);
	if (!connection_run(&connection, "COMMIT", 0, NULL, NULL))
		exit(command_failure(&connection, NULL));
	progress_clear();
	report_missing_imports();
	if (is_quiet == NULL)
		printf("%lld %s added\n", (long long) added,
			   added == 1 ? "quad" : "quads");
	connection_close(&connection);
	file_list_free(&files);
	return EXIT_SUCCESS;
}

const Command load_command = {
	"load", " [FILE|FOLDER]...",
	"Load RDF files, folders or standard input, in one transaction", options,
	run_load};
