"""Documents in gzip, bzip2, xz and Zstandard, and archives of them."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile
from pathlib import Path

import pytest
import zstandard

from support.documents import collect_notices, load, load_error, read
from support.rdf import OWL, RDF, iri, stored_quads

COMPRESSORS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "Zstandard": zstandard.ZstdCompressor(write_checksum=True).compress,
}
MEGABYTE = 1 << 20


def statement(name):
    return f"<urn:x:{name}> <urn:x:p> <urn:x:o> .\n".encode()


def subjects(quads):
    return sorted(quad[0].value.removeprefix("urn:x:") for quad in quads)


def varied(count):
    """Names that compress badly, so that the data fills many buffers."""
    dice = random.Random(count)
    return sorted(f"{dice.getrandbits(128):x}" for _ in range(count))


class Unseekable(io.RawIOBase):
    """Makes zipfile put sizes after the data, as it must in a pipe."""

    def __init__(self, target):
        self.write = target.write


def zipped(members, method=zipfile.ZIP_DEFLATED, piped=False):
    buffer = io.BytesIO()
    with zipfile.ZipFile(Unseekable(buffer) if piped else buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(members, mode="w", dialect=tarfile.PAX_FORMAT):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode, format=dialect) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            entry.type = tarfile.DIRTYPE if name.endswith("/") else tarfile.REGTYPE
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


ARCHIVERS = {
    "zip": zipped,
    "zip-piped": lambda members: zipped(members, piped=True),
    "zip-stored": lambda members: zipped(members, zipfile.ZIP_STORED),
    "zip-stored-piped": lambda members: zipped(members, zipfile.ZIP_STORED, piped=True),
    "zip-bzip2": lambda members: zipped(members, zipfile.ZIP_BZIP2),
    "zip-lzma": lambda members: zipped(members, zipfile.ZIP_LZMA),
    "tar": tarred,
    "tar-gnu": lambda members: tarred(members, dialect=tarfile.GNU_FORMAT),
    "tar.gz": lambda members: tarred(members, "w:gz"),
    "tar.xz": lambda members: tarred(members, "w:xz"),
}


@pytest.mark.parametrize("name", COMPRESSORS)
def test_whole_and_in_parts(module_db, name):
    compress, names = COMPRESSORS[name], varied(5000)
    text = b"".join(map(statement, names))
    parts = b"".join(compress(text[at : at + 50_001]) for at in range(0, len(text), 50_001))
    for content in compress(text), parts, compress(b"") + parts + bytes(8):
        assert subjects(read(module_db, content)) == names
    assert subjects(read(module_db, compress(statement("é").decode().encode("utf-16")))) == ["é"]


def test_zstandard_with_no_checksum_after_a_skippable_frame(module_db):
    text = statement("a") + b" " * MEGABYTE + statement("b")
    content = b"\x50\x2a\x4d\x18\x02\0\0\0hi" + zstandard.compress(text)
    assert subjects(read(module_db, content)) == ["a", "b"]


@pytest.mark.parametrize("name", COMPRESSORS)
@pytest.mark.parametrize("on_error", ["stop", "skip"])
def test_damage_is_an_error(module_db, name, on_error):
    whole = COMPRESSORS[name](b"".join(map(statement, varied(50))))
    cuts = [whole[:length] for length in (*range(8, len(whole), 97), len(whole) - 1)]
    flipped = whole[:-3] + bytes([whole[-3] ^ 0x55]) + whole[-2:]
    for content in *cuts, flipped, whole + statement("after"):
        message = load_error(module_db, content, on_error=on_error).message_primary
        assert message.startswith(f"could not decompress {name} data")


@pytest.mark.parametrize("name", ["bzip2", "Zstandard"])
def test_amplification_is_limited(module_db, name):
    blank_lines = COMPRESSORS[name]((b" " * 1023 + b"\n") * 16 * 1024)
    assert subjects(read(module_db, blank_lines * 2 + COMPRESSORS[name](statement("a")))) == ["a"]
    assert load_error(module_db, blank_lines * 500).sqlstate == "54000"


def test_amplification_counts_every_layer_and_member(module_db):
    layered = gzip.compress(b"\n" * 16 * MEGABYTE) * 100
    assert load_error(module_db, zipped({"a.nt.gz": layered})).sqlstate == "54000"
    picture = tarred({"a.png": bytes(70 * MEGABYTE), "b.nt": statement("b")})
    assert load_error(module_db, zstandard.compress(picture)).sqlstate == "54000"


def test_window_is_limited(module_db):
    # A frame's header, whose window descriptor says 2^(10 + 20) bytes.
    error = load_error(module_db, b"\x28\xb5\x2f\xfd\x00" + bytes([20 << 3]) + bytes(9))
    assert error.sqlstate == "54000" and "256 MB" in error.message_primary


@pytest.mark.parametrize("kind", ARCHIVERS)
def test_archive_gives_its_documents(db, kind):
    names = varied(3000)
    rdfxml = f'<rdf:RDF xmlns:rdf="{RDF}"><rdf:Bag rdf:about="urn:x:xml"/></rdf:RDF>'
    members = {
        "README.txt": b"Prefixes are listed below: none.",
        "data/": b"",
        "data/größe 日本.nt": b"".join(map(statement, names)),
        "./data/b.TTL.bz2": bz2.compress(statement("b")),
        "data/c.xml": rdfxml.encode("utf-16"),
        "data/d": statement("d"),
        "data/empty.nt": b"",
        "logo.png": random.Random(1).randbytes(100_000),
        "catalog-v001.xml": b'<?xml version="1.0"?><catalog/>',
        "__MACOSX/data/._b.ttl": b"\0\5\x16\7",
    }
    notices = collect_notices(db)
    assert load(db, ARCHIVERS[kind](members)) == len(names) + 3
    assert subjects(stored_quads(db)) == sorted([*names, "b", "xml", "d"])
    assert notices[-1][1].endswith(": README.txt, logo.png, catalog-v001.xml")


@pytest.mark.parametrize(
    "other",
    [b"\1\0\0\0\xff\xff\xff\xff", b"\xff\xfe\0\xdc", b'<?xml version="1.0" encoding="x"?><a/>'],
    ids=["as-utf-32", "as-utf-16", "unknown-encoding"],
)
def test_another_file_need_not_be_text(module_db, other):
    assert subjects(read(module_db, zipped({"index": other, "a.nt": statement("a")}))) == ["a"]


def test_members_have_their_own_blank_nodes_and_base(db, server_file):
    document = b"_:x <urn:x:p> <../other.ttl> ."
    path = Path(server_file("a.zip", zipped({"in/a b.ttl": document, "in/é.ttl": document})))
    assert db.execute("SELECT onto.load_file(%s)", [str(path)]).fetchone() == (2,)
    assert {quad[2] for quad in stored_quads(db)} == {iri(f"{path.as_uri()}/other.ttl")}


def test_imports_among_members_are_not_missing(db):
    notices = collect_notices(db)
    members = {
        "a.ttl": f"<urn:a> <{OWL}imports> <urn:b>, <urn:c/1>, <urn:far> .",
        "b.ttl": f"<urn:b> a <{OWL}Ontology> . <urn:c> <{OWL}versionIRI> <urn:c/1> .",
    }
    load(db, zipped(members))
    assert notices == [("NOTICE", "owl:imports not loaded: <urn:far>", None)]


def test_an_error_names_the_member(module_db):
    error = load_error(module_db, zipped({"a.nt": statement("a"), "é.ttl": "\n<urn:x:a> oops ."}))
    assert "line 2" in error.message_primary
    assert error.context == 'member "é.ttl" of the archive'


@pytest.mark.parametrize("kind", ["zip", "zip-piped", "zip-stored", "tar.gz"])
def test_damaged_archive(module_db, kind):
    whole = ARCHIVERS[kind]({f"{name}.nt": statement(name) * 3 for name in varied(3)})
    end = whole.find(b"PK\1\2") if "zip" in kind else len(whole) - 1
    for length in *range(4, end, 13), end:
        assert load_error(module_db, whole[:length], on_error="skip").sqlstate == "22P03"


@pytest.mark.parametrize("kind", ["zip", "zip-piped"])
@pytest.mark.parametrize("name", ["b.nt", "c.nt"])
def test_a_zip_member_with_a_damaged_header_is_missed(module_db, kind, name):
    whole = ARCHIVERS[kind]({f"{letter}.nt": statement(letter) for letter in "abc"})
    header = whole.rfind(b"PK\3\4", 0, whole.find(name.encode()))
    error = load_error(module_db, whole[:header] + b"XX" + whole[header + 2 :])
    assert error.message_primary.endswith("its members do not match its directory")


def test_a_tar_archive_that_stops_between_members(module_db):
    whole = tarred({"a.nt": statement("a"), "b.nt": statement("b")})
    assert "cut short" in load_error(module_db, whole[: whole.find(b"b.nt")]).message_primary


@pytest.mark.parametrize("kind", ["tar", "tar.gz"])
def test_concatenated_tar_archives(module_db, kind):
    both = b"".join(ARCHIVERS[kind]({"a.nt": statement(name)}) for name in "ab")
    assert subjects(read(module_db, both)) == ["a", "b"]


def test_checksum_of_a_member(module_db):
    whole = zipped({"a.nt": statement("abc")}, zipfile.ZIP_STORED)
    assert "CRC" in load_error(module_db, whole.replace(b"abc", b"abd")).message_primary


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({}), "archive holds no RDF document"),
        (zipped({"word/document.xml": "<w/>"}), "archive holds no RDF document"),
        (zipped({"a.ttl": zipped({"b.ttl": ""})}), "an archive within an archive"),
        (gzip.compress(lzma.compress(statement("a"))), "compressed twice"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    ],
    ids=["empty", "other", "nested", "twice", "7z"],
)
def test_refused(module_db, content, message):
    assert message in load_error(module_db, content).message_primary


def test_text_that_looks_like_a_tar_header(module_db):
    document = b"#" * 257 + b"ustar\0\n" + statement("a")
    assert subjects(read(module_db, document, on_error="skip")) == ["a"]
