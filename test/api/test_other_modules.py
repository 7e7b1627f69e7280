"""Beside a module that has its own copy of a library, as pg_roaringbitmap has of CRoaring."""

import os
import re
import subprocess
from pathlib import Path

import psycopg
import pytest

from support.cluster import server_directory
from support.memory import is_sanitized

RIVAL = """
#include "postgres.h"
#include "fmgr.h"

PG_MODULE_MAGIC;

#define POISON(name) void name(void) { elog(ERROR, "the rival's %%s", #name); }
%s

PG_FUNCTION_INFO_V1(call_roaring);
Datum call_roaring(PG_FUNCTION_ARGS) { roaring_bitmap_copy(); PG_RETURN_VOID(); }

PG_FUNCTION_INFO_V1(call_xxhash);
Datum call_xxhash(PG_FUNCTION_ARGS) { XXH3_64bits(); PG_RETURN_VOID(); }
"""

FAMILY = """
PREFIX : <urn:family:>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
INSERT DATA {
    :Mother rdfs:subClassOf :Person .
    :ann a :Mother ; :hasChild :bob .
    :bob a :Person .
}
"""


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def shared_library(name):
    path = Path(output("gcc", f"-print-file-name=lib{name}.so"))
    if not path.is_absolute():
        pytest.skip(f"the compiler knows of no lib{name}.so")
    return path


def compile_library(path, source):
    headers = output(os.environ.get("PG_CONFIG", "pg_config"), "--includedir-server")
    command = ["gcc", "-shared", "-fPIC", "-D_GNU_SOURCE", f"-I{headers}", "-o", path, "-xc", "-"]
    subprocess.run(command, input=source, text=True, check=True)
    path.chmod(0o755)
    return path


@pytest.fixture(scope="module")
def rival():
    """A module in which every function of both libraries, internal ones too, raises an error."""
    libraries = [shared_library("roaring"), shared_library("xxhash")]
    names = re.findall(r" T (\w+)", output("nm", "-D", "--defined-only", *libraries))
    poisons = "\n".join(f"POISON({name})" for name in names)
    return compile_library(server_directory("rival-") / "rival.so", RIVAL % poisons)


@pytest.mark.parametrize("order", ["{rival}, ontocache", "{rival}", "ontocache, {rival}"])
def test_each_module_calls_its_own_libraries(db, new_cluster, rival, order):
    if is_sanitized(db) and order.startswith("{rival}"):
        pytest.skip("AddressSanitizer refuses RTLD_DEEPBIND")
    cluster = new_cluster({"shared_preload_libraries": order.format(rival=rival)})
    with cluster.database() as connection:
        connection.execute("SELECT onto.update(%s)", [FAMILY])
        ask = "SELECT array_agg(i::text ORDER BY i::text) FROM onto.instances(%s) i"
        for expression, names in 2 * [
            ("Person", ["ann", "bob"]),
            ("Person and hasChild some Person", ["ann"]),
            ("Person and not Mother", ["bob"]),
        ]:
            found = connection.execute(ask, [expression]).fetchone()[0]
            assert found == [f"urn:family:{name}" for name in names]

        # Where LZ4 brings xxHash into the server, no module gets its own.
        calls = {"call_roaring": "roaring_bitmap_copy", "call_xxhash": "XXH3"}
        bindir = output(os.environ.get("PG_CONFIG", "pg_config"), "--bindir")
        if "libxxhash" in output("ldd", f"{bindir}/postgres"):
            del calls["call_xxhash"]
        for function, called in calls.items():
            connection.execute(f"CREATE FUNCTION {function}() RETURNS void LANGUAGE c AS '{rival}'")
            with pytest.raises(psycopg.InternalError, match=f"the rival's {called}"):
                connection.execute(f"SELECT {function}()")


def test_a_broken_croaring_is_named_and_the_session_goes_on(new_cluster, monkeypatch):
    soname = re.search(r"SONAME\s+(\S+)", output("objdump", "-p", shared_library("roaring")))[1]
    impostor = server_directory("libraries-") / soname
    monkeypatch.setenv("LD_LIBRARY_PATH", str(impostor.parent), prepend=":")
    cluster = new_cluster()

    def refusal(connection):
        with pytest.raises(psycopg.errors.UndefinedFile) as caught:
            connection.execute("LOAD 'ontocache'")
        assert soname in caught.value.diag.message_primary
        return caught.value.diag.message_detail

    with cluster.connect() as connection:
        compile_library(impostor, "")
        assert "roaring_bitmap_" in refusal(connection)
        impostor.write_text("not a library")
        assert str(impostor) in refusal(connection)
        impostor.unlink()
        connection.execute("CREATE EXTENSION ontocache")
        assert connection.execute("SELECT count(*) FROM onto.instances('Thing')").fetchone() == (0,)
