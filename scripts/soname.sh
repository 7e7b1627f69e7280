#!/bin/bash
#
# Prints the soname of the shared library that -lNAME finds, or nothing if it
# finds a static one.  Usage: soname.sh NAME COMPILER [FLAG...]

set -euo pipefail

probe=$(mktemp)
trap 'rm -f "$probe"' EXIT
"${@:2}" -shared -o "$probe" -Wl,--no-as-needed "-l$1"
objdump -p "$probe" | awk -v name="lib$1." '$1 == "NEEDED" && index($2, name) { print $2 }'
