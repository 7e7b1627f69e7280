/*
 * load_command.c
 *	  ontocache load: the client's files, in one transaction.
 */
#include "postgres_fe.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/logging.h"
#include "lib/stringinfo.h"

#include "cli/client/upload.h"
#include "cli/invocation.h"
#include "cli/progress.h"

#define STANDARD_INPUT "-"

typedef struct FileList
{
	char **paths;
	int count;
	int64 bytes; /* negative once a size is unknown */
} FileList;

static Upload settings = {.limit = PG_INT64_MAX, .report = progress_advance};
static const char *is_quiet;

static const Option options[] = {
	{"format", 'F', "FORMAT",
	 "turtle, trig, ntriples, nquads, rdfxml, owlxml, functional or obo",
	 &settings.format},
	{"graph", 'g', "IRI", "graph for triples that are in none",
	 &settings.graph},
	{"base", 0, "IRI", "base for relative IRIs", &settings.base},
	{"on-error", 0, "ACTION", "stop (the default), skip or keep",
	 &settings.on_error},
	{"quiet", 'q', NULL, "show no progress and no count", &is_quiet},
	{NULL}};

static bool
has_rdf_extension(const char *name)
{
	static const char *const extensions[] = {"ttl", "trig", "nt",	"nq",
											 "n3",	"rdf",	"rdfs", "owl",
											 "owx", "ofn",	"obo"};
	size_t length = strlen(name);

	if (length > 3 && pg_strcasecmp(name + length - 3, ".gz") == 0)
		length -= 3;
	for (int i = 0; i < lengthof(extensions); i++)
	{
		size_t size = strlen(extensions[i]);

		if (length > size && name[length - size - 1] == '.' &&
			pg_strncasecmp(name + length - size, extensions[i], size) == 0)
			return true;
	}
	return false;
}

static void add_path(FileList *files, char *path);

/* Links to folders are not followed, since they may lead in a circle. */
static void
add_folder(FileList *files, const char *folder)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, NULL, alphasort);

	if (count < 0)
		pg_fatal("could not read folder \"%s\": %m", folder);
	for (int i = 0; i < count; i++)
	{
		const char *name = entries[i]->d_name;
		char *path = psprintf("%s/%s", folder, name);
		struct stat status;

		if (name[0] != '.' &&
			(has_rdf_extension(name) ||
			 (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))))
			add_path(files, path);
		else
			pfree(path);
		free(entries[i]);
	}
	free(entries);
}

static void
add_path(FileList *files, char *path)
{
	struct stat status;

	if (strcmp(path, STANDARD_INPUT) == 0 ? fstat(STDIN_FILENO, &status) != 0
										  : stat(path, &status) != 0)
		pg_fatal("could not open \"%s\": %m", path);
	if (S_ISDIR(status.st_mode))
	{
		add_folder(files, path);
		return;
	}
	files->paths =
		pg_realloc(files->paths, (files->count + 1) * sizeof(char *));
	files->paths[files->count++] = path;
	files->bytes = S_ISREG(status.st_mode) && files->bytes >= 0
					   ? files->bytes + status.st_size
					   : -1;
}

static FileList
find_files(int count, char **operands)
{
	FileList files = {0};

	if (count == 0 && isatty(STDIN_FILENO))
		usage_error("no file given");
	if (count == 0)
		add_path(&files, STANDARD_INPUT);
	for (int i = 0; i < count; i++)
	{
		int before = files.count;

		add_path(&files, operands[i]);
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

static int
run_load(int count, char **operands)
{
	FileList files = find_files(count, operands);
	Connection connection;
	int64 added = 0;

	command_connect(&connection);
	if (is_quiet == NULL)
		progress_begin(files.bytes);
	if (!connection_run(&connection, "BEGIN", 0, NULL, NULL))
		exit(command_failure(&connection, NULL));
	for (int i = 0; i < files.count; i++)
		added += load_file(&connection, files.paths[i]);
	if (!connection_run(&connection, "COMMIT", 0, NULL, NULL))
		exit(command_failure(&connection, NULL));
	progress_clear();
	if (is_quiet == NULL)
		printf("%lld %s added\n", (long long) added,
			   added == 1 ? "quad" : "quads");
	connection_close(&connection);
	free(files.paths);
	return EXIT_SUCCESS;
}

const Command load_command = {
	"load", " [FILE|FOLDER]...",
	"Load RDF files, folders or standard input, in one transaction", options,
	run_load};
