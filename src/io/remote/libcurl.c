/*
 * libcurl.c
 *	  Opens libcurl when a backend makes its first request.
 *
 * It brings some thirty other libraries along.  If it were linked, every
 * backend that uses the extension would spend milliseconds on loading them.
 * It is never closed, since a resolver's thread may outlive its request.
 */
#include "postgres.h"

#include <dlfcn.h>

#include "io/remote/libcurl.h"

#define LIBCURL_SONAME "libcurl.so.4"

Libcurl libcurl;

static void *
require(void *found)
{
	if (found == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_FILE),
						errmsg("could not load library \"%s\"", LIBCURL_SONAME),
						errdetail_internal("%s", dlerror()),
						errhint("SERVICE needs libcurl on the server.")));
	return found;
}

void
libcurl_load(void)
{
	static bool is_loaded = false;
	void *library;
	CURLcode code;

	if (is_loaded)
		return;
	library = require(dlopen(LIBCURL_SONAME, RTLD_NOW | RTLD_LOCAL));
#define FIND(name) libcurl.name = require(dlsym(library, "curl_" #name));
	LIBCURL_FUNCTIONS(FIND)
	code = libcurl.global_init(CURL_GLOBAL_DEFAULT);
	if (code != CURLE_OK)
		ereport(ERROR, (errcode(ERRCODE_SYSTEM_ERROR),
						errmsg("could not initialize libcurl: %s",
							   libcurl.easy_strerror(code))));
	is_loaded = true;
}
