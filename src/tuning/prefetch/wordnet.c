/*
 * wordnet.c
 *	  How alike two nouns are, by the files in onto.wordnet_path.
 *
 * index.noun has a sorted line for each word, which ends in the offsets of its
 * senses' lines in data.noun.  Both are searched in place, and each backend
 * remembers what it has found.  Nothing in them is trusted: whatever is not as
 * expected makes the word unknown.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "miscadmin.h"
#include "storage/fd.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "tuning/prefetch/options.h"
#include "tuning/prefetch/wordnet.h"

#define MAX_SENSES 3
#define MAX_DEPTH 24
#define MAX_REMEMBERED 16384
#define OFFSET_DIGITS 8

/* Holds two lines of the index, or a sense's line as far as its hypernyms. */
#define CHUNK_SIZE 1024

typedef struct Sense
{
	int depth;
	uint32 path[MAX_DEPTH]; /* offsets, from its own to the root's */
} Sense;

struct Noun
{
	int sense_count;
	Sense senses[MAX_SENSES];
};

typedef struct KnownWord
{
	char word[MAX_WORD_BYTES + 1];
	Noun noun;
} KnownWord;

typedef struct DataFile
{
	int descriptor; /* negative if it is unusable */
	off_t size;
	char chunk[CHUNK_SIZE + 1];
} DataFile;

static struct
{
	MemoryContext context;
	char *path; /* that the words came from */
	HTAB *words;
} known;

/* Without O_NONBLOCK, opening a pipe would hang. */
static void
open_file(DataFile *file, const char *name)
{
	char *path = psprintf("%s/%s", setting_wordnet_path, name);
	struct stat status;

	file->descriptor = OpenTransientFile(path, O_RDONLY | O_NONBLOCK);
	file->size = 0;
	if (file->descriptor >= 0 && fstat(file->descriptor, &status) == 0 &&
		S_ISREG(status.st_mode))
		file->size = status.st_size;
	pfree(path);
}

static void
close_file(DataFile *file)
{
	if (file->descriptor >= 0)
		CloseTransientFile(file->descriptor);
}

/* The first whole line that starts at or after the offset, cut to the chunk. */
static char *
line_from(DataFile *file, off_t offset)
{
	ssize_t length = 0;
	char *line = file->chunk;

	if (offset < file->size)
		length = pread(file->descriptor, line, CHUNK_SIZE, Max(offset - 1, 0));
	line[Max(length, 0)] = '\0';
	if (offset > 0)
	{
		line += strcspn(line, "\n");
		line += *line == '\n';
	}
	line[strcspn(line, "\n")] = '\0';
	return line;
}

/* The line that starts with the word and a space; or NULL. */
static char *
search_index(DataFile *index, const char *word)
{
	char key[MAX_WORD_BYTES + 2];
	size_t length = snprintf(key, sizeof(key), "%s ", word);
	off_t low = 0;
	off_t high = index->size;

	while (low < high)
	{
		off_t middle = low + (high - low) / 2;
		char *line = line_from(index, middle);
		int order = *line == '\0' ? 1 : strncmp(line, key, length);

		if (order == 0)
			return line + length;
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

/* Tries the regular English plurals too. */
static char *
search_singular(DataFile *index, const char *word)
{
	static const char *const endings[][2] = {
		{"", ""}, {"s", ""}, {"es", ""}, {"ies", "y"}};
	char *line = NULL;

	for (size_t i = 0; i < lengthof(endings) && line == NULL; i++)
	{
		int stem = (int) strlen(word) - (int) strlen(endings[i][0]);
		char singular[MAX_WORD_BYTES + 1];

		if (stem < 2 || strcmp(word + stem, endings[i][0]) != 0)
			continue;
		snprintf(singular, sizeof(singular), "%.*s%s", stem, word,
				 endings[i][1]);
		line = search_index(index, singular);
	}
	return line;
}

static bool
parse_offset(const char *field, uint32 *offset)
{
	if (strspn(field, "0123456789") != OFFSET_DIGITS)
		return false;
	*offset = (uint32) strtoul(field, NULL, 10);
	return true;
}

/* Follows the first hypernym of each sense, which makes the nouns a tree. */
static bool
read_sense(DataFile *data, uint32 offset, Sense *sense)
{
	for (sense->depth = 0; sense->depth < MAX_DEPTH;)
	{
		char *line = line_from(data, offset);
		const char *pointer;
		uint32 stated;

		if (!parse_offset(line, &stated) || stated != offset)
			return false;
		sense->path[sense->depth++] = offset;
		line[strcspn(line, "|")] = '\0';
		if ((pointer = strstr(line, " @")) == NULL)
			return true;
		if (!parse_offset(pointer + strspn(pointer, " @i"), &offset))
			return false;
	}
	return false;
}

static void
read_noun(const char *word, Noun *noun)
{
	DataFile index;
	DataFile data;
	const char *field;

	open_file(&index, "index.noun");
	open_file(&data, "data.noun");
	field = search_singular(&index, word);
	while (field != NULL && noun->sense_count < MAX_SENSES &&
		   (field = strchr(field, ' ')) != NULL)
	{
		uint32 offset;

		if (parse_offset(++field, &offset) &&
			read_sense(&data, offset, &noun->senses[noun->sense_count]))
			noun->sense_count++;
	}
	close_file(&data);
	close_file(&index);
}

static void
forget_words(void)
{
	HASHCTL control = {.keysize = MAX_WORD_BYTES + 1,
					   .entrysize = sizeof(KnownWord)};

	if (known.context == NULL)
		known.context = AllocSetContextCreate(
			TopMemoryContext, "ontocache WordNet", ALLOCSET_DEFAULT_SIZES);
	known.words = NULL;
	MemoryContextReset(known.context);
	known.path = MemoryContextStrdup(known.context, setting_wordnet_path);
	control.hcxt = known.context;
	known.words = hash_create("ontocache WordNet", 256, &control,
							  HASH_ELEM | HASH_STRINGS | HASH_CONTEXT);
}

Noun *
wordnet_find(const char *lowercase_word)
{
	KnownWord *entry;

	Assert(strlen(lowercase_word) <= MAX_WORD_BYTES);
	if (setting_wordnet_path[0] == '\0')
		return NULL;
	if (known.words == NULL || strcmp(known.path, setting_wordnet_path) != 0 ||
		hash_get_num_entries(known.words) >= MAX_REMEMBERED)
		forget_words();
	entry = hash_search(known.words, lowercase_word, HASH_FIND, NULL);
	if (entry == NULL)
	{
		Noun noun = {0};

		CHECK_FOR_INTERRUPTS();
		read_noun(lowercase_word, &noun);
		entry = hash_search(known.words, lowercase_word, HASH_ENTER, NULL);
		entry->noun = noun;
	}
	if (entry->noun.sense_count == 0)
		return NULL;
	return memcpy(palloc(sizeof(Noun)), &entry->noun, sizeof(Noun));
}

static double
sense_similarity(const Sense *a, const Sense *b)
{
	int shared = 0;

	while (shared < Min(a->depth, b->depth) &&
		   a->path[a->depth - 1 - shared] == b->path[b->depth - 1 - shared])
		shared++;
	return 2.0 * shared / (a->depth + b->depth);
}

double
wordnet_similarity(const Noun *a, const Noun *b)
{
	double best = 0;

	for (int i = 0; i < a->sense_count; i++)
	{
		for (int j = 0; j < b->sense_count; j++)
		{
			double similarity = sense_similarity(&a->senses[i], &b->senses[j]);

			best = Max(best, similarity);
		}
	}
	return best;
}
