#!/bin/bash
#
# The demo: a tour of the cache on a small ontology, or a look at the file given.

set -euo pipefail
cd "$(dirname "$0")/../.."
source test/cluster.sh

ontology=${1:-test/demo/orchestra.ttl}
script=test/demo/own_file.sql
[ $# -gt 0 ] || script=test/demo/tour.sql
if [ ! -f "$ontology" ] || [ ! -r "$ontology" ]; then
	echo "Cannot read the file \"$ontology\"." >&2
	exit 1
fi

# In a session of its own, so that Ctrl-C in psql does not reach it.
start_endpoint() {
	local said

	exec 3< <(exec setsid ontocache serve --listen 127.0.0.1:0)
	ONTO_COMPANION=$!
	if read -r said <&3; then
		printf '\nThe web page is at %s and the SPARQL endpoint at %ssparql\n' "${said##* }"{,}
	fi
}

echo "Building the extension and starting a throw-away cluster ..."
open_sandbox

# The server may be unable to read the original.
copy=$PGHOST/$(basename -- "$ontology")
as_server tee "$copy" <"$ontology" >/dev/null

psql --no-psqlrc --quiet --pset pager=off --set ON_ERROR_STOP=1 --set file="$copy" --file "$script"

if [ -t 0 ] && [ -t 1 ]; then
	start_endpoint
	printf '\nOver to you. \\df onto.* lists the functions; \\q ends the demo and removes the cluster.\n\n'
	# Ctrl-C now belongs to psql, where it cancels a query.
	trap : INT
	psql
fi
