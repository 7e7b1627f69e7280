"""ontocache load, query, update and export."""

import gzip
import math
import os
import pty
import re
import signal
import subprocess
from contextlib import suppress

import pytest

from support.cache import scalar, update
from support.cluster import staged_programs, wait_until
from support.documents import collect_notices
from support.environment import CHECKOUT, scaled
from support.memory import MEGABYTE, is_sanitized, peak_bytes
from support.program import ENDLESS, SLOW, backends, command, numbers, output, run
from support.rdf import iri, literal, parse_graph, parse_nquads, stored_quads
from support.results import READERS

COMMANDS = ["load", "query", "update", "export", "serve"]
TRIPLE = "<urn:x:a> <urn:x:p> <urn:x:b> .\n"
RDFXML = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">
    <rdf:Description rdf:about="urn:x:xml"><p>é</p></rdf:Description></rdf:RDF>"""


def subjects(db):
    return sorted(quad[0].value for quad in stored_quads(db))


def start(db, *arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(command(db, *arguments), bufsize=0, **pipes)


def on_terminal(db, *arguments):
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(command(db, *arguments), stdin=theirs, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manuals_have_every_option(store, name):
    options = set(re.findall(r"--[a-z-]+", output(store, name, "--help")))
    assert "--dbname" in options
    page = (CHECKOUT / "src" / "cli" / "ontocache.1").read_text().replace("\\-", "-")
    docs = "".join((CHECKOUT / "docs" / f"{each}.md").read_text() for each in ("program", "http"))
    for manual in page, docs:
        assert options <= set(re.findall(r"--[a-z-]+", manual))


def test_version_and_list_of_commands(store):
    def say(argument):
        return subprocess.check_output([staged_programs() / "ontocache", argument], text=True)

    version = scalar(store, "SELECT extversion FROM pg_extension WHERE extname = 'ontocache'")
    assert say("--version") == f"ontocache {version}\n"
    assert re.findall(r"^  (\w+)", say("--help"), re.M) == COMMANDS


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["frobnicate"], 2, "unknown command"),
        (["query", "--colour"], 2, "--colour"),
        (["query", "ASK", "{}"], 2, "one request"),
        (["export", "file"], 2, "unexpected argument"),
        (["serve", "--listen", "7878"], 2, "must be like"),
        (["serve", "--pool-size", "0"], 2, "must be from 1"),
        (["serve", "--cors", "example.org"], 2, "must be like"),
        (["query", "-d", "no_such_database", "ASK {}"], 3, "does not exist"),
        (["query", "-d", "template1", "ASK {}"], 1, "CREATE EXTENSION"),
        (["serve", "-d", "template1", "-l", "127.0.0.1:0"], 1, "CREATE EXTENSION"),
        (["query", "SELECT *\n{ ?s ?p }"], 1, "line 2, column 9"),
        (["query", "-F", "turtle", "SELECT * {}"], 1, "not a format for a SELECT"),
        (["query", "-f", "absent.rq"], 1, "absent.rq"),
        (["update", "DROP GRAPH <urn:x:g>"], 1, "does not exist"),
        (["load", "absent.ttl"], 1, "absent.ttl"),
        (["load", "--on-error", "shrug"], 1, "shrug"),
        (["export", "-F", "csv"], 1, "cannot export"),
    ],
)
def test_exit_status(store, arguments, status, message):
    done = run(store, *arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_load_files_folders_and_input(store, tmp_path):
    (tmp_path / "data" / "deep").mkdir(parents=True)
    (tmp_path / "data" / "deep" / "a.nt.gz").write_bytes(gzip.compress(TRIPLE.encode()))
    (tmp_path / "data" / "b.OWL").write_text(RDFXML, encoding="utf-16")
    (tmp_path / "data" / "README").write_text("not RDF")
    (tmp_path / "data" / ".hidden.ttl").write_text("not RDF")
    (tmp_path / "data" / "circle").symlink_to(tmp_path / "data")
    (tmp_path / "it's é.ttl").write_text("<#me> <urn:x:p> 1 .")
    said = output(
        store, "load", "data", "-", "it's é.ttl", cwd=tmp_path, input="<urn:x:in> <urn:x:p> 1 ."
    )
    assert said == "4 quads added\n"
    relative = f"{tmp_path.as_uri()}/it's%20%C3%A9.ttl#me"
    assert subjects(store) == [relative, "urn:x:a", "urn:x:in", "urn:x:xml"]


def test_load_options(store):
    document = "<a> <urn:x:p> <urn:x:b> . <urn:x:a b> <urn:x:p> 1 ."
    options = ["--graph", ":g", "--base", "http://ex.org/"]
    assert "--on-error='skip'" in run(store, "load", *options, input=document).stderr
    done = run(store, "load", *options, "-q", "--on-error=skip", input=document)
    assert (done.returncode, done.stdout) == (0, "") and "skipped 1" in done.stderr
    expected = ("http://ex.org/a", "urn:x:p", "urn:x:b", "urn:x:g")
    assert stored_quads(store) == [tuple(map(iri, expected))]


def test_a_bad_file_undoes_the_others(store, tmp_path):
    (tmp_path / "a.nt").write_text(TRIPLE)
    (tmp_path / "b.ttl").write_text(TRIPLE + "<urn:x:a> oops .")
    done = run(store, "load", tmp_path)
    assert done.returncode == 1 and re.search(r"b\.ttl: .* line 2", done.stderr)
    assert subjects(store) == []


def test_a_fault_is_reported_before_the_input_ends(store):
    with start(store, "load") as loader:
        with pytest.raises(BrokenPipeError):
            loader.stdin.write(b"oops .\n")
            while True:
                loader.stdin.write(TRIPLE.encode() * 1000)
        assert loader.wait() == 1 and b"line 1" in loader.stderr.read()


def test_a_writer_needs_no_right_to_files(store):
    store.execute("CREATE ROLE clerk LOGIN IN ROLE onto_reader")
    as_clerk = ["-d", f"dbname={store.info.dbname} user=clerk"]
    try:
        assert "permission denied" in run(store, "load", *as_clerk, input=TRIPLE).stderr
        store.execute("GRANT onto_writer TO clerk")
        assert output(store, "load", *as_clerk, input=TRIPLE) == "1 quad added\n"
    finally:
        store.execute("DROP ROLE clerk")


def test_a_driver_streams_a_document(store):
    notices = collect_notices(store)
    with store.cursor().copy("CALL onto.load_stdin(graph => ':g')") as copy:
        copy.write(gzip.compress(TRIPLE.encode()))
    assert notices == [("INFO", "1 quad added", None)]
    assert stored_quads(store)[0][3] == iri("urn:x:g")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_load_loads_nothing(store, stop):
    with start(store, "load") as loader:
        for number in range(20000):
            loader.stdin.write(f"<urn:x:s{number}> <urn:x:p> 1 .\n".encode())
        loader.send_signal(stop)
        loader.stdin.close()
        assert loader.wait() == (-stop if stop == signal.SIGKILL else 128 + stop)
    wait_until(lambda: not backends(store, ""))
    assert subjects(store) == []


@pytest.mark.parametrize("query", [SLOW, ENDLESS], ids=["silent", "blocked on output"])
def test_an_interrupt_cancels_in_the_server(store, query):
    with start(store, "query", query) as asker:
        wait_until(lambda: backends(store))
        asker.send_signal(signal.SIGINT)
        assert asker.wait() == 130
    wait_until(lambda: not backends(store, ""))


def test_a_full_disk_is_an_error(store):
    with open("/dev/full", "w") as full:
        done = subprocess.run(command(store, "query", ENDLESS), stdout=full, check=False)
    assert done.returncode == 1


@pytest.mark.parametrize("name", ["json", "xml", "csv", "tsv"])
def test_result_formats(store, name):
    table = READERS[name](output(store, "query", "-F", name, 'SELECT ("é" AS ?x) {}'))
    assert table.solutions == [{"x": literal("é")}]


def test_formats_in_a_pipe(store, tmp_path):
    request = "INSERT DATA { :a a :C . :C rdfs:subClassOf :D . GRAPH :g { :b a :D } }"
    assert output(store, "update", input=request) == "3 quads added or removed\n"
    (tmp_path / "q.rq").write_text("SELECT ?x { ?x a :D }")
    query = ["query", "-f", tmp_path / "q.rq"]
    assert output(store, *query) == "?x\n"
    assert output(store, *query, "--inference") == "?x\n<urn:x:a>\n"
    assert output(store, *query, "--union-default-graph") == "?x\n<urn:x:b>\n"
    assert output(store, "query", "ASK { :a a :C }") == "true\n"
    assert output(store, "query", "ASK { :a a :D }") == "false\n"
    assert output(store, "query", "CONSTRUCT { :a :p :b } {}") == TRIPLE


def test_a_terminal_gets_a_table(store):
    query = r"""SELECT * {
        VALUES (?s ?o) { (:a "日本") (<urn:y> UNDEF) (UNDEF "\u001B\u009B"^^:t) } }"""
    assert on_terminal(store, "query", query).splitlines() == [
        " ?s      | ?o",
        "---------+----------------",
        ' :a      | "日本"',
        " <urn:y> | ",
        '         | "\\u001B??"^^:t',
        "(3 rows)",
    ]


def test_a_terminal_gets_a_progress_bar(store, tmp_path):
    (tmp_path / "a.nt").write_text(TRIPLE * 10000)
    shown = on_terminal(store, "load", tmp_path)
    assert re.search(r"\[#+ +\] +20% of 0.3 MB.*\[#+\] 100%.*1 quad added\n$", shown)


def test_export(store):
    update(store, 'INSERT DATA { :a :p "x\\ny" . GRAPH :g { :a :p :b } }')
    assert parse_nquads(output(store, "export")) == set(stored_quads(store))
    turtle = output(store, "export", "-F", "turtle", "-g", ":g").encode()
    assert parse_graph(turtle, "turtle", "") == {tuple(iri(f"urn:x:{each}") for each in "apb")}


@pytest.mark.parametrize("name", ["tsv", "rdfxml"])
def test_results_stream_in_little_memory(store, name):
    """With ONTO_TEST_SCALE=40 they pass 2 GB."""
    names = " ".join(f":n{number}" for number in range(math.isqrt(scaled(200_000))))
    pattern = f"VALUES ?s {{ {names} }} VALUES ?p {{ {names} }} VALUES ?o {{ '{'x' * 500}' }}"
    head = "SELECT *" if name == "tsv" else "CONSTRUCT { ?s ?p ?o }"
    store.execute(f"ALTER DATABASE {store.info.dbname} SET onto.cache = off")
    with start(store, "query", "-F", name, f"{head} {{ {pattern} }}") as asker:

        def peaks_after(size):
            while size > 0:
                piece = asker.stdout.read(MEGABYTE)
                assert piece
                size -= len(piece)
            return [peak_bytes(pid) for pid in (asker.pid, *backends(store))]

        early, late = peaks_after(4 * MEGABYTE), peaks_after(scaled(60) * MEGABYTE)
        asker.stdout.close()
        assert (asker.wait(), asker.stderr.read()) == (128 + signal.SIGPIPE, b"")
    store.execute(f"ALTER DATABASE {store.info.dbname} RESET ALL")
    assert late[0] - early[0] < 8 * MEGABYTE
    assert late[1] - early[1] < 24 * MEGABYTE or is_sanitized(store)


def test_input_streams_in_little_memory(store):
    """With ONTO_TEST_SCALE=40 it passes 2 GB."""
    megabyte = (TRIPLE + "#" * (1023 - len(TRIPLE)) + "\n").encode() * 1024
    with start(store, "load") as loader:
        for _ in range(scaled(60)):
            loader.stdin.write(megabyte)
        assert peak_bytes(loader.pid) < 24 * MEGABYTE
        assert loader.communicate(b"<urn:x:last> <urn:x:p> 1 .")[0] == b"2 quads added\n"


def test_a_large_export_is_whole(store):
    pattern = f"{numbers('a', 200)} {numbers('b', 100)} BIND(IRI(CONCAT('urn:x:', STR(?a))) AS ?s)"
    update(store, f"INSERT {{ ?s :p ?b }} WHERE {{ {pattern} }}")
    lines = [line for (line,) in store.execute("SELECT onto.export()")]
    exported = output(store, "export")
    assert len(exported) > MEGABYTE and exported.splitlines() == lines
