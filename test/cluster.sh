# shellcheck shell=bash
#
# Throw-away clusters, for the tests, the benchmarks and the demo.  Source this
# file from the top of the checkout and call open_sandbox.
#
# Everything lives in one temporary directory, which goes when the shell exits:
#
#   install/    the server's installation, relocated, with the extension added
#   NAME/       one cluster: data/, server.log and its socket
#
# Only the server's user can enter NAME/, and nothing listens on TCP, which is
# what makes "trust" authentication safe.  A process whose id the caller puts in
# ONTO_COMPANION is ended with the clusters.

PG_CONFIG=${PG_CONFIG:-pg_config}

run_make() {
	"${MAKE:-make}" --no-print-directory --silent PG_CONFIG="$PG_CONFIG" "$@"
}

# The server refuses to run as root, and may be unable to read the checkout.
as_server() (
	cd "$ONTO_SANDBOX" || exit
	if [ "$(id -u)" -eq 0 ]; then
		setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$@"
	else
		"$@"
	fi
)

# Mirrors a directory with links, leaving out any installed ontocache and the
# folders that it goes in, through whose links "make install" would write.
mirror() {
	local copy=$ONTO_SANDBOX/install$1

	mkdir -p "$copy"
	find "$1/" -mindepth 1 -maxdepth 1 ! -name 'ontocache*' ! -name extension \
		! -name man -exec ln -s -t "$copy" {} +
}

# AddressSanitizer must be the first library of a process.  Only a server that
# pg_ctl starts gets it, and more stack for the larger frames.
preload_sanitizer() {
	local options=detect_leaks=0:halt_on_error=0:abort_on_error=1:allocator_may_return_null=1
	options+=:detect_stack_use_after_return=0:quarantine_size_mb=32:malloc_context_size=10

	# An empty library that starts it before any other's constructor.  Started from
	# within p11-kit's, it spoils a lock of the C library, and the server hangs.
	gcc -shared -fPIC -fsanitize=address -Wl,-z,initfirst -o "$ONTO_SANDBOX/first.so" -xc /dev/null
	mv "$ONTO_BINDIR/postgres" "$ONTO_BINDIR/postgres.real"
	cat >"$ONTO_BINDIR/postgres" <<-END
		#!/bin/sh
		[ "\$1" = -D ] || exec "\$0.real" "\$@"
		export LD_PRELOAD=$(gcc -print-file-name=libasan.so):$ONTO_SANDBOX/first.so
		export ASAN_OPTIONS=$options
		exec "\$0.real" "\$@" -c max_stack_depth=6MB -c jit=off
	END
	chmod +x "$ONTO_BINDIR/postgres"
}

# The server finds its libraries and extensions relative to its own binary,
# after following links, so that one file is a copy.
stage_installation() {
	local bindir sharedir install=(install)
	bindir=$("$PG_CONFIG" --bindir)
	sharedir=$("$PG_CONFIG" --sharedir)
	export ONTO_BINDIR=$ONTO_SANDBOX/install$bindir

	mirror "$bindir"
	mirror "$("$PG_CONFIG" --pkglibdir)"
	mirror "$sharedir"
	mirror "$sharedir/extension"
	cp --remove-destination "$bindir"/{postgres,pg_ctl,initdb} "$ONTO_BINDIR"
	if [ -n "${ONTO_SANITIZE:-}" ]; then
		preload_sanitizer
		install=(-f Makefile -f scripts/sanitize.mk install-sanitized)
	fi

	if [ -n "${ONTO_DEB:-}" ]; then
		dpkg-deb --extract "$ONTO_DEB" "$ONTO_SANDBOX/install"
	else
		# Runs that share a checkout take turns to build in it.
		{ flock 9 && run_make "${install[@]}" DESTDIR="$ONTO_SANDBOX/install"; } 9<Makefile
	fi
	chmod -R a+rX "$ONTO_SANDBOX"
}

start_cluster() {
	local home=$ONTO_SANDBOX/main

	mkdir -m 700 "$home"
	[ "$(id -u)" -ne 0 ] || chown nobody "$home"
	as_server "$ONTO_BINDIR/initdb" --pgdata "$home/data" --username postgres \
		--auth trust --encoding UTF8 --no-locale --no-sync >/dev/null
	cat test/cluster.conf ${ONTO_TEST_PACKED:+test/packed.conf} |
		as_server tee -a "$home/data/postgresql.conf" >/dev/null
	if ! as_server "$ONTO_BINDIR/pg_ctl" start --silent --pgdata "$home/data" \
		--log "$home/server.log" --options "-k '$home'"; then
		cat "$home/server.log" >&2
		return 1
	fi
	export PGHOST=$home PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
}

# Fails if a server has crashed since the last check, and shows what led to it.
check_for_crashes() {
	local pattern='terminated by signal|^TRAP:|PANIC:|server process .* exited with exit code'
	local log status=0

	pattern+='|ERROR: AddressSanitizer|: runtime error: '
	for log in "$ONTO_SANDBOX"/*/server.log; do
		grep -saEq "$pattern" "$log" || continue
		echo "The server crashed, or a sanitizer spoke. From its log, now in build/crash.log:"
		grep -aE -m 1 -B 20 -A 10 "$pattern" "$log" | cut -c 1-400
		mkdir -p build && mv -f "$log" build/crash.log
		status=1
	done >&2
	return "$status"
}

close_sandbox() {
	local status=$? data

	set +e
	trap '' HUP INT TERM PIPE
	[ -z "${ONTO_COMPANION:-}" ] || kill "$ONTO_COMPANION" 2>/dev/null
	check_for_crashes || status=1
	for data in "$ONTO_SANDBOX"/*/data; do
		if [ -f "$data/postmaster.pid" ]; then
			as_server "$ONTO_BINDIR/pg_ctl" stop --silent --mode immediate --pgdata "$data"
		fi
	done
	rm -rf "$ONTO_SANDBOX"
	exit "$status"
}

# Builds the extension, starts a cluster that has it, and points libpq there.
open_sandbox() {
	local name

	# PGSERVICE, PGHOSTADDR and their like would lead to somebody's real cluster.
	for name in "${!PG@}"; do
		[ "$name" = PG_CONFIG ] || unset "$name"
	done

	ONTO_COMPANION=
	ONTO_SANDBOX=$(mktemp -d "${TMPDIR:-/tmp}/ontocache.XXXXXX")
	export ONTO_SANDBOX
	trap close_sandbox EXIT
	trap 'exit 129' HUP
	trap 'exit 130' INT
	trap 'exit 141' PIPE
	trap 'exit 143' TERM

	stage_installation
	start_cluster
	PATH=$ONTO_BINDIR:$PATH
}
