"""RDF terms as plain values, and readers for them that owe nothing to the extension."""

import logging
import re
from typing import NamedTuple

import rdflib
from rdflib.plugins.parsers import notation3

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"

# Lexical forms must stay as written, and ill-typed ones are meant.
rdflib.NORMALIZE_LITERALS = False
logging.getLogger("rdflib.term").setLevel(logging.ERROR)

_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}
_TERM = re.compile(
    r"""<(?P<iri>[^>]*)>
      | _:(?P<blank>[^\s<"]*[^\s<".])
      | "(?P<text>(?:[^"\\\n\r]|\\.)*)" (?: @(?P<lang>[\w-]+) | \^\^<(?P<datatype>[^>]*)> )?
      | (?P<double>[+-]?(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+)
      | (?P<decimal>[+-]?\d*\.\d+)
      | (?P<integer>[+-]?\d+)
      | (?P<boolean>true|false)""",
    re.VERBOSE,
)
_NUMBERS = ("double", "decimal", "integer")


class Term(NamedTuple):
    """Equal exactly when the RDF terms are. Build one with iri(), blank() or literal()."""

    kind: str
    value: str
    datatype: str = ""
    lang: str = ""

    def __repr__(self):
        """N-Triples syntax."""
        if self.kind == "iri":
            return f"<{self.value}>"
        if self.kind == "blank":
            return f"_:{self.value}"
        text = re.sub(r'["\\]', r"\\\g<0>", self.value)
        text = re.sub(r"[\x00-\x1f]", lambda match: f"\\u{ord(match[0]):04X}", text)
        if self.lang:
            return f'"{text}"@{self.lang}'
        return f'"{text}"' if self.datatype == XSD + "string" else f'"{text}"^^<{self.datatype}>'


def iri(value):
    return Term("iri", value)


def blank(label):
    return Term("blank", label)


def literal(value, datatype=None, lang=None):
    if lang:
        return Term("literal", value, RDF + "langString", lang.lower())
    return Term("literal", value, datatype or XSD + "string")


def _unescape(text):
    def character(match):
        return _ESCAPES[match[1]] if len(match[1]) == 1 else chr(int(match[1][1:], 16))

    return re.sub(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", character, text)


def _matched_term(match):
    if match["iri"] is not None:
        return iri(_unescape(match["iri"]))
    if match["blank"]:
        return blank(match["blank"])
    if match["text"] is not None:
        return literal(_unescape(match["text"]), _unescape(match["datatype"] or ""), match["lang"])
    return literal(match[0], XSD + match.lastgroup)


def parse_term(text):
    """Reads N-Triples syntax, or a bare Turtle number or boolean. None stays None."""
    if text is None:
        return None
    match = _TERM.fullmatch(text)
    if not match:
        raise ValueError(f"not an RDF term: {text!r}")
    return _matched_term(match)


def parse_nquads(text):
    """Reads N-Triples or N-Quads as a set of quads; None stands for the default graph."""
    quads = set()
    for line in re.split(r"[\r\n]+", text):
        terms, rest = [], line.lstrip(" \t")
        while match := _TERM.match(rest):
            terms.append(_matched_term(match))
            rest = rest[match.end() :].lstrip(" \t")
        if len(terms) in (3, 4) and re.fullmatch(r"\.\s*(#.*)?", rest):
            quads.add((*terms, None)[:4])
        elif terms or not re.fullmatch(r"(#.*)?", rest):
            raise ValueError(f"not a statement: {line!r}")
    return quads


class _ExactTurtleParser(notation3.SinkParser):
    """rdflib rewrites bare numbers, such as +1.50, even with normalisation off."""

    def nodeOrLiteral(self, text, position, results):
        match = _TERM.match(text, max(self.skipSpace(text, position), position))
        if not match or match.lastgroup not in _NUMBERS:
            return super().nodeOrLiteral(text, position, results)
        results.append(rdflib.Literal(match[0], datatype=XSD + match.lastgroup))
        return match.end()


def _from_rdflib(node):
    if isinstance(node, rdflib.Literal):
        return literal(str(node), str(node.datatype or ""), node.language)
    return blank(str(node)) if isinstance(node, rdflib.BNode) else iri(str(node))


def parse_graph(content, syntax, base):
    """Reads "turtle", "rdfxml" or "jsonld", given as bytes, as a set of triples."""
    graph = rdflib.Graph()
    if syntax == "turtle":
        _ExactTurtleParser(notation3.RDFSink(graph), baseURI=base, turtle=True).loadBuf(content)
    else:
        graph.parse(data=content, format="json-ld" if syntax == "jsonld" else "xml", publicID=base)
    return {tuple(map(_from_rdflib, triple)) for triple in graph}


def stored_quads(connection):
    """Lists the store's quads; None stands for the default graph."""
    rows = connection.execute(
        "SELECT subject::text, predicate::text, object::text, graph::text FROM onto.triples"
    )
    return [tuple(map(parse_term, row)) for row in rows]
