"""The endpoint's connections to the database, through hang-ups, restarts and signals."""

import os
import socket

import pytest

from support.cache import scalar
from support.cluster import wait_until
from support.environment import scaled
from support.memory import MEGABYTE, peak_bytes
from support.pooler import pooling
from support.program import ENDLESS, SLOW, TURTLE, backends, output, read_status, run, serving
from support.rdf import stored_quads


@pytest.mark.parametrize("query", [SLOW, ENDLESS], ids=["waiting", "reading"])
def test_a_hang_up_cancels_the_query(serve, store, query):
    endpoint = serve()
    with endpoint.start_query(query) as client:
        assert query == SLOW or read_status(client) == 200
        wait_until(lambda: backends(store))
        working = backends(store)
    wait_until(lambda: backends(store, "idle") == working)
    assert endpoint.query("ASK {}").answer()


def test_half_an_upload_changes_nothing(serve, store):
    endpoint = serve("--allow-updates")
    head = "PUT /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/turtle\r\n"
    with endpoint.send(f"{head}Content-Length: 99\r\n\r\n<urn:a> <urn:p> 1 .".encode()) as client:
        client.shutdown(socket.SHUT_WR)
        assert client.recv(1) == b""
    assert stored_quads(store) == []


def test_one_connection_serves_all_and_leaks_nothing(serve, store):
    endpoint = serve("--allow-updates")

    def round_of_requests():
        assert endpoint.query("DESCRIBE :a", {"Accept-Encoding": "gzip"}).status == 200
        assert endpoint.query("oops").status == 400
        assert endpoint.request("PUT", "/store?default", "oops", TURTLE).status == 400
        assert endpoint.request("PUT", "/store?default", "<a> <b> 1 .", TURTLE).status == 204
        endpoint.send(b"GET /" + b"x" * 20000 + b" HTTP/1.1\r\nHost").close()

    def usage():
        pid = endpoint.process.pid
        wait_until(lambda: len(os.listdir(f"/proc/{pid}/task")) == 2)
        return backends(store, "idle$"), peak_bytes(pid)

    round_of_requests()
    connections, memory = usage()
    for _ in range(scaled(200)):
        round_of_requests()
    assert usage()[0] == connections and len(connections) == 1
    assert usage()[1] - memory < 3 * MEGABYTE
    wait_until(lambda: len(os.listdir(f"/proc/{endpoint.process.pid}/fd")) < 10)


def test_sigterm(serve, store, cluster):
    endpoint = serve()
    with cluster.connect(store.info.dbname) as locker, endpoint.start_query(SLOW) as slow:
        wait_until(lambda: backends(store))
        locker.execute("BEGIN; LOCK onto.prefixes")
        with endpoint.start_query("ASK { :a :b :c }") as brief, endpoint.send():
            wait_until(lambda: len(backends(store)) == 2)
            endpoint.process.terminate()
            locker.execute("ROLLBACK")
            assert (read_status(brief), read_status(slow)) == (200, 503)
            assert endpoint.process.wait() == 0
    wait_until(lambda: not backends(store, ""))


def test_an_address_in_use(serve, store):
    done = run(store, "serve", "--listen", "{}:{}".format(*serve().address))
    assert done.returncode == 1 and "could not listen" in done.stderr


def test_behind_a_pooler(cluster, store):
    with pooling(cluster, store) as pool, serving(store, "--allow-updates", "-d", pool) as endpoint:
        document = "".join(f"<urn:x:a> <urn:x:p> {number} .\n" for number in range(30000))
        assert run(store, "load", "-d", pool, input="oops .\n" + document).returncode == 1
        assert output(store, "load", "-d", pool, input=document) == "30000 quads added\n"
        for number in range(3):
            path = f"/store?graph=urn:x:g{number}"
            assert endpoint.request("PUT", path, "oops", TURTLE).status == 400
            assert endpoint.request("PUT", path, "[] <b> 1 .", TURTLE).status == 201
            query = "SELECT ?o { ?s ?p ?o }"
            assert len(endpoint.query(query, union_default_graph="on").answer()) == 30001 + number
            assert len(endpoint.query(query).answer()) == 30000
        with endpoint.start_query(SLOW):
            wait_until(lambda: backends(store))
        wait_until(lambda: not backends(store))


def test_restarts_and_standbys(new_cluster):
    primary = new_cluster()
    with primary.connect() as db:
        db.execute("CREATE EXTENSION ontocache")
        standby = new_cluster(standby_of=primary)
        options = ["--allow-updates", "--standby", f"host={standby.home}"]
        with serving(db, *options) as endpoint, standby.connect() as replica:

            def ask(number):
                """The answer, and whether the standby gave it."""
                asked = "SELECT hits + misses FROM onto.cache_stats WHERE kind = 'query'"
                before = scalar(replica, asked)
                answer = endpoint.query(f"ASK {{ <urn:a> <urn:p> {number} }}").answer()
                return answer, scalar(replica, asked) > before

            assert ask(1) == (False, True)
            replica.execute("SELECT pg_wal_replay_pause()")
            wait_until(
                lambda: scalar(replica, "SELECT pg_get_wal_replay_pause_state()") == "paused"
            )
            assert endpoint.update("INSERT DATA { <urn:a> <urn:p> 1 }").status == 204
            assert ask(1) == (True, False)
            replica.execute("SELECT pg_wal_replay_resume()")
            db.execute("CHECKPOINT")
            wait_until(lambda: ask(1) == (True, True))

            standby.stop()
            tag = endpoint.query("ASK { ?s ?p 1 }").headers["ETag"]
            primary.restart()
            assert endpoint.update("INSERT DATA { <urn:a> <urn:p> 2 }").status == 204
            primary.stop("immediate")
            assert endpoint.query("ASK {}").status == 503
            primary.start()
            assert endpoint.query("ASK { ?s ?p 1 }", {"If-None-Match": tag}).status == 304
