"""Patterns that are not XPath's, but mean the same wherever they are taken."""

import random
import re

import pytest

from support.environment import SEED, scaled
from support.sparql import select


def matches(db, subject, pattern, flags=""):
    """True or False, or None after a type error."""
    bindings = {"s": subject, "p": pattern, "f": flags}
    return select(db, "SELECT (REGEX(?s, ?p, ?f) AS ?r) {}", bindings)[0].get("r")


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        (r"[^\x00-\x7F]", "é", "e"),
        (r"^\x2E\x411$", ".A1", "aA1"),
        (r"\x{1F600}", "😀", "x"),
        (r"[\u0061-\u007A]", "m", "M"),
        (r"^\U0001F600\u{e9}$", "😀é", "😀e"),
        (r"^[\uD83D\uDE00-\uD83D\uDE4F]$", "😁", "a"),
        (r"^\f\v\a\e$", "\f\v\a\x1b", "\f\n\a\x1b"),
        (r"^a\/\-\_\ \–\é+$", "a/-_ –éé", "a/-_ -éé"),
        (r"(?m)\Aa\z", "a", "a\na"),
        (r"a\Z", "a\n", "a\nb"),
        (r"^a\hb\Rc$", "a\tb\r\nc", "a\nb\nc"),
        (r"^\Q.*(\E+\Q[", ".*(([", "ab(["),
        (r"^\pL\PL$", "é1", "éa"),
        (r"^\p{IsLatin}\p{IsLu}\p{InCyrillic}\p{IsAlphabetic}$", "éЖжa", "жЖжa"),
        (r"^[[:alpha:][:digit:]-]+$", "a-1", "é"),
        (r"^[[:^ascii:]][^[:space:]]$", "éa", "é "),
        (r"^[a-z&&[^aeiou]]+$", "xyz", "xez"),
        (r"^[]a]+[^]]$", "]ab", "]a]"),
        (r"^[]-a]$", "_", "-"),
        (r"(?s)a.b", "a\nb", "ab"),
        (r"(?s:a.)b.", "a\nbc", "a\nb\n"),
        (r"((?s)a.)b.", "a\nbc", "a\nb\n"),
        (r"(?s)a.(?-s).", "a\nb", "a\n\n"),
        (r"(?m)^b$", "a\nb\nc", "abc"),
        (r"(?m:^b$)\nc$", "a\nb\nc", "a\nb\nc\nd"),
        (r"(?iu)é(?-i)a", "Éa", "ÉA"),
        (r"(?is:a.)b", "A\nb", "A\nB"),
        (r"x(?i)a|b", "B", "Xa"),
        ("(?x) a \\  b # a (comment\n c", "a bc", "abc"),
        (r"(?x: a b ) c", "ab c", "abc"),
        (r"^(?P<x>a)(?<y>b)(?P=x)\k<y>\2$", "ababb", "ababa"),
        (r"a(?#note)b", "ab", "a b"),
        (r"^(?>a+)b|^(?>c+)c", "aab", "cc"),
    ],
)
def test_accepted(module_db, pattern, matching, other):
    assert matches(module_db, matching, pattern) is True
    assert matches(module_db, other, pattern) is False


@pytest.mark.parametrize(
    ("subject", "pattern", "flags", "expected"),
    [
        ("A", "(?-i)a", "i", False),
        ("a\nb", "(?-s:a.b)", "s", False),
        ("a\nb", "(?-m)^b", "m", False),
        ("A\nb", "(?s)a.b", "i", True),
        (r"(?s)\x41", r"(?s)\x41", "q", True),
        # These are valid XPath, and keep its meaning.
        ("&", "[a&&b]", "", True),
        (":", "[:alpha:]", "", True),
        ("b", "[:alpha:]", "", False),
        ("ab", "( ? : a ) b", "x", True),
        ("aaa", "^a{ 2 , 3 }$", "x", True),
        ("aaaa", "^a{ 2 , 3 }$", "x", False),
        ("aa", "a{ 2 }", "", None),
        ("ϣ", r"\p{IsGreek}", "", True),
    ],
)
def test_with_flags(module_db, subject, pattern, flags, expected):
    assert matches(module_db, subject, pattern, flags) is expected


@pytest.mark.parametrize(
    ("subject", "pattern", "expected"),
    [
        ("caféAuLait", r"(?<=\p{Ll})(?=\p{Lu})", "café|Au|Lait"),
        ("é ab", r"\b", "|é| |ab|"),
        ("1234567", r"(?<=\d)(?=(\d{3})+$)", "1|234|567"),
        ("😀😀", "(?=😀)", "|😀|😀"),
        ("a-b", "-|(?=b)", "a||b"),
        ("", r"\b", ""),
        ("ab", "(?!a)", None),  # matches the empty string, which XPath forbids
    ],
)
def test_replace_at_a_place(module_db, subject, pattern, expected):
    query = "SELECT (REPLACE(?s, ?p, '|') AS ?r) {}"
    assert select(module_db, query, {"s": subject, "p": pattern})[0].get("r") == expected


REFUSED = r"""
    \x4 \x{} \x{110000} \x{123456789} \u004 \uD800 \uD83D\u0041 \U0041 \y a\K [\b] \p \pX
    (?U)a (?-u)a (?) (?-) (?i (?R) (?1) (?C1) (?|a) (?<n (?#a (?P>n) (?<*a) \k<n> (?i)*
    ((?#)*ACCEPT) (\Q\E*ACCEPT) [^a&&[b]] [a-[b] [-[a]] [^] (?<n>a)(?P=n>|\C)
"""


@pytest.mark.parametrize(
    "pattern", [*REFUSED.split(), "(?x)( *ACCEPT)", "(?x)(#\n*ACCEPT)", "(?x)a( ?R)?"]
)
def test_refused(module_db, pattern):
    assert matches(module_db, "a", pattern) is None


def random_pattern(rng, depth):
    """Of constructs on which XPath and Python agree, for subjects with no final newline."""

    def piece():
        if depth == 0 or rng.random() < 0.6:
            atom = rng.choice(["a", "B", ".", r"\x61", r"\u0042", r"\n", r"[^\x00-\x41]", " "])
            return atom + ("" if atom == " " else rng.choice(["", "", "+", "?"]))
        opening = rng.choice(["", "?:", "?i:", "?s:", "?m:", "?x:", "?-i:", "?im-s:", "?s-mx:"])
        return f"({opening}{random_pattern(rng, depth - 1)})"

    pieces = "".join(piece() for _ in range(rng.randint(1, 3)))
    return rng.choice(["", "", "^"]) + pieces + rng.choice(["", "", "$", "|a$"])


def test_against_python(module_db):
    rng = random.Random(SEED)
    for _ in range(scaled(1000)):
        pattern = rng.choice(["", "(?i)", "(?s)", "(?ms)", "(?x)"]) + random_pattern(rng, 2)
        subject = "".join(rng.choices("aAbB \n", k=6)) + rng.choice("aB")
        expected = re.search(pattern, subject) is not None
        assert matches(module_db, subject, pattern) is expected, (pattern, subject)
