"""Expressions (17), the order of terms (15.1) and aggregates (18.5.1). None is an error."""

import operator
from dataclasses import dataclass, replace
from decimal import Decimal

from support.differential.model import Unspecified
from support.rdf import RDF, XSD, iri, literal

INTEGER, DECIMAL, DOUBLE = XSD + "integer", XSD + "decimal", XSD + "double"
FAMILIES = {
    INTEGER: "number",
    DECIMAL: "number",
    DOUBLE: "number",
    XSD + "string": "string",
    XSD + "boolean": "boolean",
    RDF + "langString": "tagged",
}
ORDERED_FAMILIES = ("number", "string", "boolean")


def family(term):
    if term is None:
        return "unbound"
    return FAMILIES.get(term.datatype, "unknown") if term.kind == "literal" else term.kind


def value_of(term):
    return Decimal(term.value) if family(term) == "number" else term.value


def boolean(value):
    return None if value is None else literal(str(value).lower(), XSD + "boolean")


def number(value, *operands):
    """The result of arithmetic, with the operands' promoted type."""
    types = {term.datatype for term in operands}
    if DOUBLE in types or value != round(value, 6):
        raise Unspecified("the spelling of a double, or the precision of a decimal")
    if DECIMAL in types:
        return literal(f"{Decimal(value).normalize() + 0:f}", DECIMAL)
    return literal(str(int(value)), INTEGER)


def truth(term):
    """The effective boolean value (17.2.2)."""
    if family(term) == "boolean":
        return term.value == "true"
    if family(term) == "tagged":
        raise Unspecified('whether "plain literal" still includes tagged strings')
    return bool(value_of(term)) if family(term) in ("number", "string") else None


def _equal(a, b):
    """RDFterm-equal, extended as the W3C tests require: known types are disjoint."""
    families = {family(a), family(b)}
    if "unknown" in families and a != b and not families & {"iri", "blank", "tagged"}:
        return None
    if len(families) == 1 and family(a) in ORDERED_FAMILIES:
        return value_of(a) == value_of(b)
    return a == b


def _comparison(compare):
    def apply(a, b):
        if family(a) != family(b):
            return None
        if family(a) in ORDERED_FAMILIES:
            return boolean(compare(value_of(a), value_of(b)))
        if family(a) == "tagged":  # the extension that docs/sparql-expressions.md promises
            return boolean(compare(a.value, b.value)) if a.lang.lower() == b.lang.lower() else None
        if a == b:
            raise Unspecified("an operator that engines may extend (17.3.1)")
        return None

    return apply


def _arithmetic(compute):
    def apply(a, b):
        if not family(a) == family(b) == "number":
            return None
        return number(compute(value_of(a), value_of(b)), a, b)

    return apply


def _str(term):
    if term.datatype == DECIMAL and "." not in term.value:
        raise Unspecified('whether a computed decimal ends in ".0"')
    return None if term.kind == "blank" else literal(term.value)


def _not(value):
    return None if value is None else not value


def _any(values):
    values = list(values)
    return True if True in values else None if None in values else False


def _in(term, *candidates):
    return _any(_equal(term, other) if term and other else None for other in candidates)


def _is_text(term):
    return family(term) in ("string", "tagged")


# These give an error if any argument is one.
STRICT = {
    "=": lambda a, b: boolean(_equal(a, b)),
    "!=": lambda a, b: boolean(_not(_equal(a, b))),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "!": lambda a: boolean(_not(truth(a))),
    "sameTerm": lambda a, b: boolean(a == b),
    "isIRI": lambda a: boolean(a.kind == "iri"),
    "isBlank": lambda a: boolean(a.kind == "blank"),
    "isLiteral": lambda a: boolean(a.kind == "literal"),
    "isNumeric": lambda a: boolean(family(a) == "number"),
    "STR": _str,
    "LANG": lambda a: literal(a.lang) if a.kind == "literal" else None,
    "DATATYPE": lambda a: iri(a.datatype) if a.kind == "literal" else None,
    "STRLEN": lambda a: number(len(a.value)) if _is_text(a) else None,
    "UCASE": lambda a: a._replace(value=a.value.upper()) if _is_text(a) else None,
}
LENIENT = {
    "BOUND": lambda a: boolean(a is not None),
    "||": lambda *terms: boolean(_any(map(truth, terms))),
    "&&": lambda *terms: boolean(_not(_any(_not(truth(term)) for term in terms))),
    "IF": lambda test, a, b: {True: a, False: b, None: None}[truth(test)],
    "COALESCE": lambda *terms: next(filter(None, terms), None),
    "IN": lambda *terms: boolean(_in(*terms)),
    "NOT IN": lambda *terms: boolean(_not(_in(*terms))),
}


def evaluate(expression, solution, context):
    if hasattr(expression, "value_in"):
        return expression.value_in(solution, context)
    return context.resolve(expression, solution)


def holds(conditions, solution, context):
    return all(truth(evaluate(condition, solution, context)) for condition in conditions)


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple

    def __str__(self):
        first, *rest = texts = [str(argument) for argument in self.arguments]
        if self.function.endswith("IN"):
            return f"({first} {self.function} ({', '.join(rest)}))"
        if self.function[0].isalpha():
            return f"{self.function}({', '.join(texts)})"
        return f"({f' {self.function} '.join(texts)})" if rest else f"({self.function}{first})"

    def value_in(self, solution, context):
        terms = [evaluate(argument, solution, context) for argument in self.arguments]
        if self.function in LENIENT:
            return LENIENT[self.function](*terms)
        return STRICT[self.function](*terms) if all(terms) else None


@dataclass(frozen=True)
class Exists:
    negated: bool
    pattern: object

    def __str__(self):
        return f"({'NOT ' * self.negated}EXISTS {self.pattern})"

    def value_in(self, solution, context):
        inner = replace(context, outer={**context.outer, **solution})
        return boolean(bool(self.pattern.solutions(inner)) != self.negated)


def sort_key(term):
    """One of the total orders that the standard allows."""
    rank = {"unbound": 0, "blank": 1, "iri": 2}.get(family(term), 3)
    return (rank, family(term), value_of(term), term) if term else (rank,)


def precedes(a, b):
    """Whether ORDER BY must put a before b."""
    if family(a) != family(b):
        return sort_key(a)[0] < sort_key(b)[0]
    return family(a) in ("iri", *ORDERED_FAMILIES) and value_of(a) < value_of(b)


def _sum(terms):
    if any(family(term) != "number" for term in terms):
        return None
    return number(sum(map(value_of, terms)), *terms)


def _average(terms):
    total = _sum(terms)
    if not terms or not total:
        return total
    return number(value_of(total) / len(terms), literal("1", DECIMAL))


def _choice(is_better):
    def apply(terms):
        for term in terms or [None]:
            if all(other == term or (term and other and is_better(term, other)) for other in terms):
                return term
        raise Unspecified("which value an aggregate picks")

    return apply


def _concatenation(terms):
    """In some order: only the length of the result may be looked at."""
    if any(family(term) != "string" for term in terms):
        raise Unspecified("GROUP_CONCAT of other things than strings")
    return literal(" ".join(term.value for term in terms))


AGGREGATES = {
    "COUNT": lambda values: number(sum(value is not None for value in values)),
    "SUM": _sum,
    "AVG": _average,
    "MIN": _choice(precedes),
    "MAX": _choice(lambda a, b: precedes(b, a)),
    "SAMPLE": _choice(lambda a, b: False),
    "GROUP_CONCAT": _concatenation,
}


class GroupSolution(dict):
    """A group's keys, and its members for the aggregates."""

    def __init__(self, keys, members):
        super().__init__(keys)
        self.members = members


@dataclass(frozen=True)
class Aggregate:
    function: str
    distinct: bool
    argument: object  # None for *

    def __str__(self):
        return f"{self.function}({'DISTINCT ' * self.distinct}{self.argument or '*'})"

    def value_in(self, group, context):
        if self.argument:
            values = [evaluate(self.argument, member, context) for member in group.members]
        else:
            values = [frozenset(member.items()) for member in group.members]
        return AGGREGATES[self.function](list(set(values)) if self.distinct else values)
