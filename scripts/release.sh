#!/bin/bash
#
# Makes the PGXN archive ("dist") or the Debian package ("deb") in build/.

set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

PG_CONFIG=${PG_CONFIG:-pg_config}
VERSION=$(sed -n "s/^default_version = '\(.*\)'/\1/p" ontocache.control)

make_dist() {
	local archive=build/ontocache-$VERSION.zip

	git diff --quiet HEAD || echo "Changes that are not committed are left out." >&2
	git archive --prefix "ontocache-$VERSION/" --output "$archive" HEAD
	echo "$archive"
}

# dpkg-shlibdeps wants a source package around it.  It cannot see that CRoaring and
# libcurl are opened at run time, so it is also shown libraries that link them.
library_dependencies() (
	gcc -shared -fPIC -D_GNU_SOURCE -Isrc -I"$("$PG_CONFIG" --includedir-server)" \
		-o build/deb/croaring.so src/owl/world/croaring.c -lroaring
	echo 'void curl_multi_socket_action(void), (*used)(void) = curl_multi_socket_action;' |
		gcc -shared -fPIC -o build/deb/curl.so -x c - -lcurl
	cd build/deb
	mkdir debian
	touch debian/control
	dpkg-shlibdeps --warnings=0 -O "$@" croaring.so curl.so | sed 's/^shlibs:Depends=//'
)

# The packages for several servers can be installed together, and the newest
# server's program is then the one on the PATH.
add_to_path() {
	local control=$1 program=$2 page=$3 priority=$4

	cat >"$control/postinst" <<-END
		#!/bin/sh
		set -e
		update-alternatives --install /usr/bin/ontocache ontocache $program $priority \\
		    --slave /usr/share/man/man1/ontocache.1.gz ontocache.1.gz $page
	END
	cat >"$control/prerm" <<-END
		#!/bin/sh
		set -e
		[ "\$1" = upgrade ] || update-alternatives --remove ontocache $program
	END
	chmod +x "$control"/{postinst,prerm}
}

make_deb() {
	local root=$PWD/build/deb/root major package library program page dependencies architecture

	major=$("$PG_CONFIG" --version | grep -o '[0-9]\+' | head -n 1)
	package=postgresql-$major-ontocache
	library=$root$("$PG_CONFIG" --pkglibdir)/ontocache.so
	program=$("$PG_CONFIG" --bindir)/ontocache
	page=$("$PG_CONFIG" --mandir)/man1/ontocache.1
	architecture=$(dpkg --print-architecture)

	rm -rf build/deb
	make --silent PG_CONFIG="$PG_CONFIG" install DESTDIR="$root"
	strip --strip-unneeded "$library" "$root$program"
	gzip -9n "$root$page"
	chmod 644 "$library"
	install -Dm 644 LICENSE "$root/usr/share/doc/$package/copyright"
	cp -r README.md docs "$root/usr/share/doc/$package"
	mkdir "$root/DEBIAN"
	add_to_path "$root/DEBIAN" "$program" "$page.gz" "$major"
	dependencies=$(library_dependencies "$library" "$root$program")
	cat >"$root/DEBIAN/control" <<-END
		Package: $package
		Source: ontocache
		Version: $VERSION-1
		Architecture: $architecture
		Maintainer: The ontocache developers
		Installed-Size: $(du -sk "$root" | cut -f 1)
		Depends: postgresql-$major, $dependencies
		Section: database
		Priority: optional
		Description: cached ontology and SPARQL views for PostgreSQL $major
		 An RDF store in ordinary tables, with SPARQL 1.1, OWL class expressions
		 and a shared-memory cache that is never stale. The program ontocache
		 loads and queries it from a shell, and serves it over HTTP.
	END
	dpkg-deb --root-owner-group --build "$root" build >/dev/null
	echo "build/${package}_$VERSION-1_$architecture.deb"
}

mkdir -p build
"make_$1"
