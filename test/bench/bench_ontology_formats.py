"""One generated ontology, loaded from RDF/XML, functional syntax and OBO, at two sizes."""

import random
from collections.abc import Iterator
from pathlib import Path

from common import print_table
from loading import Cost, measured_load
from support.cluster import server_directory, write_server_file
from support.rdf import OWL, RDF

TERMS = (80_000, 240_000)
OBO = "http://purl.obolibrary.org/obo/"
NAMESPACES = {
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": OWL,
    "obo": OBO,
    "oio": "http://www.geneontology.org/formats/oboInOwl#",
}
CENSUS = """SELECT onto.sparql_text($$
    SELECT ?p (COUNT(*) AS ?n) {
        ?s ?p ?o FILTER(isBlank(?s) || STRSTARTS(STR(?s), "http://purl.obolibrary.org/obo/X_"))
    } GROUP BY ?p ORDER BY ?p $$, 'csv')"""

# The start of the document, a term, what half of the terms add, and the end.
TEMPLATES = {
    "RDF/XML": (
        "<rdf:RDF " + " ".join(f'xmlns:{k}="{v}"' for k, v in NAMESPACES.items()) + ">\n",
        """<owl:Class rdf:about="{obo}X_{id}">
    <oio:id>X:{id}</oio:id>
    <rdfs:label>{name}</rdfs:label>
    <obo:IAO_0000115>{text}</obo:IAO_0000115>
    <oio:hasExactSynonym>{synonym}</oio:hasExactSynonym>
    <rdfs:subClassOf rdf:resource="{obo}X_{parent}"/>{more}
</owl:Class>
<owl:Axiom>
    <owl:annotatedSource rdf:resource="{obo}X_{id}"/>
    <owl:annotatedProperty rdf:resource="{obo}IAO_0000115"/>
    <owl:annotatedTarget>{text}</owl:annotatedTarget>
    <oio:hasDbXref>PMID:{paper}</oio:hasDbXref>
</owl:Axiom>
""",
        """
    <rdfs:subClassOf><owl:Restriction>
        <owl:onProperty rdf:resource="{obo}BFO_0000050"/>
        <owl:someValuesFrom rdf:resource="{obo}X_{whole}"/>
    </owl:Restriction></rdfs:subClassOf>""",
        "</rdf:RDF>",
    ),
    "functional": (
        "".join(f"Prefix({k}:=<{v}>)\n" for k, v in NAMESPACES.items()) + "Ontology(obo:x.owl\n",
        """Declaration(Class(obo:X_{id}))
AnnotationAssertion(oio:id obo:X_{id} "X:{id}")
AnnotationAssertion(rdfs:label obo:X_{id} "{name}")
AnnotationAssertion(Annotation(oio:hasDbXref "PMID:{paper}") obo:IAO_0000115 obo:X_{id} "{text}")
AnnotationAssertion(oio:hasExactSynonym obo:X_{id} "{synonym}")
SubClassOf(obo:X_{id} obo:X_{parent}){more}
""",
        "\nSubClassOf(obo:X_{id} ObjectSomeValuesFrom(obo:BFO_0000050 obo:X_{whole}))",
        ")",
    ),
    "OBO": (
        "ontology: x\n",
        """
[Term]
id: X:{id}
name: {name}
def: "{text}" [PMID:{paper}]
synonym: "{synonym}" EXACT []
is_a: X:{parent} ! its parent{more}
""",
        "\nrelationship: part_of X:{whole} ! its whole",
        "\n[Typedef]\nid: part_of\nxref: BFO:0000050\n",
    ),
}


def terms(count: int) -> Iterator[dict[str, str]]:
    dice = random.Random(1)
    words = ["".join(dice.choices("abcdefghilmnoprstu", k=7)) for _ in range(5000)]
    for number in range(count):
        ids = {"id": number, "parent": dice.randint(0, number), "whole": dice.randint(0, number)}
        lengths = {"name": 4, "synonym": 4, "text": 20}
        yield {
            **{key: f"{value:07}" for key, value in ids.items()},
            **{key: " ".join(dice.choices(words, k=length)) for key, length in lengths.items()},
            "paper": str(dice.randrange(10**7)),
            "obo": OBO,
        }


def write(path: Path, name: str, count: int) -> None:
    start, term, more, end = TEMPLATES[name]
    body = (
        term.format(more=more.format(**fields) if number % 2 else "", **fields)
        for number, fields in enumerate(terms(count))
    )
    write_server_file(path, start + "".join(body) + end)


def main() -> None:
    path = server_directory("files-") / "ontology"
    rows = []
    for count in TERMS:
        rates, contents = [], []
        for name in TEMPLATES:
            write(path, name, count)
            with measured_load(path) as (cluster, cost), cluster.connect() as connection:
                contents.append(connection.execute(CENSUS).fetchall())
            assert contents[-1] == contents[0], f"{name} has loaded something else"
            rates.append(cost.triples / cost.seconds)
            rows.append((name, *cost.cells(), f"{rates[-1] / rates[0]:.2f}x"))
    print_table("Loading an ontology, indexes included", ("", *Cost.HEADER, "rate"), rows)


if __name__ == "__main__":
    main()
