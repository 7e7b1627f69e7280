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
		usage: test/run.sh all                   regress, isolation and workers, with one total
		       test/run.sh regress [NAME...]     test/regress/sql/NAME.sql
		       test/run.sh isolation [NAME...]   test/isolation/specs/NAME.spec
		       test/run.sh pytest [ARGUMENT...]  test/*/test_*.py
		       test/run.sh workers [ARGUMENT...] the same, several files at a time
		       test/run.sh bench [NAME...]       test/bench/bench_NAME.py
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

# A file's tests stay together and in order. The workers must agree on the list
# of tests, which could otherwise follow the order of a set.
run_workers() {
	local workers=${ONTO_TEST_WORKERS:-$(($(nproc) < 4 ? $(nproc) : 4))}

	if ((workers > 1)) && "$PYTHON" -c 'import xdist' 2>/dev/null; then
		PYTHONHASHSEED=1 run_pytest --numprocesses "$workers" --dist loadfile "$@"
	else
		run_pytest "$@"
	fi
}

run_bench() {
	local name script scripts=() status=0

	for name; do scripts+=("test/bench/bench_$name.py"); done
	[ $# -gt 0 ] || scripts=(test/bench/bench_*.py)
	for script in "${scripts[@]}"; do
		PYTHONPATH=$PWD/test "$PYTHON" -u "$script" || status=1
	done
	return "$status"
}

# Prints "PASSED FAILED SKIPPED" for the output of pg_regress (which is TAP
# from version 16 on) or of pytest.
count_outcomes() {
	awk '
		/^test .* \.\.\. ok|^ok [0-9]/ { passed++ }
		/^test .* \.\.\. FAILED|^not ok [0-9]/ { failed++ }
		/^=+ .* in [0-9.]+s/ {
			for (i = 2; i <= NF; i++) {
				if ($i ~ /^passed/) passed += $(i - 1)
				if ($i ~ /^(failed|error|xpassed)/) failed += $(i - 1)
				if ($i ~ /^(skipped|xfailed)/) skipped += $(i - 1)
			}
		}
		END { print passed + 0, failed + 0, skipped + 0 }' "$1"
}

run_all() {
	local suite status p f s passed=0 failed=0 skipped=0 output=$ONTO_SANDBOX/output

	for suite in regress isolation workers; do
		status=0
		"run_$suite" 2>&1 | tee "$output" || status=$?
		read -r p f s < <(count_outcomes "$output")
		# A suite that could not even start must not pass for an empty one.
		((status == 0 || f > 0)) || f=1
		passed=$((passed + p)) failed=$((failed + f)) skipped=$((skipped + s))
	done
	check_for_crashes || failed=$((failed + 1))
	echo "$passed passed, $failed failed, $skipped skipped"
	((failed == 0))
}

run_exec() {
	psql -Xqc 'CREATE EXTENSION ontocache'
	"$@"
}

case ${1:-} in
all | regress | isolation | pytest | workers | bench | exec) ;;
*) usage ;;
esac
open_sandbox
"run_$1" "${@:2}"
