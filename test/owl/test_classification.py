"""Subclasses, superclasses and equivalents; and the successors that queries see."""

import psycopg
import pytest

from support import owl
from support.cache import counter, scalar
from support.owl import instances, names, state

PIZZAS = [
    ":Mozzarella SubClassOf :Cheese",
    ":Cheese DisjointWith :Ham",
    ":Margherita SubClassOf :Pizza and :topping some Mozzarella and :topping only Mozzarella",
    ":Cheesy EquivalentTo Pizza and topping some Cheese",
    ":Fromage EquivalentTo Cheesy",
    ":Topped EquivalentTo Pizza and topping some Thing",
    ":Odd SubClassOf Margherita and topping some Ham",
]


@pytest.fixture
def pizzas(db):
    state(db, *PIZZAS, turtle=":Lone a owl:Class .")
    return db


def related(connection, function, *arguments):
    places = ", ".join(["%s"] * len(arguments))
    return " ".join(sorted(names(connection, f"SELECT onto.{function}({places})", *arguments)))


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        ("subclasses", ["Pizza"], "Cheesy Fromage Margherita Topped"),
        ("subclasses", ["Pizza", True], "Topped"),
        ("subclasses", ["Topped", True], "Cheesy Fromage"),
        ("subclasses", ["topping some Cheese"], "Cheesy Fromage Margherita"),
        ("subclasses", ["topping some Cheese", True], "Cheesy Fromage"),
        ("subclasses", ["Pizza and topping some Cheese"], "Margherita"),
        ("subclasses", ["Cheese or Ham", True], "Cheese Ham"),
        ("subclasses", ["Lone or Ham"], "Ham Lone"),
        ("subclasses", ["Thing", True], "Cheese Ham Lone Pizza"),
        ("subclasses", ["not Ham"], "Cheese Mozzarella"),
        ("subclasses", ["Pizza and topping only Cheese"], "Margherita"),
        ("subclasses", ["Lone"], ""),
        ("subclasses", ["Odd"], ""),
        ("superclasses", ["Margherita"], "Cheesy Fromage Pizza Topped"),
        ("superclasses", ["Margherita", True], "Cheesy Fromage"),
        ("superclasses", ["Pizza and Lone and topping some Ham", True], "Lone Topped"),
        ("superclasses", ["Margherita or Cheesy"], "Pizza Topped"),
        ("superclasses", ["Odd", True], "Ham Lone Margherita Mozzarella"),
        ("superclasses", ["Thing"], ""),
        ("equivalent_classes", ["Cheesy"], "Cheesy Fromage"),
        ("equivalent_classes", ["Topped and topping some Cheese"], "Cheesy Fromage"),
        ("equivalent_classes", ["Lone"], "Lone"),
        ("equivalent_classes", ["Nothing"], "Odd"),
        ("equivalent_classes", ["Thing"], ""),
    ],
)
def test_related_classes(module_db, function, arguments, expected):
    state(module_db, *PIZZAS, turtle=":Lone a owl:Class .")
    for mode in "off", "on", "on":
        module_db.execute(f"SET onto.cache = {mode}")
        assert related(module_db, function, *arguments) == expected


@pytest.mark.parametrize(
    ("sub", "sup", "expected"),
    [
        ("Margherita", "Topped", True),
        ("Topped", "Margherita", False),
        ("Cheesy", "Fromage", True),
        ("Odd", "Lone", True),
        ("Lone", "Lone", True),
        ("Lone", "Thing", True),
        (":q some Mozzarella", ":q some Cheese", True),
        (":q some Cheese", ":q some Mozzarella", False),
        (":q min 3 Mozzarella", ":q min 2 Cheese", True),
        (":q min 2 Cheese", ":q min 3 Cheese", False),
        (":q Self and Ham", ":q some (:q some Ham)", True),
        (":n some xsd:byte[> 5]", ":n some xsd:decimal[>= 6, < 128]", True),
        (":n some xsd:decimal[> 5]", ":n some xsd:decimal[>= 6]", False),
        (":n value 7", ":n some xsd:integer[> 5]", True),
        (":n some xsd:NCName", ":n some xsd:token", True),
        (":n some xsd:token", ":n some xsd:NCName", False),
        (":n some (xsd:integer[> 1] and xsd:integer[< 2])", "Nothing", True),
        (":n some xsd:decimal[> 1, < 2]", "Nothing", False),
    ],
)
def test_is_subclass(module_db, sub, sup, expected):
    state(module_db, *PIZZAS, turtle=":Lone a owl:Class .")
    assert scalar(module_db, "SELECT onto.is_subclass(%s, %s)", sub, sup) is expected


def test_views(pizzas):
    assert names(pizzas, "TABLE onto.unsatisfiable_classes") == {"Odd"}
    query = "SELECT unnest(direct_parents) FROM onto.concepts WHERE iri = %s"
    assert names(pizzas, query, owl.iri("Margherita")) == {"Cheesy", "Fromage"}
    assert names(pizzas, query, owl.iri("Lone")) == set()
    plan = pizzas.execute("EXPLAIN SELECT iri, parents, instances FROM onto.concepts").fetchall()
    assert "list_direct_parents" not in str(plan)


def test_an_unsupported_expression_gets_a_notice(pizzas):
    notices = []
    pizzas.add_notice_handler(lambda notice: notices.append(notice.message_detail))
    related(pizzas, "subclasses", "Cheese or topping some Ham")
    related(pizzas, "superclasses", "topping only Ham")
    assert notices == []
    related(pizzas, "subclasses", "topping only Ham")
    assert len(notices) == 1 and '"only" is not supported in a subclass' in notices[0]


@pytest.mark.parametrize("expression", ["Pizza", "topping some Cheese"])
def test_facts_leave_the_hierarchy_cached(pizzas, expression):
    state(pizzas, "Margherita SubClassOf :origin value :italy", "Functional: topping")
    before = related(pizzas, "subclasses", expression)
    misses = counter(pizzas, "misses", "concept")
    state(pizzas, turtle=":lunch a :Margherita ; :price 9 .")
    assert related(pizzas, "subclasses", expression) == before
    assert counter(pizzas, "misses", "concept") == misses
    state(pizzas, ":Bianca SubClassOf Margherita")
    assert related(pizzas, "subclasses", expression) == "Bianca " + before


def test_facts_about_a_value_count(db):
    state(db, ":Chianti SubClassOf :from value :tuscany", ":Italian EquivalentTo from some :Italy")
    assert related(db, "subclasses", "Italian") == ""
    state(db, "tuscany Type Italy")
    assert related(db, "subclasses", "Italian") == "Chianti"


def test_a_value_may_contradict_a_class_but_not_for_a_fault_of_its_own(db):
    state(db, ":Red DisjointWith :White", ":rioja Type Red", ":Lunch SubClassOf :with value rioja")
    state(db, ":Fish SubClassOf Lunch and with only White")
    assert names(db, "TABLE onto.unsatisfiable_classes") == {"Fish"}
    state(db, "rioja Type White")
    assert related(db, "subclasses", "Lunch") == "Fish"


def test_classes_that_are_derived_together_are_never_stale(db):
    """So many share one property that each is derived from most of the ontology."""
    for i in range(30):
        state(db, f":A{i} SubClassOf :r some :B{i + 1}", f":B{i} EquivalentTo r some B{i + 1}")
    state(db, "r some Thing SubClassOf :Holder", ":x Type A3")
    assert [instances(db, name) for name in ("Holder", "B3", "B4")] == [{"x"}, {"x"}, set()]
    state(db, ":y r x", "A3 SubClassOf A4")
    assert [instances(db, name) for name in ("Holder", "B2", "B4")] == [{"x", "y"}, {"y"}, {"x"}]


def test_a_class_of_everything(db):
    state(db, "Thing SubClassOf :All", ":A SubClassOf :B", turtle=":Lone a owl:Class .")
    assert related(db, "subclasses", "All", True) == "B Lone"
    assert related(db, "superclasses", "Lone") == "All"
    assert related(db, "equivalent_classes", "Thing") == "All"


def test_a_deep_tree(db):
    chain = " ".join(f":C{i + 1} rdfs:subClassOf :C{i} ." for i in range(30000))
    state(db, ":Bad SubClassOf Nothing", ":Worse SubClassOf Bad", turtle=chain)
    assert scalar(db, "SELECT count(*) FROM onto.subclasses('C1')") == 29999
    assert related(db, "superclasses", "C30000", True) == "C29999"
    assert names(db, "TABLE onto.unsatisfiable_classes") == {"Bad", "Worse"}


def test_a_standby_classifies(new_cluster):
    primary = new_cluster()
    with primary.connect() as connection:
        connection.execute("CREATE EXTENSION ontocache")
        state(connection, *PIZZAS, ":lunch Type Odd")
    with new_cluster(standby_of=primary).connect() as connection:
        assert related(connection, "subclasses", "topping some Mozzarella") == "Margherita"
        assert names(connection, "TABLE onto.inconsistencies") == {"lunch"}
        assert len(names(connection, "SELECT onto.why('lunch Type Topped')")) == 4


def test_only_readers_may_ask(pizzas):
    with pizzas.transaction(force_rollback=True):
        pizzas.execute("CREATE ROLE onlooker IN ROLE onto_reader; SET LOCAL ROLE onlooker")
        assert names(pizzas, "TABLE onto.unsatisfiable_classes") == {"Odd"}
        pizzas.execute("RESET ROLE; REVOKE onto_reader FROM onlooker; SET LOCAL ROLE onlooker")
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            pizzas.execute("SELECT onto.subclasses('Pizza')")


@pytest.fixture
def cases(db):
    facts = ":bo :has :fit . :fit a :Seizure . :cy a :Case . :di :age 3 ."
    facts += ":age a owl:DatatypeProperty ."
    axioms = [":Focal SubClassOf Seizure", ":al Type has some (Focal and :site value :brain)"]
    state(db, *axioms, ":brain Type :Organ", ":ed Type age some xsd:byte", turtle=facts)
    return db


@pytest.mark.parametrize(
    ("expression", "stored", "implied"),
    [
        ("has some Seizure", "bo", "al"),
        ("has some (Case or site some Organ)", "", "al"),
        ("has min 1", "bo", "al"),
        ("has min 2", "", ""),
        ("has some (not Case)", "bo", ""),
        ("inverse site some Focal", "", "brain"),
        ("age some xsd:integer", "di", "ed"),
        ("age some Thing", "", ""),
    ],
)
def test_implied_successors(cases, expression, stored, implied):
    everyone = instances(cases, "Thing")
    expected = set(f"{stored} {implied}".split())
    assert instances(cases, expression) == expected
    assert instances(cases, f"not ({expression})") == everyone - expected
    cases.execute("SET onto.implied_successors = off")
    assert instances(cases, expression) == set(stored.split())


def test_only_agrees_with_some(cases):
    everyone = instances(cases, "Thing")
    assert instances(cases, "has only (not Seizure)") == everyone - {"al", "bo"}
    assert instances(cases, "has max 0") == everyone - {"al", "bo"}


def test_a_view_keeps_its_setting(cases):
    cases.execute("SELECT onto.create_concept_view('new', 'has some Seizure')")
    cases.execute("SET onto.implied_successors = off")
    cases.execute("SELECT onto.create_concept_view('old', 'has some Seizure')")
    assert "view_rows('concept'::text" in scalar(cases, "SELECT pg_get_viewdef('old')")
    for value in "off", "on":
        cases.execute(f"SET onto.implied_successors = {value}")
        assert names(cases, 'TABLE "new"') == {"al", "bo"}
        assert names(cases, 'TABLE "old"') == {"bo"}
    assert names(cases, "SELECT DISTINCT kind FROM onto.views") == {"concept"}


@pytest.mark.parametrize(
    "pattern",
    [
        ":Margherita rdfs:subClassOf :Cheesy",
        ":Margherita ?p :Topped",
        "?c rdfs:subClassOf :Topped, :Margherita",
        ":title rdfs:subPropertyOf rdfs:label",
        ':a rdfs:label "Atlas"',
        ":a a :Book, :Pizza",
        ":a a ?c FILTER (?c = :Book)",
        "?x a ?c FILTER (?c = :Book)",
    ],
)
def test_infer_hierarchy(module_db, pattern):
    facts = """:title rdfs:subPropertyOf :name . :name rdfs:subPropertyOf rdfs:label .
               :kind rdfs:subPropertyOf rdf:type . :a :title "Atlas" ; :kind :Book, :Topped ."""
    with module_db.transaction(force_rollback=True):
        state(module_db, *PIZZAS, turtle=facts)
        for inference, hierarchy in ("on", "off"), ("off", "on"), ("on", "on"):
            module_db.execute(f"SET LOCAL onto.inference = {inference}")
            module_db.execute(f"SET LOCAL onto.infer_hierarchy = {hierarchy}")
            found = scalar(module_db, "SELECT onto.ask(%s)", f"ASK {{ {pattern} }}")
            assert found is (inference == hierarchy)


def test_a_view_keeps_infer_hierarchy(pizzas):
    pizzas.execute("SET onto.inference = on; SET onto.infer_hierarchy = on")
    pizzas.execute("SELECT onto.create_view('v', 'SELECT ?c { :Cheesy rdfs:subClassOf ?c }')")
    pizzas.execute("RESET ALL")
    assert names(pizzas, "TABLE v") == {"Cheesy", "Fromage", "Topped", "Pizza"}
    state(pizzas, "Pizza SubClassOf :Food")
    assert "Food" in names(pizzas, "TABLE v")
