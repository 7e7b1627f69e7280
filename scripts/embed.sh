#!/bin/bash
#
# Prints the C source that holds the given files, for src/cli/page/embedded.h.

set -euo pipefail

printf '#include "postgres_fe.h"\n\n#include "cli/page/embedded.h"\n\n'
echo 'const EmbeddedFile embedded_files[] = {'
for file; do
	echo "{\"${file##*/}\", $(wc -c <"$file"), (const unsigned char[]) {"
	od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
	echo '}},'
done
echo '{NULL}};'
