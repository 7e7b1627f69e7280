"""Where SERVICE may connect, and what it makes of an endpoint that misbehaves."""

import gzip
import itertools
import json
import os
import signal
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from support.cluster import wait_until
from support.rdf import iri, literal
from support.remote import Answer, allow, remote_endpoint, solutions
from support.results import read_json
from support.sparql import failure, select

XSD = "http://www.w3.org/2001/XMLSchema#"
HEADING = b"HTTP/1.1 200 OK\r\nContent-Type: application/sparql-results+json\r\n"


def call(db, url, keyword="SERVICE"):
    return select(db, f"SELECT * {{ {keyword} <{url}> {{ ?s ?p ?o }} }}")


def refusal(db, url):
    """The error of a plain SERVICE, where a silent one must give one empty solution."""
    assert call(db, url, "SERVICE SILENT") == [{}]
    return failure(call, db, url)


def xml(results):
    return (
        '<?xml version="1.0"?><sparql xmlns="http://www.w3.org/2005/sparql-results#">'
        f'<head><variable name="o"/></head>{results}</sparql>'
    ).encode()


def xml_terms(*terms):
    rows = "".join(f'<result><binding name="o">{term}</binding></result>' for term in terms)
    return xml(f"<results>{rows}</results>")


def json_terms(*terms):
    return solutions(*({"o": term} for term in terms)).body


def test_none_is_listed_at_first(store, bystander):
    error = refusal(store, bystander.url)
    assert error.sqlstate == "0A000" and "onto.service_endpoints" in error.message_hint


def test_only_the_listed_url(store, bystander):
    allow(store, bystander.url)
    host = f"127.0.0.1:{bystander.server_port}"
    with remote_endpoint() as other:
        for url in [
            other.url,
            f"http://{host}/",
            f"http://{host}/sparql/",
            f"http://{host}/sparql2",
            f"http://{host}/SPARQL",
            f"http://{host}/sparql/../update",
            f"http://{host}/sparql?update=CLEAR%20ALL",
            f"http://user:secret@{host}/sparql",
            f"http://{host}@127.0.0.1:{other.server_port}/sparql",
            f"http://{host}\\u005C@127.0.0.1:{other.server_port}/sparql",
            f"http://{host}/sparql\\u0000",
            f"https://{host}/sparql",
            f"ftp://{host}/sparql",
        ]:
            assert refusal(store, url).sqlstate == "42501", url
    assert other.connections == 0


def test_urls_are_compared_once_parsed(store, remote):
    port = remote.server_port
    allow(store, f"HTTP://127.0.0.1:0{port}?g=é%2f")
    assert call(store, f"http://127.0.0.1:{port}/?g=%c3%a9%2F#part") == []
    assert remote.last_request.path == "/?g=%C3%A9%2F"


@pytest.mark.parametrize(
    "url", ["*", "file:///x", "http://", "http://u:p@127.0.0.1/", "http://127.0.0.1:65536/"]
)
def test_the_list_takes_only_http_urls(store, url):
    assert "not an http or https URL" in failure(allow, store, url).message_detail


def test_only_a_superuser_lists(cluster, store, remote, bystander):
    store.execute("SET ROLE onto_reader")
    assert call(store, remote.url) == []
    assert failure(allow, store, bystander.url).sqlstate == "42501"
    for name in "max_size", "ca_file":
        assert failure(store.execute, f"SET onto.service_{name} = 9").sqlstate == "42501"
    with cluster.connect(store.info.dbname) as fresh:
        # Until the library is loaded, anybody may set a name that the server does not know.
        fresh.execute(f"SET ROLE onto_reader; SET onto.service_endpoints = '{bystander.url}'")
        assert failure(call, fresh, bystander.url).sqlstate in {"0A000", "42501"}


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_no_redirect_elsewhere(store, remote, bystander, status):
    remote.always(Answer(b"", status, (("Location", bystander.url),)))
    assert refusal(store, remote.url).sqlstate == "HV000"


def test_redirects_among_listed_endpoints(store, remote):
    with remote_endpoint(lambda _: Answer(b"", 308, (("Location", remote.url),))) as moved:
        allow(store, remote.url, moved.url)
        assert call(store, moved.url) == [] and remote.queries == moved.queries != []
        remote.always(Answer(b"", 302, (("Location", "/sparql"),)))
        assert "more than 5 times" in refusal(store, moved.url).message_primary


def certificate(pem, name, *options):
    """Writes a new key and its certificate to that file."""
    request = ["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", f"/CN={name}"]
    output = ["-keyout", pem, "-out", pem]
    subprocess.run([*request, *options, *output], check=True, capture_output=True)
    return pem


def secure_endpoint(authority, address):
    """It is on 127.0.0.1, whichever address its certificate has."""
    options = ["-CA", authority, "-addext", f"subjectAltName=IP:{address}"]
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate(authority.with_name("leaf.pem"), "leaf", *options))
    return remote_endpoint(tls=context)


def trust(db, authority):
    """Copies the file to the data directory, where the server may read it."""
    (copy,) = db.execute("SELECT lo_from_bytea(0, %s)", [authority.read_bytes()]).fetchone()
    statement = "SELECT lo_export(%s, set_config('onto.service_ca_file', %s, false))"
    db.execute(statement, [copy, f"{db.info.dbname}.pem"])


def test_https(store, tmp_path):
    authority = certificate(tmp_path / "ours.pem", "ours")
    trust(store, authority)
    store.execute("SET onto.service_batch_size = 1")
    long = "x" * 1000000
    with secure_endpoint(authority, "127.0.0.1") as remote:
        allow(store, remote.url)
        remote.always(Answer(json_terms({"type": "literal", "value": long})))
        query = f"SELECT ?o {{ VALUES ?s {{ 1 '{long}' }} SERVICE {remote} {{ ?s ?p ?o }} }}"
        assert select(store, query) == [{"o": long}] * 2
    assert (len(remote.queries), remote.connections) == (2, 1)


def test_certificates_are_checked(store, tmp_path):
    authority = certificate(tmp_path / "ours.pem", "ours")
    with secure_endpoint(authority, "127.0.0.1") as remote:
        allow(store, remote.url)
        assert "certificate" in refusal(store, remote.url).message_detail
        store.execute("SET onto.service_ca_file = 'missing.pem'")
        assert "missing.pem" in refusal(store, remote.url).message_detail
        trust(store, certificate(tmp_path / "other.pem", "other"))
        assert "certificate" in refusal(store, remote.url).message_detail
    trust(store, authority)
    with secure_endpoint(authority, "127.0.0.2") as misnamed:
        allow(store, misnamed.url)
        assert "subject name" in refusal(store, misnamed.url).message_detail
    assert remote.queries == misnamed.queries == []


def test_the_environment_is_ignored_and_the_postmaster_is_not(new_cluster, monkeypatch, bystander):
    for name in "http_proxy", "ALL_PROXY":
        monkeypatch.setenv(name, bystander.url)
    for name in "no_proxy", "NO_PROXY":
        monkeypatch.delenv(name, raising=False)
    cluster = new_cluster()
    with cluster.connect() as db, ThreadPoolExecutor() as pool, remote_endpoint() as remote:
        db.execute("CREATE EXTENSION ontocache; SET onto.service_timeout = 0")
        allow(db, remote.url)
        assert call(db, remote.url) == []
        remote.respond = remote.stall
        waiting = pool.submit(call, db, remote.url)
        wait_until(lambda: len(remote.queries) == 2)
        postmaster = int((cluster.data / "postmaster.pid").read_text().split()[0])
        os.kill(postmaster, signal.SIGKILL)
        assert waiting.exception(60)

    # Only a new start frees the shared memory, once all that used it have gone.
    def has_started():
        (cluster.data / "postmaster.pid").unlink(missing_ok=True)
        with suppress(RuntimeError):
            cluster.start()
            return True

    wait_until(has_started)


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        (Answer(b"Query\0 too \xff hard" + b"x" * 999, 500), "500 The answer begins: Query  too ?"),
        (Answer(b"", 404), "status 404 The answer is empty"),
        (Answer(b"\n<!DOCTYPE html><title>Log in"), "an HTML page"),
        (Answer(b"<p>Log in<br>", 200, (("Content-Type", "text/html"),)), "an HTML page"),
        (Answer(b"s,p,o\r\n"), "neither JSON nor XML"),
        (Answer(b""), "The answer is empty"),
        (Answer(b'{"head": {}, "boolean": true}'), "is missing"),
        (Answer(xml("<boolean>true</boolean>")), "is missing"),
        (Answer(b"<rss/>"), "unexpected element <rss>"),
        (Answer(json_terms() + b" java.lang.Error"), "invalid JSON"),
        (Answer(json_terms({"type": "uri"})), "lacks its"),
        (Answer(json_terms({"type": "uri", "value": 1})), "expected a string"),
        (Answer(json_terms({"type": "thing", "value": ""})), 'unknown type "thing"'),
        (Answer(json_terms({"type": "triple", "value": {}})), "triple terms"),
        (Answer(xml_terms("<triple><subject/></triple>")), "triple terms"),
        (Answer(json_terms({"type": "uri", "value": "\ud83d"})), "surrogate"),
        (
            Answer(json_terms({"type": "uri", "value": "X"}).replace(b"X", b"\\\0")),
            "invalid escape",
        ),
        (Answer(json_terms({"type": "uri", "value": "X"}).replace(b"X", b"\xe9")), "UTF-8"),
        (Answer(xml_terms("<uri>X</uri>").replace(b"X", b"\xe9")), "UTF-8"),
        (Answer(b'{"head": ' + b"[" * 1000000), "stack depth"),
        (Answer(b"plain", 200, (("Content-Encoding", "gzip"),)), "cut short or damaged"),
        ([HEADING, b"Content-Length: 999\r\n\r\n", json_terms()], "cut short"),
        ([HEADING, b"Transfer-Encoding: chunked\r\n\r\n2\r\n{}\r\n"], "cut short"),
        ([], "could not reach"),
    ],
    ids=itertools.count(),
)
def test_bad_answers(store, remote, answer, complaint):
    remote.always(answer)
    error = refusal(store, remote.url)
    assert error.sqlstate.startswith("HV") and remote.url in error.message_primary
    assert complaint in f"{error.message_primary} {error.message_detail}"
    assert len(error.message_detail) < 600


@pytest.mark.parametrize(
    "document", [json_terms({"type": "uri", "value": "é\n"}), xml_terms("<uri>é&amp;</uri>")]
)
def test_every_truncation_is_noticed(store, remote, document):
    for end in range(1, len(document)):
        remote.always([HEADING, b"\r\n", document[:end]])
        assert "could not read" in failure(call, store, remote.url).message_primary


def test_entities_are_not_fetched(store, remote, bystander):
    doctype = f'<!DOCTYPE sparql SYSTEM "{bystander.url}" [<!ENTITY e SYSTEM "{bystander.url}">]>'
    document = xml_terms("<literal>&e;</literal>")
    remote.always(Answer(document.replace(b"<sparql", doctype.encode() + b"<sparql")))
    assert refusal(store, remote.url).sqlstate == "HV000"


@pytest.mark.parametrize(
    "document",
    [
        b"\xef\xbb\xbf"
        + json_terms(
            {"value": "x:é", "type": "uri", "more": [1.5, None, {"a": True}]},
            {"type": "literal", "value": ' "\\/\n😀 '},
            {"type": "literal", "value": "", "xml:lang": "en-GB"},
            {"type": "typed-literal", "value": "01", "datatype": XSD + "integer"},
        ),
        xml_terms(
            "<uri> x:é </uri>",
            '<literal> "\\/&#10;<![CDATA[😀]]> </literal>',
            '<literal xml:lang="en-GB"/>',
            f'<literal datatype="{XSD}integer">01</literal>',
        ),
    ],
)
def test_terms(store, remote, document):
    remote.always(Answer(gzip.compress(document), 200, (("Content-Encoding", "gzip"),)))
    query = f"SELECT ?o {{ SERVICE {remote} {{ ?s ?p ?o }} }}"
    table = read_json(store.execute("SELECT onto.sparql_text(%s)", [query]).fetchone()[0])
    assert [solution["o"] for solution in table.solutions] == [
        iri("x:é"),
        literal(' "\\/\n😀 '),
        literal("", lang="en-GB"),
        literal("01", XSD + "integer"),
    ]


def test_a_literal_may_hold_a_zero(store, remote):
    remote.always(Answer(json_terms({"type": "literal", "value": "a\0b"})))
    query = f"SELECT ?o {{ SERVICE {remote} {{ ?s ?p ?o }} }}"
    answer = json.loads(store.execute("SELECT onto.sparql_text(%s)", [query]).fetchone()[0])
    assert answer["results"]["bindings"][0]["o"]["value"] == "a\0b"


def test_the_size_limit(store, remote):
    store.execute("SET onto.service_max_size = '100kB'")
    fitting = json_terms().ljust(102400)
    remote.always(Answer(fitting))
    assert call(store, remote.url) == []
    for respond in [
        lambda _: Answer(fitting + b" "),
        lambda _: Answer(gzip.compress(fitting * 100), 200, (("Content-Encoding", "gzip"),)),
        lambda _: itertools.chain([HEADING, b"\r\n"], itertools.repeat(fitting)),
    ]:
        remote.respond = respond
        assert "onto.service_max_size" in refusal(store, remote.url).message_hint


def test_timeouts_and_cancels_leave_no_descriptor_open(store, remote):
    def descriptors():
        links = map(os.readlink, Path(f"/proc/{store.info.backend_pid}/fd").iterdir())
        return sum(not link.startswith("/") for link in links)

    call(store, remote.url)
    before = descriptors()
    remote.respond = remote.stall
    store.execute("SET onto.service_timeout = 20")
    assert "onto.service_timeout" in refusal(store, remote.url).message_hint
    store.execute("SET onto.service_timeout = 0")
    for keyword in "SERVICE", "SERVICE SILENT":
        with store.transaction(force_rollback=True):
            store.execute("SET LOCAL statement_timeout = 100")
            assert failure(call, store, remote.url, keyword).sqlstate == "57014"
    remote.respond = lambda query: store.cancel() or remote.stall(query)
    assert failure(call, store, remote.url, "SERVICE SILENT").sqlstate == "57014"
    assert descriptors() == before


def test_libcurl_is_loaded_only_when_needed(cluster, store, remote):
    with cluster.connect(store.info.dbname) as db:
        maps = "SELECT pg_read_file('/proc/self/maps')"
        assert call(db, remote.url, "SERVICE SILENT") == [{}]
        assert "libcurl" not in db.execute(maps).fetchone()[0]
        allow(db, remote.url)
        assert call(db, remote.url) == [] and "libcurl" in db.execute(maps).fetchone()[0]
