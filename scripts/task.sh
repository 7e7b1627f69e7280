#!/bin/bash
#
# What "make demo", "make test" and their like do: install the prerequisites,
# then hand over.

set -euo pipefail
cd "$(dirname "$0")/.."

TEST_PACKAGES=(python3 python3-pytest python3-pytest-xdist python3-psycopg python3-hypothesis
	python3-rdflib wordnet-base python3-sqlalchemy python3-psycopg2 python3-asyncpg
	python3-sparqlwrapper python3-selenium python3-zstandard curl openssl)
RUFF=ruff==0.17.8
PEER=pyoxigraph==0.5.13
PEER_SERVER=oxigraph==0.5.13

need() {
	PG_CONFIG=$(scripts/packages.sh "$@")
	export PG_CONFIG
}

# For what Debian does not package: installs it in a virtual environment under
# build/, which sees Debian's Python packages too, and puts that on the PATH.
need_from_pip() {
	local venv=$PWD/build/${1/==/-}

	if [ ! -f "$venv/complete" ]; then
		need python3-venv
		echo "Installing $1 in $venv"
		/usr/bin/python3 -m venv --system-site-packages "$venv" || return
		"$venv/bin/pip" install --quiet --ignore-installed "$1" || return
		touch "$venv/complete"
	fi
	PATH=$venv/bin:$PATH
}

# Unpacked under build/, since installing the package would start a service.
need_pgbouncer() {
	[ ! -x /usr/sbin/pgbouncer ] && [ ! -x build/pgbouncer/usr/sbin/pgbouncer ] || return 0
	local libraries

	mapfile -t libraries < <(apt-cache depends pgbouncer | awk '/Depends: lib/ { print $2 }')
	scripts/packages.sh "${libraries[@]}" >/dev/null && mkdir -p build/pgbouncer &&
		(cd build/pgbouncer && apt-get download -qq pgbouncer && dpkg-deb -x pgbouncer_*.deb .)
}

need_for_tests() {
	need "${TEST_PACKAGES[@]}" git
	scripts/packages.sh konclude >/dev/null || echo "The comparison with Konclude will be skipped."
	scripts/packages.sh chromium chromium-driver >/dev/null || echo "The page will go untested."
	need_pgbouncer || echo "The test with pgbouncer will be skipped."
}

need_for_lint() {
	need clang-format clang-tidy shellcheck eslint mypy python3-psycopg
	ruff --version &>/dev/null || need_from_pip "$RUFF"
}

# The calling make's job server does not reach through a script.
MAKEFLAGS=-j$(nproc)
export MAKEFLAGS

case $1 in
prepare)
	need_for_lint
	need_for_tests
	exec make --silent
	;;
demo)
	need
	exec test/demo/demo.sh ${FILE:+"$FILE"}
	;;
test | test-sanitized | test-packed)
	[ "$1" != test-sanitized ] || export ONTO_SANITIZE=1
	[ "$1" != test-packed ] || export ONTO_TEST_PACKED=1
	need_for_tests
	exec test/run.sh all
	;;
test-mutations)
	need "${TEST_PACKAGES[@]}"
	exec /usr/bin/python3 test/mutations.py
	;;
test-stress)
	need "${TEST_PACKAGES[@]}"
	ONTO_TEST_SCALE=40 exec test/run.sh pytest -s test/stress test/api/test_{leaks,limits}.py \
		test/cli/test_{commands,service_life}.py
	;;
test-peer)
	need "${TEST_PACKAGES[@]}"
	need_from_pip "$PEER"
	PYTHON=python3 exec test/run.sh pytest test/support/differential/peer.py test/cli/jena_peer.py
	;;
test-python)
	need python3-venv
	PYTHON=$(PYTHONPATH=$PWD/test /usr/bin/python3 -m support.learners)
	"$PYTHON" -m pip install --quiet --no-deps ./python
	"$PYTHON" -m mypy
	PYTHON=$PYTHON exec test/run.sh pytest test/python
	;;
test-packages)
	need "${TEST_PACKAGES[@]}" dpkg-dev git unzip
	exec test/release/packages.sh
	;;
fuzz)
	need "${TEST_PACKAGES[@]}"
	read -ra names <<<"${FUZZ:-}"
	ONTO_SANITIZE=1 PYTHONPATH=$PWD/test exec test/run.sh exec /usr/bin/python3 -m fuzz "${names[@]}"
	;;
bench)
	need "${TEST_PACKAGES[@]}" python3-matplotlib
	need_from_pip "$PEER_SERVER" || true
	if need_from_pip "$PEER"; then export PYTHON=python3; fi
	read -ra names <<<"${BENCH:-}"
	exec test/run.sh bench "${names[@]}"
	;;
dist)
	exec scripts/release.sh dist
	;;
deb)
	need dpkg-dev
	exec scripts/release.sh deb
	;;
lint)
	need_for_lint
	exec scripts/lint.sh
	;;
esac
