"""Equality up to a renaming of blank nodes, for graphs, datasets and solution sequences."""

from collections import Counter, defaultdict

from support.rdf import Term


def _is_blank(item):
    return isinstance(item, Term) and item.kind == "blank"


def _painted(row, colours):
    return tuple(("colour", colours[item]) if _is_blank(item) else item for item in row)


def _refine(rows, colours):
    """Recolours blank nodes by the rows that they occur in, until that tells no more apart."""
    while True:
        surroundings = defaultdict(Counter)
        for row in rows:
            painted = _painted(row, colours)
            for position, item in enumerate(row):
                if _is_blank(item):
                    surroundings[item][position, painted] += 1
        refined = {node: hash(frozenset(seen.items())) for node, seen in surroundings.items()}
        if len(set(refined.values())) <= len(set(colours.values())):
            return refined
        colours = refined


def _match(left, left_colours, right, right_colours):
    left_colours, right_colours = _refine(left, left_colours), _refine(right, right_colours)
    sizes = Counter(left_colours.values())
    if sizes != Counter(right_colours.values()):
        return False
    if Counter(_painted(row, left_colours) for row in left) != Counter(
        _painted(row, right_colours) for row in right
    ):
        return False
    node = next((node for node, colour in left_colours.items() if sizes[colour] > 1), None)
    if node is None:
        return True

    # Several nodes look alike: try each as the partner of one.
    mark = hash(("chosen", left_colours[node]))
    return any(
        _match(left, {**left_colours, node: mark}, right, {**right_colours, partner: mark})
        for partner, colour in right_colours.items()
        if colour == left_colours[node]
    )


def isomorphic(left, right):
    """Whether one renaming of blank nodes makes two multisets of tuples equal."""
    left, right = list(left), list(right)
    return _match(left, defaultdict(int), right, defaultdict(int))


def assert_isomorphic(actual, expected):
    actual, expected = list(actual), list(expected)
    if isomorphic(actual, expected):
        return
    got, wanted = (
        Counter(tuple("_:" if _is_blank(item) else item for item in row) for row in rows)
        for rows in (actual, expected)
    )
    lines = [f"missing:    {row}" for row in list((wanted - got).elements())[:10]]
    lines += [f"unexpected: {row}" for row in list((got - wanted).elements())[:10]]
    lines = lines or [f"blank nodes are shared differently:\n{actual}\n{expected}"]
    raise AssertionError("\n".join([f"{len(actual)} rows, {len(expected)} expected", *lines]))
