/*
 * croaring.c
 *	  Opens CRoaring apart from the server's other modules.
 *
 * The server loads modules, and the libraries that they link, into one global
 * scope, where the first definition of a name wins.  pg_roaringbitmap exports
 * a CRoaring of its own, which allocates with palloc.  If we linked ours, the
 * one loaded first would get the calls of both.
 *
 * RTLD_LOCAL keeps the library out of that scope, and RTLD_DEEPBIND keeps its
 * calls to its own functions within it.
 */
#include "postgres.h"

#include <dlfcn.h>

#include "owl/world/croaring.h"

CRoaring croaring;

#ifdef CROARING_SONAME

static int
deep_binding(void)
{
#ifdef RTLD_DEEPBIND
	/* AddressSanitizer would end the process: it must get every malloc. */
	if (dlsym(RTLD_DEFAULT, "__asan_init") == NULL)
		return RTLD_DEEPBIND;
#endif
	return 0;
}

static void
fail_to_load(void *library)
{
	char *reason = pstrdup(dlerror());

	if (library != NULL)
		dlclose(library);
	ereport(ERROR,
			(errcode(ERRCODE_UNDEFINED_FILE),
			 errmsg("could not load library \"%s\"", CROARING_SONAME),
			 errdetail_internal("%s", reason),
			 errhint("Install the CRoaring that ontocache was built against, "
					 "or build ontocache again.")));
}

static void *
find_function(void *library, const char *name)
{
	void *function = dlsym(library, name);

	if (function == NULL)
		fail_to_load(library);
	return function;
}

void
croaring_init(void)
{
	void *library =
		dlopen(CROARING_SONAME, RTLD_NOW | RTLD_LOCAL | deep_binding());

	if (library == NULL)
		fail_to_load(NULL);
#define FIND(name) croaring.name = find_function(library, "roaring_" #name);
	CROARING_FUNCTIONS(FIND)
}

#else

/* A static library is part of ours, and exports.map hides its names. */
void
croaring_init(void)
{
#define TAKE(name) croaring.name = roaring_##name;
	CROARING_FUNCTIONS(TAKE)
}

#endif
