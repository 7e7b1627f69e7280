"""Property paths (18.4).

pairs() gives the multiset of (start, end) that a path matches. An end that is None is a variable.
"""

from dataclasses import dataclass

from support.differential.model import Unspecified


def _edges(context, start, end, accepts):
    context.budget.spend(len(context.graph) // 8)
    return [
        (s, o)
        for s, p, o in context.graph
        if start in (None, s) and end in (None, o) and accepts(p)
    ]


def _swapped(pairs):
    return [(end, start) for start, end in pairs]


@dataclass(frozen=True)
class Link:
    predicate: object

    def __str__(self):
        return str(self.predicate)

    def pairs(self, context, start, end):
        return _edges(context, start, end, lambda predicate: predicate == self.predicate)


@dataclass(frozen=True)
class NegatedSet:
    forward: tuple
    backward: tuple

    def __str__(self):
        return f"!({'|'.join([*map(str, self.forward), *(f'^{p}' for p in self.backward)])})"

    def pairs(self, context, start, end):
        forward = backward = []
        if self.forward or not self.backward:
            forward = _edges(context, start, end, lambda p: p not in self.forward)
        if self.backward:
            backward = _edges(context, end, start, lambda p: p not in self.backward)
        if any(len(set(pairs)) < len(pairs) for pairs in (forward, backward)):
            raise Unspecified("how often a negated set matches two nodes with several links")
        return forward + _swapped(backward)


@dataclass(frozen=True)
class Inverse:
    path: object

    def __str__(self):
        return f"^({self.path})"

    def pairs(self, context, start, end):
        return _swapped(self.path.pairs(context, end, start))


@dataclass(frozen=True)
class Sequence:
    first: object
    second: object

    def __str__(self):
        return f"({self.first}/{self.second})"

    def pairs(self, context, start, end):
        heads, tails = self.first.pairs(context, start, None), self.second.pairs(context, None, end)
        context.budget.spend(len(heads) * len(tails) // 8)
        return [(s, o) for s, middle in heads for other, o in tails if middle == other]


@dataclass(frozen=True)
class Alternative:
    first: object
    second: object

    def __str__(self):
        return f"({self.first}|{self.second})"

    def pairs(self, context, start, end):
        return self.first.pairs(context, start, end) + self.second.pairs(context, start, end)


@dataclass(frozen=True)
class Repetition:
    path: object
    modifier: str  # "?", "*" or "+"

    def __str__(self):
        return f"({self.path}){self.modifier}"

    def _reachable(self, context, start):
        reached, pending = set(), [start]
        while pending:
            found = {end for _, end in self.path.pairs(context, pending.pop(), None)} - reached
            reached |= found
            if self.modifier != "?":
                pending += found
        return reached if self.modifier == "+" else reached | {start}

    def pairs(self, context, start, end):
        if end and not start:
            return Inverse(Repetition(Inverse(self.path), self.modifier)).pairs(context, start, end)
        nodes = {node for s, _, o in context.graph for node in (s, o)}
        return [
            (origin, node)
            for origin in ([start] if start else nodes)
            for node in self._reachable(context, origin)
            if end in (None, node)
        ]
