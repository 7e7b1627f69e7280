#!/bin/bash
#
# Installs those Debian or Ubuntu packages that are missing: what the build
# needs, and any that are given as arguments.  Prints the pg_config to use.

set -euo pipefail

OLDEST_SERVER=15
BUILD_PACKAGES=(gcc libc6-dev make bison flex pkg-config libroaring-dev libserd-dev
	libxml2-dev libpcre2-dev libxxhash-dev libzstd-dev zlib1g-dev libbz2-dev liblzma-dev
	libarchive-dev libkrb5-dev libmicrohttpd-dev)
NO_CLUSTER=/etc/postgresql-common/createcluster.d/ontocache-no-cluster.conf

fail() {
	printf '%s\n' "$@" >&2
	exit 1
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		fail "There is no sudo here. Run this as root, then try again: scripts/packages.sh ${wanted[*]}"
	fi
}

# libpq-dev has a pg_config too, with neither a server nor its headers behind it.
has_server() {
	local version
	version=$("$1" --version 2>/dev/null) && [[ $version =~ [0-9]+ ]] &&
		((BASH_REMATCH[0] >= OLDEST_SERVER)) &&
		[ -x "$("$1" --bindir)/postgres" ] &&
		[ -f "$("$1" --includedir-server)/postgres.h" ]
}

is_installed() {
	[ "$(dpkg-query -Wf '${db:Status-Status}\n' "$1" 2>/dev/null | grep -cx installed)" -gt 0 ]
}

update_package_lists() {
	[ -z "${lists_updated:-}" ] || return 0
	# One broken source must not stop us from using the others.
	as_root apt-get update -qq >&2 || true
	lists_updated=yes
}

newest_installed_server() {
	compgen -G '/usr/lib/postgresql/*/bin/postgres' | cut -d / -f 5 | sort -n | tail -n 1 || true
}

# Sets server_version: one that is installed, or else the distribution's own.
choose_server_version() {
	server_version=$(newest_installed_server)
	((${server_version:-0} < OLDEST_SERVER)) || return 0

	echo "PostgreSQL $OLDEST_SERVER or later is missing; asking apt which version it has." >&2
	update_package_lists
	server_version=$(apt-cache depends postgresql | grep -om 1 'postgresql-[0-9]\+' | cut -d - -f 2) || true
	((${server_version:-0} >= OLDEST_SERVER)) ||
		fail "apt offers no PostgreSQL $OLDEST_SERVER or later." \
			"Add the repository described at https://wiki.postgresql.org/wiki/Apt, or set PG_CONFIG."
}

# Code built with a later minor release's headers may need symbols that the server lacks.
choose_headers() {
	local release

	headers=postgresql-server-dev-$server_version
	is_installed "postgresql-$server_version" && ! is_installed "$headers" || return 0
	release=$(dpkg-query -Wf '${Version}' "postgresql-$server_version")
	update_package_lists
	if grep -qF "| $release |" <<<"$(apt-cache madison "$headers")"; then
		headers+="=$release"
	else
		echo "apt has no headers for PostgreSQL $release, so the newest will have to do." >&2
	fi
}

# Upgrading a server would restart its clusters, and installing one would create a cluster.
install_packages() {
	# Left to itself, apt upgrades the server along with its headers, as they share a source.
	local install=(apt-get install -y -qq --no-install-recommends --no-upgrade --no-remove
		-o APT::Get::Upgrade-By-Source-Package=false "$@")

	echo "Installing the missing packages: $*" >&2
	update_package_lists
	if grep -Eq '^Inst postgresql-([0-9]+|common) \[' <<<"$("${install[@]}" --simulate)"; then
		fail "That would upgrade the installed PostgreSQL and may restart it." \
			"When it suits you, run: apt-get install $*"
	fi
	if [[ " $* " =~ \ postgresql-[0-9]+\  ]]; then
		trap 'as_root rm -f "$NO_CLUSTER"' EXIT
		as_root mkdir -p "${NO_CLUSTER%/*}"
		echo 'create_main_cluster = false' | as_root tee "$NO_CLUSTER" >/dev/null
	fi
	as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 "${install[@]}" >&2
}

install_missing() {
	local package missing=()

	for package; do
		is_installed "${package%=*}" || missing+=("$package")
	done
	[ ${#missing[@]} -eq 0 ] || install_packages "${missing[@]}"
}

wanted=("$@")
pg_config=${PG_CONFIG:-pg_config}
if command -v apt-get >/dev/null; then
	server_packages=()
	if [ -z "${PG_CONFIG:-}" ] && ! has_server "$pg_config"; then
		choose_server_version
		choose_headers
		server_packages=("postgresql-$server_version" "$headers")
		pg_config=/usr/lib/postgresql/$server_version/bin/pg_config
	fi
	install_missing "${BUILD_PACKAGES[@]}" "${server_packages[@]}" "$@"
fi
has_server "$pg_config" ||
	fail "$pg_config does not lead to PostgreSQL $OLDEST_SERVER or later with its server headers." \
		"Install them (see docs/development.md), or set PG_CONFIG."
echo "$pg_config"
