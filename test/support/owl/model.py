"""The meaning of expressions, on plain sets: every axiom is applied until nothing changes.

It is exact where no axiom concludes a "some". Otherwise all that have one "some" share a successor:
that still satisfies the axioms, so whatever is false here is not entailed.
"""

from collections import defaultdict

from support import owl


class Model:
    def __init__(self, axioms):
        self.members = defaultdict(set)
        self.links = defaultdict(set)
        self.individuals = set()
        self.same = set()
        size = None
        while size != self.size():
            size = self.size()
            for axiom in axioms:
                self.apply(axiom)
            self.apply_equality()

    def size(self):
        return sum(
            map(len, [*self.members.values(), *self.links.values(), self.same, self.individuals])
        )

    def pairs(self, role):
        match role:
            case (owl.INVERSE, name):
                return {(b, a) for a, b in self.links[name]}
            case (owl.CHAIN, first, *rest):
                after = self.pairs((owl.CHAIN, *rest) if len(rest) > 1 else rest[0])
                return {(a, d) for a, b in self.pairs(first) for c, d in after if b == c}
        return set(self.links[role])

    def link(self, role, pairs):
        if isinstance(role, tuple):
            role, pairs = role[1], {(b, a) for a, b in pairs}
        self.links[role] |= pairs
        self.individuals |= {end for pair in pairs for end in pair if isinstance(end, str)}

    def names(self, individual):
        return frozenset({individual} | {b for a, b in self.same if a == individual})

    def apply_equality(self):
        self.same |= {(a, c) for a, b in self.same for c in self.names(b)}
        for members in self.members.values():
            members |= {name for member in members for name in self.names(member)}
        for pairs in self.links.values():
            pairs |= {(x, y) for a, b in pairs for x in self.names(a) for y in self.names(b)}

    def conclude(self, expression, members):
        members = {member for member in members if isinstance(member, str)}
        self.individuals |= members
        match expression:
            case str():
                self.members[expression] |= members
            case (owl.AND, *operands):
                for operand in operands:
                    self.conclude(operand, members)
            case (owl.ONLY, role, filler):
                self.conclude(filler, {b for a, b in self.pairs(role) if a in members})
            case (owl.VALUE, role, value):
                self.individuals.add(value)
                self.link(role, {(member, value) for member in members})
            case (owl.SOME, role, filler):
                if members:
                    self.link(role, {(member, f"_:{expression}") for member in members})
                    self.conclude(filler, {f"_:{expression}"})
            case _:
                raise NotImplementedError(expression)

    def apply(self, axiom):
        match axiom:
            case (owl.TYPE, kind, individual):
                self.conclude(kind, {individual})
            case (owl.LINK, role, subject, value):
                self.link(role, {(subject, value)})
            case (owl.SAME, a, b):
                self.same |= {(a, b), (b, a)}
                self.individuals |= {a, b}
            case (owl.SUBCLASS, sub, sup):
                self.conclude(sup, self.evaluate(sub))
            case (owl.DOMAIN | owl.RANGE as tag, role, kind):
                self.conclude(kind, {pair[tag == owl.RANGE] for pair in self.pairs(role)})
            case (owl.SUBPROPERTY, sub, sup):
                self.link(sup, self.pairs(sub))
            case (owl.EQUIVALENT | owl.EQUIVALENT_PROPERTIES as tag, a, b):
                inclusion = owl.SUBCLASS if tag == owl.EQUIVALENT else owl.SUBPROPERTY
                self.apply((inclusion, a, b))
                self.apply((inclusion, b, a))
            case (owl.INVERSES, a, b):
                self.apply((owl.EQUIVALENT_PROPERTIES, a, (owl.INVERSE, b)))
            case (owl.SYMMETRIC, role):
                self.apply((owl.INVERSES, role, role))
            case (owl.TRANSITIVE, role):
                self.link(role, self.pairs((owl.CHAIN, role, role)))

    def having(self, role, test):
        """The individuals whose set of successors passes the test."""
        successors = defaultdict(set)
        for a, b in self.pairs(role):
            successors[a].add(b)
        return {a for a in self.individuals if test(successors[a])}

    def counting(self, tag, count, role, filler=None):
        inside = None if filler is None else self.evaluate(filler)

        def test(successors):
            found = len({self.names(b) for b in successors if inside is None or b in inside})
            return {owl.MIN: found >= count, owl.MAX: found <= count}.get(tag, found == count)

        return self.having(role, test)

    def evaluate(self, expression):
        match expression:
            case owl.THING:
                return set(self.individuals)
            case str():
                return set(self.members[expression])
            case (owl.NOT, operand):
                return self.individuals - self.evaluate(operand)
            case (owl.AND, *operands):
                return set.intersection(*map(self.evaluate, operands))
            case (owl.OR, *operands):
                return set.union(*map(self.evaluate, operands))
            case (owl.ONE_OF, *members):
                return self.individuals & set().union(*map(self.names, members))
            case (owl.SOME, role, filler):
                return self.having(role, self.evaluate(filler).intersection)
            case (owl.ONLY, role, filler):
                return self.having(role, self.evaluate(filler).issuperset)
            case (owl.VALUE, role, value):
                return self.having(role, lambda successors: value in successors)
            case (owl.SELF, role):
                return {a for a, b in self.pairs(role) if a == b}
            case (owl.AT_LEAST, role, bound):
                return self.having(role, lambda values: any(value >= bound for value in values))
        return self.counting(*expression)

    def instances(self, expression):
        return {name for name in self.evaluate(expression) if not name.startswith("_:")}
