/*
 * file_list.c
 *	  Files that are to be read.
 */
#include "postgres_fe.h"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/logging.h"

#include "cli/file_list.h"

/* Takes one of the extensions off the first "length" bytes of the name. */
static bool
take_extension(const char *name, size_t *length, const char *const *extensions)
{
	for (; *extensions != NULL; extensions++)
	{
		size_t size = strlen(*extensions);

		if (*length > size && name[*length - size - 1] == '.' &&
			pg_strncasecmp(name + *length - size, *extensions, size) == 0)
		{
			*length -= size + 1;
			return true;
		}
	}
	return false;
}

static bool
has_rdf_extension(const char *name)
{
	static const char *const compressors[] = {"gz", "bz2", "xz", "zst", NULL};
	static const char *const formats[] = {
		"ttl", "trig", "nt",  "nq",		"n3",  "rdf", "rdfs", "owl",
		"owx", "ofn",  "obo", "jsonld", "zip", "tar", "tgz",  NULL};
	size_t length = strlen(name);

	take_extension(name, &length, compressors);
	return take_extension(name, &length, formats);
}

/* Links to folders are not followed, since they may lead in a circle. */
static void
add_folder(FileList *list, const char *folder)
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
			file_list_add(list, path);
		pfree(path);
		free(entries[i]);
	}
	free(entries);
}

static void
append(FileList *list, const char *path, const struct stat *status)
{
	list->files =
		pg_realloc(list->files, (list->count + 1) * sizeof(ListedFile));
	list->files[list->count++] =
		(ListedFile){pg_strdup(path), status->st_dev, status->st_ino};
	list->bytes = S_ISREG(status->st_mode) && list->bytes >= 0
					  ? list->bytes + status->st_size
					  : -1;
}

void
file_list_add(FileList *list, const char *path)
{
	struct stat status;

	if (strcmp(path, STANDARD_INPUT) == 0 ? fstat(STDIN_FILENO, &status) != 0
										  : stat(path, &status) != 0)
		pg_fatal("could not open \"%s\": %m", path);
	if (S_ISDIR(status.st_mode))
		add_folder(list, path);
	else
		append(list, path, &status);
}

FileAddition
file_list_add_new(FileList *list, const char *path)
{
	struct stat status;

	if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
		return FILE_IS_MISSING;
	for (int i = 0; i < list->count; i++)
	{
		if (list->files[i].device == status.st_dev &&
			list->files[i].inode == status.st_ino)
			return FILE_WAS_LISTED;
	}
	append(list, path, &status);
	return FILE_WAS_ADDED;
}

void
file_list_free(FileList *list)
{
	for (int i = 0; i < list->count; i++)
		pfree(list->files[i].path);
	free(list->files);
}
