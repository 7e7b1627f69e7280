"""Queries on which a planner can go badly wrong, and the same questions as an expert asks them.

The queries themselves are public test data. The forms here fix the plan with subqueries and EXISTS.
"""

import re

from support.environment import SHARED_DATA

CASES = SHARED_DATA.parent / "cases" / "slow"
INTELLIGENCE = SHARED_DATA / "bsbm" / "bi"

COUNT = "SELECT (COUNT(*) AS ?n)"
INSTANCES = "http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/instances/"
PRODUCT = f"<{INSTANCES}dataFromProducer1/Product1>"
VENDORS = "{ SELECT DISTINCT ?v { ?offer bsbm:vendor ?v } }"
LABELS = "?o bsbm:product ?p . ?p bsbm:productFeature ?f . ?f rdfs:label ?l"
LATE = '?o bsbm:validTo ?d FILTER(?d > "2008-09-15T00:00:00"^^xsd:dateTime)'
LATE_LABELS = [
    f"{COUNT} {{ {{ SELECT ?o {{ {LATE} }} LIMIT 5000 }} {LABELS} }}",
    f"""SELECT (SUM(?labels) AS ?n) {{ {{ SELECT ?o {{ {LATE} }} LIMIT 5000 }} ?o bsbm:product ?p
        {{ SELECT ?p (COUNT(*) AS ?labels) {{ ?p bsbm:productFeature/rdfs:label ?l }}
           GROUP BY ?p }} }}""",
]

REWRITTEN = {
    "ask_early": [
        """ASK { ?o bsbm:product ?p FILTER EXISTS { ?o bsbm:vendor/bsbm:country ?c
           FILTER EXISTS { ?r bsbm:reviewFor ?p; rev:reviewer/bsbm:country ?c } } }"""
    ],
    "cycle_any": [
        f"""{COUNT} {{ {{ SELECT DISTINCT ?a {{ ?s ?p ?a FILTER(!isLiteral(?a)) }} }}
            ?a (!<urn:x>)+ ?a }}"""
    ],
    "distinct_3": [
        f"""SELECT ?v {{ {VENDORS} FILTER EXISTS {{ ?o bsbm:vendor ?v; bsbm:product ?p .
            ?p bsbm:productFeature ?f . ?q bsbm:productFeature ?f . ?r bsbm:reviewFor ?q }} }}"""
    ],
    "distinct_star": [
        f"""SELECT ?v {{ {VENDORS} FILTER EXISTS {{ ?o bsbm:vendor ?v; bsbm:deliveryDays 1 }}
            FILTER EXISTS {{ ?x dc:publisher ?v }} }}""",
        """SELECT ?v { { SELECT DISTINCT ?v { ?o bsbm:deliveryDays 1; bsbm:vendor ?v } }
           FILTER EXISTS { ?x dc:publisher ?v } }""",
    ],
    "filter_sel_range": LATE_LABELS,
    "lim_eq2": [
        """ASK { ?a rev:text ?x . ?b rev:text ?y
           FILTER(STRLEN(?x) <= STRLEN(?y) && STRLEN(?x) >= STRLEN(?y)) }"""
    ],
    "num_start": [
        f"""SELECT ?l {{ {{ SELECT ?o {{ ?o bsbm:price ?c FILTER(xsd:double(STR(?c)) < 10) }}
            LIMIT 1000 }} {LABELS} }}"""
    ],
    "or_filter": [
        f"""SELECT ?s ?p ?o {{ {{ {PRODUCT} ?p ?o BIND({PRODUCT} AS ?s) }}
            UNION {{ ?s ?p {PRODUCT} FILTER(?s != {PRODUCT}) BIND({PRODUCT} AS ?o) }} }}"""
    ],
    "path_join_both": [
        f"""{COUNT} {{ {{ SELECT * {{ ?p bsbm:productPropertyNumeric6 ?z .
            ?p (bsbm:productFeature/^bsbm:productFeature)+ ?q }} LIMIT 100000000 }}
            ?p bsbm:producer ?m . ?q bsbm:producer ?m }}"""
    ],
    "path_notex_down": [
        f"""{COUNT} {{ ?o a bsbm:Offer MINUS {{ SELECT DISTINCT ?o {{
            <{INSTANCES}ProductType2> (^rdfs:subClassOf|^a|^bsbm:product)+ ?o }} }} }}"""
    ],
    "range_forced": LATE_LABELS,
    "distinct_fan_out": [
        """SELECT ?v { { SELECT DISTINCT ?v { ?v <urn:p> ?a } }
           FILTER EXISTS { ?v <urn:q> ?b } FILTER EXISTS { ?v <urn:r> ?c } }"""
    ],
    "path_in_exists": [
        f"""{COUNT} {{ ?x a <urn:T> MINUS {{
            SELECT DISTINCT ?x {{ <urn:root> <urn:has>+ ?x }} }} }}""",
        f"{COUNT} {{ ?x a <urn:T> MINUS {{ <urn:root> <urn:has>+ ?x }} }}",
    ],
}


def queries_in(directory):
    return {path.stem: path.read_text() for path in sorted(directory.glob("*.rq"))}


def scripts():
    """Yields a name, SQL that gives the script's data as Turtle, and the script's last query."""
    for path in sorted(CASES.glob("*.sql")):
        text = path.read_text()
        data = re.search(r"SELECT onto\.load(\(.*);", text)[1]
        yield path.stem, f"SELECT {data}", re.findall(r"onto\.sparql\('(.*)'\)", text)[-1]
