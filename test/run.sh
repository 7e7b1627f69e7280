#!/bin/bash
#
# Builds the extension and runs tests against a throw-away cluster.

set -euo pipefail
cd "$(dirname "$0")/.."
source test/cluster.sh

# Debian's own interpreter is the one that sees Debian's python3-* packages.
PYTHON=${PYTHON:-/usr/bin/python3}

usage() {
	cat >&2 <<-END
		usage: test/run.sh regress [NAME...]     sql/NAME.sql
		       test/run.sh isolation [NAME...]   test/specs/NAME.spec
		       test/run.sh pytest [ARGUMENT...]  test/test_*.py
		       test/run.sh exec COMMAND...       anything, with PGHOST and the rest set
	END
	exit 2
}

# Runs "make installcheck" with the given variables; shows the differences.
installcheck() {
	local diffs=$1
	shift
	rm -f "$diffs"
	run_make installcheck "$@" && return
	[ ! -f "$diffs" ] || head -n 200 "$diffs"
	return 1
}

run_regress() {
	installcheck regression.diffs ISOLATION= ${1:+"REGRESS=$*"}
}

run_isolation() {
	installcheck output_iso/regression.diffs REGRESS= ${1:+"ISOLATION=$*"}
}

run_pytest() {
	"$PYTHON" -m pytest "$@"
}

run_exec() {
	psql -Xqc 'CREATE EXTENSION ontocache'
	"$@"
}

case ${1:-} in
regress | isolation | pytest | exec) ;;
*) usage ;;
esac
open_sandbox
"run_$1" "${@:2}"
