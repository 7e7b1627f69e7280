"""Rewritten queries get one key, and queries with one key give one answer."""

import itertools
import re
from collections import Counter, defaultdict
from dataclasses import fields, is_dataclass, replace

import pytest

from support.differential.expressions import Call
from support.differential.generator import Dice, Generator
from support.differential.paths import Alternative
from support.differential.patterns import Bind, Filter, Group, Joined, Union, Values
from support.differential.queries import ConstructQuery, Select
from support.environment import SEED, scaled
from support.sparql import canonical, columns, select, unordered, update


def shuffled(items, dice):
    return tuple(dice.sample(list(items), len(items)))


def renamed(text, dice):
    names = sorted(set(re.findall(r"\?[a-z]\w*", text)))
    new_names = dict(zip(names, shuffled(names, dice), strict=True))
    return re.sub(r"\?[a-z]\w*", lambda match: new_names[match[0]], text)


def interleaved(fixed, movable, dice):
    items = list(fixed)
    for item in movable:
        items.insert(dice.randint(0, len(items)), item)
    return tuple(items)


def reordered_group(elements, dice):
    """Joins commute up to the next OPTIONAL, MINUS or BIND, and a filter may stand anywhere."""
    filters = [element for element in elements if isinstance(element, Filter)]
    others = [element for element in elements if not isinstance(element, Filter)]
    ordered = []
    for joined, run in itertools.groupby(others, lambda element: isinstance(element, Joined)):
        members = list(run)
        ordered += shuffled(members, dice) if joined else members
    return Group(interleaved(ordered, filters, dice))


def reordered_here(node, dice):
    match node:
        case Group(elements):
            return reordered_group(elements, dice)
        case Union(branches):
            return Union(shuffled(branches, dice))
        case Call("&&" | "||" | "=" | "!=" | "sameTerm" as function, arguments):
            return Call(function, shuffled(arguments, dice))
        case Alternative(first, second):
            return Alternative(*shuffled([first, second], dice))
        case Values(variables, rows):
            return Values(variables[::-1], tuple(row[::-1] for row in rows))
        case ConstructQuery():
            return replace(node, templates=shuffled(node.templates, dice))
        case Select():
            computed = [column for column in node.columns if isinstance(column, Bind)]
            plain = [column for column in node.columns if column not in computed]
            return replace(node, columns=interleaved(computed, plain, dice))
    return node


def reordered(node, dice):
    if type(node) is tuple:
        return tuple(reordered(item, dice) for item in node)
    if not is_dataclass(node):
        return node
    parts = {field.name: reordered(getattr(node, field.name), dice) for field in fields(node)}
    return reordered_here(replace(node, **parts), dice)


def test_order_and_names_make_no_difference(module_db):
    dice = Dice(f"order {SEED}")
    for _ in range(scaled(1000)):
        query = Generator(dice).query()
        twin = renamed(str(reordered(query, dice)), dice)
        assert canonical(module_db, twin) == canonical(module_db, str(query)), f"{query}\n{twin}"


# A monotone pattern is a list of unions, a union a list of branches, a branch a list of triples.
NODES = ["?a", "?b", "?x", "?y", "?z"] * 2 + [":n0"]
PREDICATES = [":p", ":p", ":q"]


def random_triple(dice, predicates):
    return dice.pick(NODES), dice.pick(predicates), dice.pick(NODES)


def random_monotone(dice, predicates=PREDICATES):
    def branch():
        return list(dice.several(lambda: random_triple(dice, predicates), 1, 2))

    return list(dice.several(lambda: list(dice.several(branch, 1, 2)), 1, 3))


def monotone_text(unions):
    def branch_text(triples):
        return f"{{ {' . '.join(map(' '.join, triples))} }}"

    return " ".join(" UNION ".join(map(branch_text, branches)) for branches in unions)


def distributed(unions):
    return [list(itertools.chain(*choice)) for choice in itertools.product(*unions)]


def with_own_variables(triples, suffix):
    """Renames the variables that are not selected."""
    return [tuple(re.sub(r"^\?[xyz].*", rf"\g<0>{suffix}", s) for s in t) for t in triples]


def with_redundancy(branches, dice):
    """Adds a narrower copy of one branch, and to each branch a looser copy of part of itself."""
    narrow = dice.pick(branches) + [("?x", dice.pick(PREDICATES), dice.pick(["?y", ":n0"]))]
    return [
        triples + with_own_variables(dice.sample(triples, dice.randint(0, len(triples))), "c")
        for triples in [*branches, narrow]
    ]


@pytest.mark.parametrize("head", ["SELECT ?a ?b", "SELECT DISTINCT ?a ?b", "ASK"])
def test_monotone_rewrites_make_no_difference(module_db, head):
    dice = Dice(f"monotone {head} {SEED}")
    for _ in range(scaled(300)):
        unions = random_monotone(dice)
        branches = distributed(unions)
        if head != "SELECT ?a ?b":
            branches = with_redundancy(branches, dice)
        branches = [shuffled(with_own_variables(b, n), dice) for n, b in enumerate(branches)]
        query = f"{head} {{ {monotone_text(unions)} }}"
        twin = renamed(f"{head} {{ {monotone_text([shuffled(branches, dice)])} }}", dice)
        assert canonical(module_db, twin) == canonical(module_db, query), f"{query}\n{twin}"


def mutated(unions, dice):
    """A near miss, which may or may not mean the same."""
    unions = [[list(triples) for triples in branches] for branches in unions]
    branches = dice.pick(unions)
    triples = dice.pick(branches)
    if dice.chance(0.3):
        branches.append(triples := list(triples))
    index = dice.randrange(len(triples))
    triple = list(triples[index] if dice.chance(0.6) else triples.pop(index))
    for _ in range(dice.pick([0, 1, 1, 2])):
        triple[dice.pick([0, 2])] = dice.pick([*NODES, "?u", "?w", "?u", "?w"])
    triples.append(tuple(triple))
    return unions


FRAMES = [
    "SELECT ?a ?b { % }",
    "SELECT DISTINCT ?a ?b { % }",
    "SELECT DISTINCT ?a { % FILTER(?x != :n1) }",
    "SELECT DISTINCT ?a ?b { ?a :q ?x OPTIONAL { % } }",
    "SELECT DISTINCT ?a { ?a :q ?x MINUS { % } }",
    "SELECT DISTINCT ?a ?b { % BIND(?x AS ?c) OPTIONAL { ?c :q ?b } }",
    "SELECT ?a ?b { ?a :q ?b FILTER EXISTS { % } }",
    "SELECT DISTINCT ?a (COUNT(*) AS ?b) { % } GROUP BY ?a",
    "SELECT (COUNT(*) AS ?b) { SELECT DISTINCT ?a { % } }",
    "SELECT DISTINCT ?a { SELECT ?a { % } ORDER BY ?a OFFSET 3 }",
]


def fill_at_random(db, dice):
    nodes = [f":n{i}" for i in range(4)]
    triples = dice.sample(list(itertools.product(nodes, [":p", ":q"], nodes)), dice.randint(4, 11))
    update(db, f"CLEAR ALL; INSERT DATA {monotone_text([[triples]])}")


def answer_up_to_names(db, query):
    """The bag of rows, under each order of the columns."""
    solutions = select(db, query)
    return {
        frozenset(Counter(tuple(map(solution.get, names)) for solution in solutions).items())
        for names in itertools.permutations(columns(db, query))
    }


def near_misses_by_key(db, dice):
    frame = dice.pick(FRAMES)
    family = [random_monotone(dice, dice.pick([PREDICATES, [*PREDICATES, ":p*", ":p|^:q"]]))]
    for _ in range(12):
        family.append(mutated(dice.pick(family), dice))
    by_key = defaultdict(list)
    for query in sorted({frame.replace("%", monotone_text(unions)) for unions in family}):
        by_key[canonical(db, query)].append(renamed(query, dice))
    return by_key


def test_one_key_means_one_answer(db):
    """Uncached, and then cached, where each must get the shared columns under its own names."""
    dice = Dice(f"answers {SEED}")
    rounds, compared = scaled(120), 0
    for _ in range(rounds):
        fill_at_random(db, dice)
        for queries in near_misses_by_key(db, dice).values():
            if len(queries) == 1:
                continue
            db.execute("SET onto.cache = off")
            expected = answer_up_to_names(db, queries[0])
            for query in queries[1:]:
                assert answer_up_to_names(db, query) == expected, f"{queries[0]}\n{query}"
                compared += frozenset() not in expected
            uncached = [unordered(select(db, query)) for query in queries]
            db.execute("SET onto.cache = on")
            assert [unordered(select(db, query)) for query in queries] == uncached, queries
    assert compared > rounds
