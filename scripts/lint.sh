#!/bin/bash
#
# Runs every check of "make lint", even after one has failed.

set -uo pipefail
shopt -s globstar nullglob extglob
cd "$(dirname "$0")/.." || exit

# A folder of src/ may include from itself and from those before it.
LAYERS="base rdf store io cache graph owl concept sparql tuning convert view mapping api"

C_FILES=(src/**/!(*_gram|*_scan).[ch])
failures=()

check() {
	echo "lint: $1"
	"${@:2}" || failures+=("$1")
}

check_layers() {
	awk -v layers="$LAYERS" '
		function complain(what) { print FILENAME ":" FNR ": " what; status = 1 }
		BEGIN { for (i = split(layers, names); i > 0; i--) rank[names[i]] = i }
		FNR == 1 {
			split(FILENAME, path, "/")
			if (!(path[2] in rank)) complain(path[2] " is not a layer")
		}
		/^[ \t]*#[ \t]*include[ \t]*["<]/ {
			split($0, header, /["<>\/]/)
			if (header[2] == ".." || header[2] == "src")
				complain("name headers by their path below src/")
			else if (header[2] in rank && path[2] in rank && rank[header[2]] > rank[path[2]])
				complain(path[2] " may not include from " header[2])
		}
		END { exit status }' "$@"
}

lint_make() {
	make --silent --keep-going --output-sync -f Makefile -f scripts/lint.mk "$@"
}

check "include layers" check_layers "${C_FILES[@]}" src/**/*.[yl]
check clang-format clang-format --dry-run --Werror "${C_FILES[@]}" test/fuzz/*.[ch]
check "ruff check" ruff check --quiet
check "ruff format" ruff format --quiet --diff
check shellcheck shellcheck --external-sources .ci/run {scripts,test}/**/*.sh
check "compiler warnings" lint_make lint-warnings
check clang-tidy lint_make lint-tidy

for name in "${failures[@]}"; do
	echo "lint: $name FAILED" >&2
done
[ ${#failures[@]} -eq 0 ]
