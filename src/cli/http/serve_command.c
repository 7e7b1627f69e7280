/*
 * serve_command.c
 *	  ontocache serve: its options, its socket, and its life until a signal.
 */
#include "postgres_fe.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/logging.h"

#include "cli/http/routes.h"
#include "cli/http/service.h"

#define PATROL_INTERVAL_US 100000
#define GRACE_MS 2000	 /* for requests under way, after a signal */
#define FAREWELL_MS 1000 /* for their replies, once they are cancelled */

/* Beyond these, a connection is closed without a word. */
#define SURPLUS_CLIENTS 64
#define HEADER_BYTES ((size_t) 64 * 1024)
#define THREAD_STACK_BYTES ((size_t) 1024 * 1024)
#define CONNECT_SECONDS "5"

Service service;

static const char *address = "127.0.0.1:7878";
static const char *allows_updates;
static const char *requires_login;
static const char *public_url;
static const char *standbys[MAX_REPEATS + 1];
static const char *certificate_file;
static const char *key_file;
static const char *timeout = "60";
static const char *max_request = "16MB";
static const char *max_upload = "1GB";
static const char *max_clients = "256";
static const char *pool_size = "16";

static const Option options[] = {
	{"listen", 'l', "HOST:PORT", "address to listen on (127.0.0.1:7878)",
	 &address},
	{"allow-updates", 0, NULL, "accept requests that write", &allows_updates},
	{"require-login", 0, NULL, "refuse requests without a role and password",
	 &requires_login},
	{"cors", 0, "ORIGIN", "let its pages in, or with * let all read",
	 service.cors_origins, true},
	{"public-url", 0, "URL", "the endpoint's address, as clients know it",
	 &public_url},
	{"standby", 0, "CONNINFO", "send reads to this server", standbys, true},
	{"tls-cert", 0, "FILE", "serve HTTPS with this PEM certificate",
	 &certificate_file},
	{"tls-key", 0, "FILE", "and this PEM key", &key_file},
	{"timeout", 0, "SECONDS", "time for a request; 0 for no limit (60)",
	 &timeout},
	{"max-request", 0, "SIZE", "largest query or update (16MB)", &max_request},
	{"max-upload", 0, "SIZE", "largest document for /store (1GB)", &max_upload},
	{"max-connections", 0, "N", "HTTP connections at once (256)", &max_clients},
	{"pool-size", 0, "N", "connections to each database server (16)",
	 &pool_size},
	{NULL}};

static double
parse_number(const char *name, const char *text, double least, double most)
{
	static const char *const units[] = {"", "kB", "MB", "GB", "TB"};
	char *unit;
	double number = strtod(text, &unit);

	for (int i = 0; i < lengthof(units) && unit != text; i++, number *= 1024)
	{
		if (pg_strcasecmp(unit, units[i]) == 0 && number >= least &&
			number <= most)
			return number;
	}
	usage_error("--%s must be from %.0f to %.0f, not \"%s\"", name, least, most,
				text);
}

static void
check_url(const char *name, const char *url)
{
	if ((strncmp(url, "http://", strlen("http://")) != 0 &&
		 strncmp(url, "https://", strlen("https://")) != 0) ||
		url[strcspn(url, " <>\"{}|^`\\?#")] != '\0')
		usage_error("--%s must be like https://example.org, not \"%s\"", name,
					url);
}

static void
read_options(void)
{
	if ((certificate_file == NULL) != (key_file == NULL))
		usage_error("--tls-cert and --tls-key go together");
	for (const char **each = service.cors_origins; *each != NULL; each++)
	{
		if (strcmp(*each, "*") != 0)
			check_url("cors", *each);
	}
	if (public_url != NULL)
	{
		size_t length = strlen(public_url);

		check_url("public-url", public_url);
		service.public_url =
			pnstrdup(public_url, length - (public_url[length - 1] == '/' &&
										   public_url[length - 2] != '/'));
	}
	service.scheme = key_file != NULL ? "https" : "http";
	service.allows_updates = allows_updates != NULL;
	service.requires_login = requires_login != NULL;
	service.timeout_ms = 1000 * parse_number("timeout", timeout, 0, 1e9);
	service.max_request_bytes =
		parse_number("max-request", max_request, 1, 256 << 20);
	service.max_upload_bytes = parse_number("max-upload", max_upload, 1, 1e15);
	service.max_clients = parse_number("max-connections", max_clients, 1, 1e5);
	service.pool_size = parse_number("pool-size", pool_size, 1, 1e4);
}

static PQconninfoOption *
parse_standby(const char *conninfo)
{
	char *error = NULL;
	PQconninfoOption *parsed = PQconninfoParse(conninfo, &error);

	if (parsed == NULL)
		usage_error("--standby must be a connection string: %s",
					error != NULL ? error : "out of memory");
	return parsed;
}

/* A standby has the primary's options, but for those that it names. */
static void
add_servers(const char *database)
{
	Target given = command_target();
	Target primary = {0};

	if (getenv("PGCONNECT_TIMEOUT") == NULL)
		target_add(&primary, "connect_timeout", CONNECT_SECONDS);
	for (int i = 0; i < given.count; i++)
		target_add(&primary, given.keywords[i], given.values[i]);
	target_add(&primary, "dbname", database);
	pool_add_server(&primary);
	for (const char **each = standbys; *each != NULL; each++)
	{
		Target standby = primary;

		for (const PQconninfoOption *option = parse_standby(*each);
			 option->keyword != NULL; option++)
			target_add(&standby, option->keyword, option->val);
		pool_add_server(&standby);
	}
}

/*
 * A mistake in the options had better show now than in every request.  Returns
 * the database's name, which must not default to that of each role in turn.
 */
static char *
check_database(void)
{
	Target target = command_target();
	Connection connection;
	char *name;

	if (service.requires_login)
		connection_open(&connection, &target); /* it need not succeed */
	else
	{
		command_connect(&connection);
		if (!connection_run(&connection, "SELECT 'onto.send_answer'::regproc",
							0, NULL, NULL))
			exit(command_failure(&connection, NULL));
	}
	if (PQdb(connection.pg) == NULL)
		exit(command_failure(&connection, NULL));
	name = pstrdup(PQdb(connection.pg));
	connection_close(&connection);
	return name;
}

static bool
is_loopback(const struct sockaddr *socket)
{
	if (socket->sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(
			&((const struct sockaddr_in6 *) socket)->sin6_addr);
	return ntohl(((const struct sockaddr_in *) socket)->sin_addr.s_addr) >>
			   IN_CLASSA_NSHIFT ==
		   IN_LOOPBACKNET;
}

static struct addrinfo *
resolve_address(void)
{
	const char *colon = strrchr(address, ':');
	struct addrinfo hints = {.ai_socktype = SOCK_STREAM,
							 .ai_flags = AI_NUMERICSERV};
	bool has_brackets = address[0] == '[';
	struct addrinfo *found;
	char *host;
	int error;

	if (colon == NULL || colon - address < 1 + 2 * has_brackets)
		usage_error("--listen must be like 127.0.0.1:7878, not \"%s\"",
					address);
	parse_number("listen's port", colon + 1, 0, PG_UINT16_MAX);
	host = pnstrdup(address + has_brackets, colon - address - 2 * has_brackets);
	error = getaddrinfo(host, colon + 1, &hints, &found);
	if (error != 0)
		pg_fatal("could not resolve \"%s\": %s", address, gai_strerror(error));
	pfree(host);
	return found;
}

/* Also learns the port, which the system chooses if it is given as 0. */
static int
open_socket(struct addrinfo *place)
{
	int listener = socket(place->ai_family, SOCK_STREAM, 0);
	char port[NI_MAXSERV];
	int on = 1;

	if (listener < 0 ||
		setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) != 0 ||
		bind(listener, place->ai_addr, place->ai_addrlen) != 0 ||
		listen(listener, SOMAXCONN) != 0 ||
		getsockname(listener, place->ai_addr, &place->ai_addrlen) != 0 ||
		getnameinfo(place->ai_addr, place->ai_addrlen, NULL, 0, port,
					sizeof(port), NI_NUMERICSERV) != 0)
		pg_fatal("could not listen on %s: %m", address);
	service.is_loopback = is_loopback(place->ai_addr);
	service.authority = psprintf(
		"%.*s:%s", (int) (strrchr(address, ':') - address), address, port);
	freeaddrinfo(place);
	return listener;
}

static struct MHD_Daemon *
start_daemon(int listener)
{
	bool uses_tls = key_file != NULL;
	struct MHD_OptionItem tls[] = {
		{uses_tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0,
		 uses_tls ? command_read_file(certificate_file) : NULL},
		{MHD_OPTION_HTTPS_MEM_KEY, 0,
		 uses_tls ? command_read_file(key_file) : NULL},
		{MHD_OPTION_END}};
	struct MHD_Daemon *daemon = MHD_start_daemon(
		MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
			MHD_USE_ITC | (uses_tls ? MHD_USE_TLS : 0),
		0, NULL, NULL, routes_handle, NULL, MHD_OPTION_LISTEN_SOCKET, listener,
		MHD_OPTION_URI_LOG_CALLBACK, routes_begin, NULL,
		MHD_OPTION_NOTIFY_COMPLETED, routes_end, NULL,
		MHD_OPTION_NOTIFY_CONNECTION, caller_notify, NULL,
		MHD_OPTION_CONNECTION_LIMIT,
		(unsigned int) service.max_clients + SURPLUS_CLIENTS,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, HEADER_BYTES,
		MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES, MHD_OPTION_ARRAY, tls,
		MHD_OPTION_END);

	if (daemon == NULL)
		pg_fatal("could not start serving%s",
				 uses_tls ? "; are the certificate and its key a pair, in PEM?"
						  : "");
	return daemon;
}

/* The usual soft limit is for select(), and too low for many connections. */
static void
allow_more_files(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

static void
await_requests(int milliseconds)
{
	int64 limit = clock_ms() + milliseconds;

	while (callers_patrol() > 0 && clock_ms() < limit)
		pg_usleep(PATROL_INTERVAL_US / 10);
}

static void
announce(void)
{
	printf("Listening on %s://%s/\n", service.scheme, service.authority);
	fflush(stdout);
	if (!service.is_loopback && !service.requires_login)
		pg_log_warning("whoever can reach this address may %s as the program's "
					   "own role; see --require-login",
					   service.allows_updates ? "read and write" : "read");
}

static atomic_int received_signal;

static void
note_signal(int number)
{
	received_signal = number;
}

static int
run_serve(int count, char **operands)
{
	struct addrinfo *place;
	struct MHD_Daemon *daemon;
	int listener;

	read_options();
	place = resolve_address();
	add_servers(check_database());
	signal(SIGINT, note_signal);
	signal(SIGTERM, note_signal);
	allow_more_files();
	listener = open_socket(place);
	daemon = start_daemon(listener);
	announce();
	while (received_signal == 0 && stop_signal == 0)
	{
		callers_patrol();
		pg_usleep(PATROL_INTERVAL_US);
	}
	MHD_quiesce_daemon(daemon);
	shutdown(listener, SHUT_RDWR);
	await_requests(GRACE_MS);
	stop_signal = SIGTERM;
	await_requests(FAREWELL_MS);
	MHD_stop_daemon(daemon);
	close(listener);
	pool_close_all();
	return EXIT_SUCCESS;
}

const Command serve_command = {
	"serve", "", "Serve a SPARQL endpoint and a web page over HTTP", options,
	run_serve};
