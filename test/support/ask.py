"""Short ways to run SPARQL. The prefix ":" is declared, and left out of answers."""

import json

NAMESPACE = "http://ex.org/"
PROLOGUE = f"PREFIX : <{NAMESPACE}>\n"


def load(db, trig):
    db.execute("SELECT onto.load(%s::text, 'trig')", [f"@prefix : <{NAMESPACE}> .\n{trig}"])


def select(db, query):
    """The solutions in order, each as its values with spaces between, and "-" for unbound."""
    (text,) = db.execute("SELECT onto.sparql_text(%s, 'json')", [PROLOGUE + query]).fetchone()
    document = json.loads(text)
    return [
        " ".join(
            solution[name]["value"].removeprefix(NAMESPACE) if name in solution else "-"
            for name in document["head"]["vars"]
        )
        for solution in document["results"]["bindings"]
    ]


def _spelled(rows):
    return sorted(
        " ".join(filter(None, row)).replace(f"<{NAMESPACE}", "").replace(">", "") for row in rows
    )


def construct(db, query):
    terms = "subject::text, predicate::text, object::text"
    return _spelled(db.execute(f"SELECT {terms} FROM onto.construct(%s)", [PROLOGUE + query]))


def quads(db):
    terms = "subject::text, predicate::text, object::text, graph::text"
    return _spelled(db.execute(f"SELECT {terms} FROM onto.triples"))


def update(db, request):
    return db.execute("SELECT onto.update(%s)", [PROLOGUE + request]).fetchone()[0]


def explain(db, query, run=False):
    lines = db.execute("SELECT onto.explain(%s, %s)", [PROLOGUE + query, run])
    return "\n".join(line for (line,) in lines).replace(f"<{NAMESPACE}", "<")
