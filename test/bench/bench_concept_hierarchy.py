"""A large class hierarchy: the root from an empty cache at three sizes, then a write to a leaf."""

from common import database, print_table, seconds

SIZES = [12_500, 25_000, 50_000]
INDIVIDUALS_PER_CLASS = 20
BATCH = 100_000
EX = "http://ex.org/"

# Class i is under class i / 2, so 50,000 classes lie up to 15 levels below the root.
PREFIXES = f"@prefix ex: <{EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "


def load(connection, lines):
    for start in range(0, len(lines), BATCH):
        connection.execute(
            "SELECT onto.load(%s)", [PREFIXES + "\n".join(lines[start : start + BATCH])]
        )


def count(connection, number, expected=None):
    """The milliseconds that a class takes, and whether it was a hit."""
    misses = "SELECT misses FROM onto.cache_stats WHERE kind = 'concept'"
    before = connection.execute(misses).fetchone()

    def run():
        found = connection.execute("SELECT onto.count_instances(%s)", [f"ex:C{number}"]).fetchone()
        assert expected in (None, found[0])

    return seconds(run) * 1e3, connection.execute(misses).fetchone() == before


def measure(classes):
    individuals = classes * INDIVIDUALS_PER_CLASS
    with database() as connection:
        load(connection, [f"ex:C{i} rdfs:subClassOf ex:C{i // 2} ." for i in range(2, classes + 1)])
        load(connection, [f"ex:i{i} a ex:C{i * 7919 % classes + 1} ." for i in range(individuals)])
        connection.execute("VACUUM ANALYZE")
        cold, _ = count(connection, 1, individuals)
        hit, _ = count(connection, 1, individuals)
        count(connection, 3)
        leaf = 1 << classes.bit_length() - 1  # under class 2
        connection.execute(
            "INSERT INTO onto.triples VALUES ('ex:new', 'rdf:type', %s)", [f"ex:C{leaf}"]
        )
        other, still_cached = count(connection, 3)
        assert still_cached
        again, _ = count(connection, 1, individuals + 1)
    times = cold, hit, other, again
    return classes, individuals, f"{cold * 1e3 / individuals:.2f}", *(f"{ms:.1f}" for ms in times)


def main():
    print_table(
        "The root of a class tree; after a write to a leaf, another branch and the root (ms)",
        ("classes", "individuals", "us an individual", "root", "hit", "other branch", "root again"),
        [measure(classes) for classes in SIZES],
    )


if __name__ == "__main__":
    main()
