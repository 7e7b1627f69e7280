/*
 * input.c
 *	  The bytes of a value, of a server file or from the client.
 */
#include "postgres.h"

#include <sys/stat.h>

#include "storage/fd.h"

#include "io/bytes/stage.h"
#include "io/client_copy.h"

typedef struct Origin
{
	Source source;
	Slice value;
	const char *path;
	StringInfo message; /* the client's latest; NULL after its last */
} Origin;

static int
produce_from_value(void *state, char *to, int size)
{
	Origin *origin = state;
	Source *source = &origin->source;
	int length = (int) Min(size, source->size - source->position);

	memcpy(to, origin->value.data + source->position, length);
	source->position += length;
	return length;
}

static int
produce_from_file(void *state, char *to, int size)
{
	Origin *origin = state;
	int length = (int) fread(to, 1, size, origin->source.file);

	if (ferror(origin->source.file))
		ereport(ERROR,
				(errcode_for_file_access(),
				 errmsg("could not read file \"%s\": %m", origin->path)));
	origin->source.position += length;
	return length;
}

static int
produce_from_client(void *state, char *to, int size)
{
	Origin *origin = state;
	int length = 0;

	if (origin->message != NULL)
		length = client_copy_read(origin->message, to, size);
	if (length == 0)
		origin->message = NULL;
	origin->source.position += length;
	return length;
}

static Input *
open_value(Slice value, bool is_text)
{
	Origin *origin = palloc0(sizeof(Origin));

	origin->value = value;
	origin->source.size = value.length;
	origin->source.is_text = is_text;
	return stage_create(&origin->source, produce_from_value, origin);
}

Input *
input_from_text(Slice text)
{
	return open_value(text, true);
}

Input *
input_from_bytes(Slice bytes)
{
	return open_value(bytes, false);
}

Input *
input_from_file(const char *path)
{
	Origin *origin = palloc0(sizeof(Origin));
	struct stat status;

	/* Opening or reading a pipe could wait for ever, deaf to a cancel. */
	if (stat(path, &status) == 0)
	{
		if (!S_ISREG(status.st_mode))
			ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
							errmsg("\"%s\" is not a regular file", path)));
		origin->source.size = status.st_size;
		origin->source.file = AllocateFile(path, PG_BINARY_R);
	}
	if (origin->source.file == NULL)
		ereport(ERROR,
				(errcode_for_file_access(),
				 errmsg("could not open file \"%s\" for reading: %m", path),
				 errhint("The server process reads the file. To load a file "
						 "from the client, pass its content to onto.load().")));
	origin->path = path;
	return stage_create(&origin->source, produce_from_file, origin);
}

Input *
input_from_client(void)
{
	Origin *origin = palloc0(sizeof(Origin));

	origin->source.size = UNKNOWN_SIZE;
	origin->message = client_copy_begin_in();
	return stage_create(&origin->source, produce_from_client, origin);
}

void
input_drain(Input *input)
{
	do
		stage_consume(input, input->unread.length);
	while (stage_refill(input));
}

/* After an error, the end of the transaction closes the file. */
void
input_close(Input *input)
{
	input_drain(input);
	if (input->source->file != NULL)
		FreeFile(input->source->file);
	input->source->file = NULL;
}

Slice
input_head(const Input *input)
{
	return input->unread;
}

int
input_read(Input *input, char *destination, int size)
{
	int length;

	if (input->unread.length == 0 && !stage_refill(input))
		return 0;
	length = Min(size, input->unread.length);
	memcpy(destination, input->unread.data, length);
	stage_consume(input, length);
	return length;
}

int
input_percent_read(const Input *input)
{
	const Source *source = input->source;

	if (source->size == UNKNOWN_SIZE)
		return -1;
	if (source->position >= source->size)
		return 100;
	return (int) (100 * source->position / source->size);
}
