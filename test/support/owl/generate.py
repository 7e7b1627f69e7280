"""Random expressions, facts and axioms over a small vocabulary."""

from support import owl
from support.owl.render import RDF, term

AGE = "age"


class Generator:
    def __init__(self, rng, classes=6, roles=4, individuals=10, blanks=0):
        self.rng = rng
        self.classes = [f"C{i}" for i in range(classes)]
        self.properties = [f"r{i}" for i in range(roles)]
        self.individuals = [f"i{i}" for i in range(individuals)]
        self.resources = self.individuals + [f"_:b{i}" for i in range(blanks)]

    def declarations(self):
        """Triples that make the classes and properties known by their bare names."""
        kinds = {
            "Class": self.classes,
            "ObjectProperty": self.properties,
            "DatatypeProperty": [AGE],
        }
        return [
            (term(name), f"<{RDF}type>", term(owl.OWL + kind))
            for kind, names in kinds.items()
            for name in names
        ]

    def named(self):
        return self.rng.choice(self.classes)

    def individual(self):
        return self.rng.choice(self.individuals)

    def property(self):
        return self.rng.choice(self.properties)

    def role(self):
        return (owl.INVERSE, self.property()) if self.rng.random() < 0.25 else self.property()

    def build(self, tags, depth, leaves=()):
        """An expression made with the given constructors."""
        rng = self.rng
        if depth == 0 or rng.random() < 0.2:
            return rng.choice(leaves) if leaves and rng.random() < 0.12 else self.named()
        tag = rng.choice(tags)
        parts = [self.build(tags, depth - 1, leaves) for _ in range(rng.choice([2, 2, 3]))]
        counted = (rng.randrange(4), self.role(), *parts[: rng.random() < 0.8])
        return tag, *{
            owl.AND: parts,
            owl.OR: parts,
            owl.NOT: parts[:1],
            owl.SOME: (self.role(), parts[0]),
            owl.ONLY: (self.role(), parts[0]),
            owl.VALUE: (self.role(), self.individual()),
            owl.ONE_OF: rng.sample(self.individuals, 2),
            owl.SELF: (self.role(),),
            owl.AT_LEAST: (AGE, rng.randrange(5)),
        }.get(tag, counted)

    def expression(self, beyond_alc):
        tags = [owl.AND, owl.OR, owl.NOT, owl.SOME, owl.ONLY] * 2
        if beyond_alc:
            tags += [owl.MIN, owl.MAX, owl.EXACTLY, owl.VALUE, owl.ONE_OF, owl.SELF, owl.AT_LEAST]
        return self.build(tags, self.rng.randint(1, 4), [owl.THING, owl.NOTHING])

    def fact(self):
        rng = self.rng
        subject = rng.choice(self.resources)
        return rng.choice(
            [(owl.TYPE, self.named(), subject)] * 4
            + [(owl.LINK, self.property(), subject, rng.choice(self.resources))] * 5
            + [(owl.LINK, AGE, subject, rng.randrange(5)), (owl.TYPE, owl.THING, subject)]
        )

    def simple_axiom(self):
        return self.rng.choice(
            [(owl.SUBCLASS, self.named(), self.named())] * 4
            + [
                (owl.EQUIVALENT, self.named(), self.named()),
                (owl.DOMAIN, self.property(), self.named()),
                (owl.RANGE, self.property(), self.named()),
            ]
        )

    def chain(self, regular):
        """A regular chain leads to a later property than its steps', or extends that one."""
        if not regular:
            steps = [self.role() for _ in range(self.rng.choice([2, 2, 3]))]
            return owl.SUBPROPERTY, (owl.CHAIN, *steps), self.property()
        *earlier, head = self.properties[: self.rng.randint(3, len(self.properties))]
        a, b = self.rng.choice(earlier), self.rng.choice(earlier)
        steps = self.rng.choice([(a, b), (a, (owl.INVERSE, b)), (a, head), (head, b), (a, b, a)])
        return owl.SUBPROPERTY, (owl.CHAIN, *steps), head

    def role_axiom(self, regular):
        a, b = self.rng.sample(self.properties, 2)
        a, b = sorted([a, b]) if regular else (a, b)
        choices = [
            (owl.SUBPROPERTY, self.rng.choice([a, a, (owl.INVERSE, a)]), b),
            (owl.SYMMETRIC, a),
            (owl.TRANSITIVE, self.property()),
            self.chain(regular),
        ]
        if not regular:
            a, b = self.rng.sample(self.properties, 2)
        elif {a, b} != set(self.properties[:2]):
            return self.rng.choice(choices)
        return self.rng.choice([*choices, (owl.INVERSES, a, b), (owl.EQUIVALENT_PROPERTIES, a, b)])

    def axiom(self, existential, regular=False):
        """Any supported axiom. Only an existential one may conclude a "some"."""
        rng = self.rng
        left = [owl.AND, owl.AND, owl.OR, owl.SOME, owl.SOME, owl.SOME, owl.VALUE, owl.AT_LEAST]
        right = [owl.AND, owl.ONLY, owl.ONLY, owl.VALUE] + [owl.SOME] * 4 * existential
        both = [owl.AND, owl.VALUE] + [owl.SOME] * 2 * existential
        condition = self.build(left, rng.randint(1, 2), [owl.THING] * (rng.random() < 0.3))
        conclusion = self.build(right, rng.randint(1, 2))
        return rng.choice(
            [(owl.SUBCLASS, condition, self.named())] * 4
            + [(owl.SUBCLASS, self.named(), conclusion)] * 4
            + [self.role_axiom(regular)] * 4
            + [self.simple_axiom()] * 2
            + [
                (owl.SUBCLASS, condition, conclusion),
                (owl.EQUIVALENT, self.named(), self.build(both, 2)),
                (owl.TYPE, conclusion, self.individual()),
                (rng.choice([owl.DOMAIN, owl.RANGE]), self.property(), conclusion),
                (owl.SAME, *rng.sample(self.individuals, 2)),
            ]
        )


class HornGenerator(Generator):
    """Adds what needs simple properties, on three that no chain leads to; and contradictions."""

    def __init__(self, rng, **sizes):
        super().__init__(rng, **sizes)
        self.simple = ["f0", "f1", "f2"]

    def simple_role(self):
        name = self.rng.choice(self.simple)
        return (owl.INVERSE, name) if self.rng.random() < 0.3 else name

    def role(self):
        return self.simple_role() if self.rng.random() < 0.7 else super().role()

    def build(self, tags, depth, leaves=()):
        """No profile of OWL has a functional property with a "value", and we miss some of that."""
        built = super().build(tags, depth, leaves)
        return (owl.VALUE, super().role(), built[2]) if built[0] == owl.VALUE else built

    def fact(self):
        """Konclude overlooks what follows from a stated link of an individual to itself."""
        ends = self.rng.sample(self.individuals, 2)
        fact = super().fact()
        if fact[0] == owl.LINK and fact[1] != AGE:
            return owl.LINK, self.rng.choice([fact[1], *self.simple]), *ends
        return fact

    def axiom(self, existential=True, regular=True):
        rng = self.rng
        if rng.random() < 0.55:
            return super().axiom(existential, regular)
        a, b = rng.sample(self.classes, 2)
        name, role = rng.choice(self.simple), self.simple_role()
        return rng.choice(
            [(rng.choice([owl.FUNCTIONAL, owl.INVERSE_FUNCTIONAL]), name)] * 3
            + [(owl.SUBPROPERTY, role, rng.choice([name, name, self.property()]))] * 3
            + [(owl.SUBCLASS, a, (owl.SOME, role, b))] * 6
            + [
                (owl.SUBCLASS, a, (owl.MAX, 1, role, rng.choice([b, owl.THING]))),
                (owl.SUBCLASS, (owl.SELF, name), a),
                (owl.DISJOINT, a, b),
                (owl.SUBCLASS, a, (owl.NOT, (owl.SOME, role, b))),
                (owl.REFLEXIVE, self.property()),
            ]
        )
