/*
 * libcurl.h
 *	  libcurl's functions, for a backend that needs them.
 */
#ifndef ONTO_LIBCURL_H
#define ONTO_LIBCURL_H

#include <curl/curl.h>

#define LIBCURL_FUNCTIONS(X)                                                   \
	X(easy_cleanup)                                                            \
	X(easy_getinfo)                                                            \
	X(easy_init)                                                               \
	X(easy_setopt)                                                             \
	X(easy_strerror)                                                           \
	X(global_init)                                                             \
	X(multi_add_handle)                                                        \
	X(multi_cleanup)                                                           \
	X(multi_info_read)                                                         \
	X(multi_init)                                                              \
	X(multi_remove_handle)                                                     \
	X(multi_setopt)                                                            \
	X(multi_socket_action)                                                     \
	X(multi_strerror)                                                          \
	X(multi_timeout)                                                           \
	X(slist_append)                                                            \
	X(slist_free_all)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): "name" is declared here */
#define LIBCURL_FIELD(name) __typeof__(curl_##name) *name;

typedef struct Libcurl
{
	LIBCURL_FUNCTIONS(LIBCURL_FIELD)
} Libcurl;

extern Libcurl libcurl;

/* Fills that table, unless it is filled. */
extern void libcurl_load(void);

#endif /* ONTO_LIBCURL_H */
