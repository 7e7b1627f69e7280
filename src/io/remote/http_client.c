/*
 * http_client.c
 *	  Posts a form from inside a backend, and waits for the answer.
 *
 * libcurl never waits.  It names its sockets, and we wait for those and for the
 * latch, so that a cancel, a timeout and the postmaster's death are all seen.
 * No error may jump through libcurl, so its callbacks raise none.
 */
#include "postgres.h"

#include <signal.h>

#include "miscadmin.h"
#include "storage/fd.h"
#include "storage/latch.h"
#include "utils/resowner.h"
#include "utils/wait_event.h"

#include "io/remote/http_client.h"
#include "io/remote/libcurl.h"

#define MAX_IDLE_CONNECTIONS 2

/* Besides those: two attempts to connect, two pipes, and a file or two. */
#define DESCRIPTORS (MAX_IDLE_CONNECTIONS + 8)

#define FIRST_BODY_SIZE ((Size) 16 * 1024)
#define LONGEST_WAIT_MS 1000

typedef struct WatchedSocket
{
	curl_socket_t socket;
	uint32 events;
} WatchedSocket;

struct HttpClient
{
	CURLM *multi;
	CURL *easy;
	struct curl_slist *headers;
	int descriptors; /* that the server has set aside for us */
	MemoryContextCallback cleanup;

	WatchedSocket sockets[DESCRIPTORS];
	int socket_count;

	/* Of the current request */
	char failure[CURL_ERROR_SIZE];
	char *body;
	Size length;
	Size capacity;
	Size limit;
	bool is_too_large;
	bool is_out_of_memory;
};

static void
require_memory(bool is_there)
{
	if (!is_there)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
}

static void
check_multi(CURLMcode code)
{
	if (code != CURLM_OK)
		ereport(ERROR,
				(errcode(ERRCODE_SYSTEM_ERROR),
				 errmsg("libcurl failed: %s", libcurl.multi_strerror(code))));
}

static void
check_easy(CURLcode code)
{
	if (code != CURLE_OK)
		ereport(ERROR,
				(errcode(ERRCODE_SYSTEM_ERROR),
				 errmsg("libcurl failed: %s", libcurl.easy_strerror(code))));
}

#define SET(client, option, value)                                             \
	check_easy(libcurl.easy_setopt((client)->easy, CURLOPT_##option, value))
#define SET_MULTI(client, option, value)                                       \
	check_multi(libcurl.multi_setopt((client)->multi, CURLMOPT_##option, value))

static int
on_socket(CURL *easy, curl_socket_t socket, int wanted, void *argument,
		  void *unused)
{
	HttpClient *client = argument;
	uint32 events = (wanted & CURL_POLL_IN ? WL_SOCKET_READABLE : 0) |
					(wanted & CURL_POLL_OUT ? WL_SOCKET_WRITEABLE : 0);

	for (int i = 0; i < client->socket_count; i++)
	{
		if (client->sockets[i].socket == socket)
			client->sockets[i] = client->sockets[--client->socket_count];
	}
	if (events == 0)
		return 0;
	if (client->socket_count == DESCRIPTORS)
		return -1;
	client->sockets[client->socket_count++] = (WatchedSocket){socket, events};
	return 0;
}

static bool
enlarge_body(HttpClient *client, Size needed)
{
	Size capacity = Min(2 * needed, client->limit);
	char *body = palloc_extended(capacity, MCXT_ALLOC_NO_OOM);

	if (body == NULL)
		return false;
	memcpy(body, client->body, client->length);
	pfree(client->body);
	client->body = body;
	client->capacity = capacity;
	return true;
}

/* The bytes are already decompressed.  Taking none ends the transfer. */
static size_t
on_bytes(char *bytes, size_t one, size_t count, void *argument)
{
	HttpClient *client = argument;
	Size needed = client->length + count;

	if (needed > client->limit)
		client->is_too_large = true;
	else if (needed > client->capacity && !enlarge_body(client, needed))
		client->is_out_of_memory = true;
	else
	{
		memcpy(client->body + client->length, bytes, count);
		client->length = needed;
		return count;
	}
	return 0;
}

static void
release_client(void *argument)
{
	HttpClient *client = argument;

	libcurl.easy_cleanup(client->easy);
	if (client->multi != NULL)
		libcurl.multi_cleanup(client->multi);
	libcurl.slist_free_all(client->headers);
	for (; client->descriptors > 0; client->descriptors--)
		ReleaseExternalFD();
}

static void
acquire_descriptors(HttpClient *client)
{
	for (; client->descriptors < DESCRIPTORS; client->descriptors++)
	{
		if (!AcquireExternalFD())
			ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_RESOURCES),
							errmsg("too many open files to call an endpoint"),
							errhint("Close cursors that use SERVICE, or raise "
									"max_files_per_process.")));
	}
}

static void
add_header(HttpClient *client, const char *header)
{
	struct curl_slist *headers = libcurl.slist_append(client->headers, header);

	require_memory(headers != NULL);
	client->headers = headers;
}

/* By default libcurl follows no redirect, reads no .netrc and checks TLS. */
static void
set_options(HttpClient *client)
{
	SET_MULTI(client, SOCKETFUNCTION, on_socket);
	SET_MULTI(client, SOCKETDATA, client);
	SET_MULTI(client, MAXCONNECTS, (long) MAX_IDLE_CONNECTIONS);
	SET(client, WRITEFUNCTION, on_bytes);
	SET(client, WRITEDATA, client);
	SET(client, ERRORBUFFER, client->failure);
	SET(client, HTTPHEADER, client->headers);
	SET(client, USERAGENT, "ontocache");
	SET(client, ACCEPT_ENCODING, ""); /* all that it can decompress */
	SET(client, PROXY, "");			  /* none, whatever the environment says */
	SET(client, NOSIGNAL, 1L);
#if LIBCURL_VERSION_NUM >= 0x075700
	/* Else a cancel waits for the resolver.  An older library refuses this. */
	(void) libcurl.easy_setopt(client->easy, CURLOPT_QUICK_EXIT, 1L);
#endif
}

static void
trust_only(HttpClient *client, const char *ca_file)
{
	SET(client, CAINFO, ca_file);
	/* A TLS library that knows no such directory refuses this. */
	(void) libcurl.easy_setopt(client->easy, CURLOPT_CAPATH, NULL);
}

HttpClient *
http_client_create(const char *accepted_types, const char *ca_file)
{
	HttpClient *client = palloc0(sizeof(HttpClient));

	libcurl_load();
	client->cleanup = (MemoryContextCallback){release_client, client};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &client->cleanup);
	acquire_descriptors(client);
	client->multi = libcurl.multi_init();
	client->easy = libcurl.easy_init();
	require_memory(client->multi != NULL && client->easy != NULL);
	add_header(client, psprintf("Accept: %s", accepted_types));
	add_header(client, "Expect:");
	set_options(client);
	if (ca_file[0] != '\0')
		trust_only(client, ca_file);
	return client;
}

/*
 * Returns whether the transfer goes on.  libcurl may start a thread to resolve
 * a name.  That inherits the mask, and so never runs the server's handlers.
 */
static bool
advance(HttpClient *client, curl_socket_t socket)
{
	sigset_t all;
	sigset_t usual;
	CURLMcode code;
	int running;

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &usual);
	code = libcurl.multi_socket_action(client->multi, socket, 0, &running);
	sigprocmask(SIG_SETMASK, &usual, NULL);
	check_multi(code);
	return running > 0;
}

/* Returns a socket that is ready, or else CURL_SOCKET_TIMEOUT. */
static curl_socket_t
wait_for_sockets(const HttpClient *client, long milliseconds)
{
	WaitEventSet *set = CreateLocalWaitEventSet(client->socket_count + 2);
	WaitEvent event = {0};

	PG_TRY();
	{
		AddWaitEventToSet(set, WL_LATCH_SET, PGINVALID_SOCKET, MyLatch, NULL);
		if (IsUnderPostmaster)
			AddWaitEventToSet(set, WL_EXIT_ON_PM_DEATH, PGINVALID_SOCKET, NULL,
							  NULL);
		for (int i = 0; i < client->socket_count; i++)
			AddWaitEventToSet(set, client->sockets[i].events,
							  client->sockets[i].socket, NULL, NULL);
		WaitEventSetWait(set, milliseconds, &event, 1, PG_WAIT_EXTENSION);
	}
	PG_FINALLY();
	{
		FreeWaitEventSet(set);
	}
	PG_END_TRY();
	if (event.events & WL_LATCH_SET)
		ResetLatch(MyLatch);
	return event.events & WL_SOCKET_MASK ? event.fd : CURL_SOCKET_TIMEOUT;
}

static CURLcode
transfer(HttpClient *client)
{
	curl_socket_t socket = CURL_SOCKET_TIMEOUT;
	const CURLMsg *message;
	int queued;

	while (advance(client, socket))
	{
		long milliseconds;

		CHECK_FOR_INTERRUPTS();
		check_multi(libcurl.multi_timeout(client->multi, &milliseconds));
		if (milliseconds < 0 || milliseconds > LONGEST_WAIT_MS)
			milliseconds = LONGEST_WAIT_MS;
		socket = wait_for_sockets(client, milliseconds);
	}
	message = libcurl.multi_info_read(client->multi, &queued);
	return message != NULL ? message->data.result : CURLE_RECV_ERROR;
}

static char *
response_text(const HttpClient *client, CURLINFO which)
{
	const char *text = NULL;

	check_easy(libcurl.easy_getinfo(client->easy, which, &text));
	return text != NULL ? pstrdup(text) : NULL;
}

static HttpResponse
make_response(const HttpClient *client, CURLcode code)
{
	const char *type = response_text(client, CURLINFO_CONTENT_TYPE);
	HttpResponse response = {
		.outcome = code == CURLE_OK					  ? HTTP_ANSWERED
				   : client->is_too_large			  ? HTTP_TOO_LARGE
				   : code == CURLE_OPERATION_TIMEDOUT ? HTTP_TIMED_OUT
													  : HTTP_FAILED,
		.failure =
			pstrdup(client->failure[0] != '\0' ? client->failure
											   : libcurl.easy_strerror(code)),
		.type = type != NULL ? type : "",
		.location = response_text(client, CURLINFO_REDIRECT_URL),
		.body = slice_make(client->body, (int) client->length)};

	require_memory(!client->is_out_of_memory);
	check_easy(libcurl.easy_getinfo(client->easy, CURLINFO_RESPONSE_CODE,
									&response.status));
	return response;
}

HttpResponse
http_post(HttpClient *client, const char *url, Slice form, HttpLimits limits)
{
	HttpResponse response;

	client->failure[0] = '\0';
	client->body = palloc(FIRST_BODY_SIZE);
	client->length = 0;
	client->capacity = FIRST_BODY_SIZE;
	client->limit = limits.bytes;
	client->is_too_large = client->is_out_of_memory = false;
	SET(client, URL, url);
	SET(client, POSTFIELDSIZE, (long) form.length);
	SET(client, POSTFIELDS, form.data);
	SET(client, TIMEOUT_MS, limits.milliseconds);
	check_multi(libcurl.multi_add_handle(client->multi, client->easy));
	PG_TRY();
	{
		response = make_response(client, transfer(client));
	}
	PG_FINALLY();
	{
		libcurl.multi_remove_handle(client->multi, client->easy);
	}
	PG_END_TRY();
	return response;
}
