#!/bin/bash
#
# Installs the last commit from a fresh clone, from the PGXN archive and from
# the Debian package, all outside the checkout, and runs the README's example
# and those of the program.

set -euo pipefail
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d "${TMPDIR:-/tmp}/ontocache-packages.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

run_example() {
	echo "From the $1:"
	"$2/test/run.sh" pytest --quiet test/release/test_docs.py -k 'today-README or the_program'
}

git clone --quiet . "$scratch/clone"
run_example clone "$scratch/clone"

unzip -q "$scratch/clone/$("$scratch/clone/scripts/release.sh" dist)" -d "$scratch/archive"
run_example archive "$scratch"/archive/ontocache-*

package=$scratch/clone/$("$scratch/clone/scripts/release.sh" deb)
ONTO_DEB=$package run_example "Debian package" "$scratch/clone"
