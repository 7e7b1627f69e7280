"""Text search among a million labels, and what its index adds to writes."""

import itertools
import random
import statistics

from common import database, interleaved_medians, print_table, seconds
from support.cache import scalar, update
from support.cluster import server_directory, write_server_file
from support.search import create_index

LABELS = 1_000_000
VOCABULARY = 100_000
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprtvz" for vowel in "aiou"]


def vocabulary(rng):
    every = ["".join(parts) for parts in itertools.product(SYLLABLES, repeat=3)]
    return rng.sample(every, VOCABULARY)


def write_labels(rng, words):
    """Two to five words each, by Zipf's law. Each thing has a type too."""
    weights = list(itertools.accumulate(1 / rank for rank in range(1, VOCABULARY + 1)))
    lines = []
    for i in range(LABELS):
        text = " ".join(rng.choices(words, cum_weights=weights, k=rng.randint(2, 5)))
        lines.append(f'<urn:x:s{i}> <urn:x:label> "{text}"@en .\n')
        lines.append(f"<urn:x:s{i}> <urn:x:type> <urn:x:c{i % 100}> .\n")
    return write_server_file(server_directory("files-") / "labels.nt", "".join(lines))


def load(db, path):
    return seconds(lambda: db.execute("SELECT onto.load_file(%s)", [path]))


def count(db, pattern):
    query = f"PREFIX : <urn:x:> SELECT * {{ {pattern} }}"
    return scalar(db, "SELECT count(*) FROM onto.sparql(%s)", query)


def time_after_writes(db, action):
    times = []
    for _ in range(7):
        update(db, "INSERT DATA { [] :label 'another' }")
        times.append(seconds(action))
    return statistics.median(times)


def report_searches(db, words):
    def search(text, limit=0):
        return f"(?s ?score ?text) text:query (:label '{text}' {limit})"

    patterns = {
        "a rare word": search(words[20_000]),
        "a middling word": search(words[1000]),
        "the same, best 10": search(words[1000], 10),
        "the same, of one type": search(words[1000]) + " . ?s :type :c7",
        "a frequent word, best 10": search(words[30], 10),
        "the commonest word, best 10": search(words[0], 10),
        "that AND a middling word": search(f"{words[0]} AND {words[1000]}"),
        "a phrase": search(f'"{words[20]} {words[30]}"'),
        "a prefix, best 10": search(words[1000][:5] + "*", 10),
        "a rare word, by CONTAINS": f"?s :label ?text FILTER CONTAINS(?text, '{words[20_000]}')",
    }
    actions = {name: lambda p=pattern: count(db, p) for name, pattern in patterns.items()}
    db.execute("SET onto.cache = off")
    uncached = interleaved_medians(actions, 7)
    db.execute("RESET onto.cache")
    cached = interleaved_medians(actions, 7)
    outdated = {name: time_after_writes(db, action) for name, action in actions.items()}
    timings = uncached, outdated, cached
    print_table(
        f"Searching {LABELS:,} labels",
        ["", "rows", "uncached, ms", "after a write, ms", "cached, ms"],
        [
            [name, action(), *(f"{timing[name] * 1000:.2f}" for timing in timings)]
            for name, action in actions.items()
        ],
    )


def time_inserts(databases, rng, words):
    numbers = itertools.count()

    def insert(db):
        text = " ".join(rng.sample(words, 3))
        update(db, f"INSERT DATA {{ :new{next(numbers)} :label '{text}'@en }}")

    def insert_many(db):
        for _ in range(200):
            insert(db)

    actions = {db: lambda db=db: insert_many(db) for db in databases}
    return [total / 200 for total in interleaved_medians(actions, 9).values()]


def main():
    rng = random.Random(1)
    words = vocabulary(rng)
    path = write_labels(rng, words)
    with database() as plain, database() as indexed:
        create_index(indexed)
        bare_load, indexed_load = load(plain, path), load(indexed, path)
        report_searches(indexed, words)
        bare_insert, indexed_insert = time_inserts([plain, indexed], rng, words)
        creation = seconds(lambda: create_index(plain))
        size = scalar(plain, "SELECT pg_total_relation_size('onto.text_words')")
    print_table(
        "Writing",
        ["", "no index", "index", "ratio"],
        [
            [name, f"{bare:.2f}", f"{with_index:.2f}", f"{with_index / bare:.1f}"]
            for name, bare, with_index in [
                (f"load of {2 * LABELS:,} triples, s", bare_load, indexed_load),
                ("one label in a transaction, ms", bare_insert * 1000, indexed_insert * 1000),
            ]
        ],
    )
    print(f"\nIndexing afterwards takes {creation:.1f} s, and {size / LABELS:.0f} bytes a label.")


if __name__ == "__main__":
    main()
