/*
 * options.h
 *	  The configuration parameters of prefetching.
 */
#ifndef ONTO_PREFETCH_OPTIONS_H
#define ONTO_PREFETCH_OPTIONS_H

typedef enum PrefetchMode
{
	PREFETCH_OFF,
	PREFETCH_AUTO, /* once there is a stored model */
	PREFETCH_ON
} PrefetchMode;

extern int setting_prefetch;		/* a PrefetchMode */
extern int setting_prefetch_budget; /* entities for each miss */
extern int setting_access_window;	/* milliseconds */
extern char *setting_wordnet_path;

/* Must precede settings_init(), which reserves the prefix. */
extern void prefetch_options_init(void);

#endif /* ONTO_PREFETCH_OPTIONS_H */
