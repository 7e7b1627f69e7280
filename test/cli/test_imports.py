"""ontocache load follows owl:imports among local files."""

import gzip

import pytest

from support.cache import scalar
from support.program import run
from support.rdf import OWL, iri, stored_quads

WEB = "http://example.org/"


def module(name, *imports):
    """An ontology with a blank node, which shows how often it was loaded."""
    lines = [f"<{WEB}{name}> a <{OWL}Ontology> .", f'[] <urn:x:in> "{name}" .']
    return "\n".join(lines + [f"<{WEB}{name}> <{OWL}imports> <{other}> ." for other in imports])


def catalog(*entries):
    return f"""<?xml version="1.0" encoding="UTF-8" standalone="no"?>
        <catalog prefer="public" xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        {"".join(entries)}</catalog>"""


def entry(name, path):
    return f'<uri id="User Entered Import Resolution" name="{WEB}{name}" uri="{path}"/>'


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def loaded(store):
    return sorted(quad[2].value for quad in stored_quads(store) if quad[1] == iri("urn:x:in"))


@pytest.fixture
def project(tmp_path):
    """main imports a and b, which import each other, main, and c by two IRIs."""
    write(
        tmp_path,
        {
            "main.owl": module("main", WEB + "a", WEB + "b"),
            "my modules/a.ttl": module("a", WEB + "b", WEB + "main", WEB + "c/old"),
            "my modules/b é.ttl.gz": gzip.compress(module("b", WEB + "a", WEB + "c/new").encode()),
            "deep/c.ttl": module("c"),
            "catalog-v001.xml": catalog(
                entry("a", "my%20modules/a.ttl"),
                '<group id="Folder Repository" prefer="public" xml:base="">',
                entry("b", "my modules/b é.ttl.gz"),
                entry("main", "main.owl"),
                '</group><group xml:base="deep/">',
                entry("c/old", "c.ttl"),
                entry("c/new", (tmp_path / "deep" / ".." / "deep" / "c.ttl").as_uri()),
                "</group>",
            ),
        },
    )
    return tmp_path


@pytest.mark.parametrize("operands", [["main.owl"], ["."], ["deep/c.ttl", "./main.owl"]])
def test_each_module_is_loaded_once(store, project, operands):
    done = run(store, "load", *operands, cwd=project)
    assert (done.returncode, done.stdout, done.stderr) == (0, "15 quads added\n", "")
    assert loaded(store) == ["a", "b", "c", "main"]


def test_calling_an_import_an_ontology_does_not_load_it(store, project):
    stub = f"<{WEB}c/old> a <{OWL}Ontology> ."
    write(project, {"main.owl": module("main", WEB + "c/old") + stub})
    done = run(store, "load", "--no-imports", project / "main.owl")
    assert f"owl:imports not loaded: <{WEB}c/old>" in done.stderr
    assert run(store, "load", project / "main.owl").stderr == ""
    assert loaded(store) == ["c", "main", "main"]


def test_no_imports(store, project):
    done = run(store, "load", "--no-imports", project / "main.owl")
    assert f"owl:imports not loaded: <{WEB}a>, <{WEB}b>" in done.stderr
    assert loaded(store) == ["main"]


def test_catalog_for_standard_input(store, project):
    options = ["--catalog", project / "catalog-v001.xml", "--graph", "urn:x:g", "-F", "turtle"]
    assert run(store, "load", *options, input=module("in", WEB + "c/old")).stderr == ""
    assert loaded(store) == ["c", "in"]
    assert {quad[3] for quad in stored_quads(store)} == {iri("urn:x:g")}


def test_files_that_need_no_catalog(store, tmp_path):
    version = f"<{WEB}b> <{OWL}versionIRI> <{WEB}b/1> ."
    files = {"a.ttl": module("a", WEB + "b/1", "c.ttl"), "b.ttl": module("b") + version}
    write(tmp_path, files | {"c.ttl": module("c")})
    assert run(store, "load", "a.ttl", "b.ttl", cwd=tmp_path).stderr == ""
    assert loaded(store) == ["a", "b", "c"]
    listed = "SELECT count(*) FROM onto.ignored_axioms WHERE axiom LIKE 'Import:%%b/1%%'"
    assert scalar(store, listed) == 0


def test_a_fragment_is_no_part_of_a_file_name(store, tmp_path):
    files = {"a.ttl": module("a", "b.ttl#"), "b.ttl": module("b")}
    write(tmp_path / "C#", files)
    assert run(store, "load", tmp_path / "C#" / "a.ttl").stderr == ""
    assert loaded(store) == ["a", "b"]


def test_rewriting_and_further_catalogs(store, tmp_path):
    rewrite = '<rewriteURI uriStartString="{}" rewritePrefix="{}"/>'.format
    further = '<nextCatalog catalog="{}"/>'.format
    files = {
        "a.ttl": module("a", WEB + "lib/b.ttl"),
        "catalog-v001.xml": catalog(further("none.xml"), further("lib/more.xml")),
        "lib/more.xml": catalog(
            rewrite(WEB, "wrong/"), rewrite(WEB + "lib/", "./"), further("../catalog-v001.xml")
        ),
        "lib/b.ttl": module("b"),
    }
    write(tmp_path, files)
    assert run(store, "load", tmp_path / "a.ttl").stderr == ""
    assert loaded(store) == ["a", "b"]


def test_a_modules_catalog_serves_an_earlier_import(store, tmp_path):
    files = {
        "main.ttl": module("main", WEB + "b", WEB + "a"),
        "catalog-v001.xml": catalog(entry("a", "lib/a.ttl")),
        "lib/a.ttl": module("a", WEB + "b"),
        "lib/catalog-v001.xml": catalog(entry("b", "b.ttl")),
        "lib/b.ttl": module("b"),
    }
    write(tmp_path, files)
    assert run(store, "load", tmp_path / "main.ttl").stderr == ""
    assert loaded(store) == ["a", "b", "main"]


def test_imports_that_are_not_found_are_named(store, tmp_path):
    names = "gone", "folder", "web", "unlisted"
    entries = entry("gone", "gone.owl"), entry("folder", "."), entry("web", "urn:x:elsewhere")
    imports = (WEB + name for name in names)
    write(tmp_path, {"a.ttl": module("a", *imports), "catalog-v001.xml": catalog(*entries)})
    done = run(store, "load", tmp_path / "a.ttl")
    assert done.returncode == 0 and loaded(store) == ["a"]
    assert all(f"owl:imports not loaded: <{WEB}{name}>" in done.stderr for name in names)
    assert f'There is no file "{tmp_path}/gone.owl"' in done.stderr


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"deep/c.ttl": "oops"}, "c.ttl"),
        ({"catalog-v001.xml": "<catalog>\n<uri></catalog>"}, "not well-formed XML at line 2"),
        ({"catalog-v001.xml": "<html/>"}, "not an XML catalog"),
    ],
)
def test_a_fault_undoes_everything(store, project, files, message):
    write(project, files)
    done = run(store, "load", project / "main.owl")
    assert done.returncode == 1 and message in done.stderr
    assert stored_quads(store) == []


def test_obo_and_functional_syntax(store, tmp_path):
    write(
        tmp_path,
        {
            "in/a.obo": 'import: ../b.obo\n[Term]\nid: X:1\nproperty_value: urn:x:in "a"',
            "in/c.ofn": 'Ontology(Annotation(<urn:x:in> "c"))',
            "b.obo": '[Term]\nid: X:2\nproperty_value: urn:x:in "b"',
        },
    )
    assert run(store, "load", "in", cwd=tmp_path).returncode == 0
    assert loaded(store) == ["a", "b", "c"]
