/*
 * progress.c
 *	  A progress bar on standard error, if that is a terminal.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "cli/client/connection.h"
#include "cli/progress.h"

#define REDRAW_INTERVAL_MS 100
#define FULL_BAR "########################"
#define MEGABYTE (1024.0 * 1024.0)
#define ERASE_LINE "\r\033[K"

static bool is_enabled;
static bool is_drawn;
static int64 total;
static int64 done;
static int64 next_redraw;

void
progress_begin(int64 total_bytes)
{
	is_enabled = isatty(STDERR_FILENO);
	total = total_bytes;
}

static void
draw(const char *activity)
{
	int width = (int) strlen(FULL_BAR);
	double share = total > 0 ? Min((double) done / total, 1) : 1;

	if (total < 0)
		fprintf(stderr, ERASE_LINE "%.1f MB, %s", done / MEGABYTE, activity);
	else
		fprintf(stderr, ERASE_LINE "[%-*.*s] %3d%% of %.1f MB, %s", width,
				(int) (share * width), FULL_BAR, (int) (share * 100),
				total / MEGABYTE, activity);
	is_drawn = true;
}

void
progress_advance(int bytes)
{
	done += bytes;
	if (!is_enabled || (bytes > 0 && clock_ms() < next_redraw))
		return;
	draw(bytes > 0 ? "reading" : "indexing");
	next_redraw = clock_ms() + REDRAW_INTERVAL_MS;
}

void
progress_clear(void)
{
	if (is_drawn)
		fputs(ERASE_LINE, stderr);
	is_drawn = false;
}
