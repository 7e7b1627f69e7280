"""What the endpoint refuses: writes, other sites, false logins, and too much."""

import http.client
import ssl
import subprocess
from contextlib import ExitStack

import pytest

from support.cache import update
from support.cluster import wait_until
from support.program import ENDLESS, FORM, SLOW, TURTLE, backends, basic, read_status
from support.rdf import stored_quads

INSERT = "INSERT DATA { :a :p 1 }"
TRIPLE = "<urn:x:a> <urn:x:p> 1 ."
ELSEWHERE = {"Origin": "https://app.example"}


def test_read_only_by_default(serve, store):
    endpoint = serve()
    update(store, INSERT)
    replies = [endpoint.update("CLEAR ALL")]
    replies += [
        endpoint.request(m, "/store?default", "", TURTLE) for m in ("PUT", "POST", "DELETE")
    ]
    assert all(each.status == 403 and "--allow-updates" in each.text for each in replies)
    assert endpoint.query("CLEAR ALL").status == 400
    assert len(stored_quads(store)) == 1


def test_no_request_reads_a_file_of_the_server(endpoint, store, server_file):
    path = server_file("secret.ttl", TRIPLE)
    assert endpoint.update(f"{INSERT}; LOAD <file://{path}>").status == 403
    assert endpoint.update(f"LOAD SILENT <file://{path}>").status == 204
    assert stored_quads(store) == []


def test_other_sites_are_kept_out(endpoint, store):
    for origin in "https://app.example", "null", endpoint.url + "0":
        refused = endpoint.update(INSERT, {"Origin": origin})
        assert refused.status == 403 and "Access-Control-Allow-Origin" not in refused.headers
    rebound = {"Host": "app.example", "Origin": "http://app.example"}
    assert endpoint.update(INSERT, rebound).status == 403
    assert endpoint.query("ASK {}", {"Host": "localhost.app.example"}).status == 403
    assert endpoint.query("ASK {}", {"Host": "localhost/>"}).status == 400
    assert stored_quads(store) == []
    assert endpoint.query("ASK {}", {"Host": "localhost:1"}).answer()
    assert endpoint.update(INSERT, {"Origin": endpoint.url}).status == 204


def test_cors(serve):
    endpoint = serve("--allow-updates", "--cors", "*", "--cors", "https://app.example/")
    asks = {"Access-Control-Request-Method": "PUT", "Access-Control-Request-Headers": "x-a"}
    preflight = endpoint.request("OPTIONS", "/store", headers=ELSEWHERE | asks)
    assert preflight.status == 204 and "PUT" in preflight.headers["Access-Control-Allow-Methods"]
    assert preflight.headers["Access-Control-Allow-Headers"] == "x-a"
    for reply in preflight, endpoint.update(INSERT, ELSEWHERE), endpoint.query("oops", ELSEWHERE):
        assert reply.headers["Access-Control-Allow-Origin"] == "https://app.example"
    anyone = {"Origin": "https://other.example"}
    read = endpoint.query("ASK { :a :p 1 }", anyone)
    assert read.answer() and read.headers["Access-Control-Allow-Origin"] == "*"
    assert "Access-Control-Allow-Credentials" not in read.headers
    assert endpoint.update(INSERT, anyone).status == 403


@pytest.fixture(scope="module")
def roles(cluster, module_db):
    """All but "trusted" must give their password, which is their name backwards."""
    members = {
        "ann": "onto_writer",
        "bo": "onto_reader",
        "trusted": "onto_writer",
        "cy": "pg_monitor",
    }
    for name, group in members.items():
        module_db.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{name[::-1]}' IN ROLE {group}")
    with cluster.asking_passwords("ann", "bo", "cy"):
        yield {name: basic(name, name[::-1]) for name in members}
    module_db.execute(f"DROP ROLE {', '.join(members)}")


def test_the_roles_grants_decide(serve, store, roles):
    endpoint = serve("--allow-updates", "--pool-size", "1")
    for _ in range(2):
        assert endpoint.update(INSERT, roles["ann"]).status == 204
        assert endpoint.update(INSERT, roles["bo"]).status == 403
        assert endpoint.request("PUT", "/store?default", "", TURTLE | roles["bo"]).status == 403
        assert endpoint.query("ASK { :a :p 1 }", roles["bo"]).answer()
        assert endpoint.query("ASK { :a :p 1 }", roles["cy"]).status == 403
        assert endpoint.update("CLEAR ALL").status == 204


def test_a_tag_is_no_key(endpoint, store, roles):
    first = endpoint.query("ASK {}", roles["bo"])
    assert first.headers["Cache-Control"] == "private, no-cache"
    known = {"If-None-Match": first.headers["ETag"]}
    assert endpoint.query("ASK {}", known | roles["bo"]).status == 304
    assert endpoint.query("ASK {}", known | roles["ann"]).status == 200
    store.execute("REVOKE onto_reader FROM bo")
    assert endpoint.query("ASK {}", known | roles["bo"]).status == 403
    store.execute("GRANT onto_reader TO bo")


def test_false_logins(serve, roles):
    endpoint = serve("--require-login", PGPASSWORD="nna")
    assert endpoint.query("ASK {}", roles["ann"]).answer()
    for login in [
        {},
        basic("ann", "wrong"),
        basic("ann", "nn"),
        basic("ann", "nnanna"),
        basic("ann", ""),
        basic("", "nna"),
        basic("nobody", "x"),
        basic("postgres", "unchecked"),
        roles["trusted"],
        {"Authorization": "Bearer x"},
    ]:
        reply = endpoint.query("ASK {}", login)
        assert reply.status == 401 and reply.headers["WWW-Authenticate"].startswith("Basic"), login


def test_a_false_login_is_refused_before_its_upload(endpoint):
    headers = basic("postgres", "unchecked") | {
        "Host": "localhost",
        "Content-Length": 10**9,
        "Expect": "100-continue",
    }
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    with endpoint.send(f"PUT /store?default HTTP/1.1\r\n{head}\r\n".encode()) as client:
        assert read_status(client) == 401


def test_a_stranger_is_asked_to_log_in(serve, store, roles):
    endpoint = serve("-d", f"dbname={store.info.dbname} user=cy password=yc")
    assert endpoint.query("ASK {}").status == 401
    assert endpoint.query("ASK {}", roles["bo"]).answer()


def test_tls(serve, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    endpoint = serve("--tls-cert", certificate, "--tls-key", key)
    context = ssl.create_default_context(cafile=certificate)
    endpoint.connect = lambda: http.client.HTTPSConnection(*endpoint.address, context=context)
    assert endpoint.url.startswith("https:")
    assert endpoint.query("SELECT (<> AS ?x) {}").answer() == [endpoint.url + "/sparql"]


def test_limits_of_size(serve, store):
    endpoint = serve("--allow-updates", "--max-request", "1kB", "--max-upload", "2kB")
    query = "query=ASK{}#".ljust(1024, "x")
    assert endpoint.request("POST", "/sparql", query, FORM).answer()
    assert endpoint.request("POST", "/sparql", query + "x", FORM).status == 413
    assert endpoint.request("POST", "/sparql", [query.encode(), b"x"], FORM).status == 413
    pieces = [TRIPLE.ljust(2048).encode(), b" "]
    assert endpoint.request("PUT", "/store?default", pieces, TURTLE).status == 413
    announced = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n"
    with endpoint.send(announced) as client:
        assert read_status(client) == 413
    assert stored_quads(store) == []
    assert endpoint.request("PUT", "/store?default", pieces[0], TURTLE).status == 204


def test_the_limit_of_time(serve, store):
    endpoint = serve("--timeout", "0.3")
    half = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\nque"
    with endpoint.send(half) as stalled, endpoint.start_query(ENDLESS):
        reply = endpoint.query(SLOW)
        assert reply.status == 504 and "0.3 s" in reply.text
        assert stalled.recv(1) == b""
        wait_until(lambda: not backends(store))


def test_the_limit_of_connections(serve):
    endpoint = serve("--max-connections", "2")
    with endpoint.send(), endpoint.send():
        reply = endpoint.query("ASK {}")
        assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
    wait_until(lambda: endpoint.query("ASK {}").status == 200)


def test_a_busy_pool_refuses(serve, store):
    endpoint = serve("--pool-size", "1")
    with endpoint.start_query(SLOW):
        wait_until(lambda: backends(store))
        assert endpoint.query("ASK {}").status == 503
    wait_until(lambda: endpoint.query("ASK {}").status == 200)


def test_slow_readers_leave_room_for_others(serve):
    endpoint = serve("--pool-size", "4")
    with ExitStack() as stack:
        statuses = [
            read_status(stack.enter_context(endpoint.start_query(ENDLESS))) for _ in range(4)
        ]
        assert statuses == [200, 200, 200, 503]
        assert endpoint.query("ASK {}").answer()
