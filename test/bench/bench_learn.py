"""onto.learn beside Ontolearn's CELOE, and with the cache off, exact and on.

Both learn from the same two thirds of each problem's examples, and are scored on the rest too.
CELOE gets ten seconds and onto.learn gets one. Neither time includes loading the ontology.
"""

import json
import random
import re
import subprocess
import tempfile
from pathlib import Path

from common import database, interleaved_medians, load, print_table, seconds, shared_file
from support import learners
from support.cache import scalar
from support.environment import SEED

PEER_SECONDS = 10
OUR_SECONDS = PEER_SECONDS / 10
SPLITS = 12

# Mutagenesis's property "act" is the measurement from which its examples were labelled.
SUITES = [
    ("family", "family-problems-difficult", None),
    ("mutagenesis", "mutagenesis-problems", None),
    ("mutagenesis", "mutagenesis-problems", "act"),
    ("carcinogenesis", "carcinogenesis-problems", None),
]


def read_problems(name):
    problems = json.loads(shared_file(f"owl/{name}.json").read_text())["problems"]
    return {
        title: [problem["positive_examples"], problem["negative_examples"]]
        for title, problem in problems.items()
    }


def split(examples, seed=SEED):
    rng = random.Random(seed)
    shuffled = [rng.sample(sorted(set(kind)), len(set(kind))) for kind in examples]
    return {
        "train": [kind[len(kind) // 3 :] for kind in shuffled],
        "test": [kind[: len(kind) // 3] for kind in shuffled],
    }


def copy_without(ontology, dropped, directory):
    text = shared_file(f"owl/{ontology}.owl").read_text()
    if dropped:
        text, count = re.subn(rf"<(\w+:|){dropped} [^>]*>[^<]*</\1{dropped}>", "", text)
        assert count > 0
    path = directory / f"{ontology}.owl"
    path.write_text(text)
    return path


def run_peer(path, problems):
    output = path.with_suffix(".json")
    subprocess.run(
        [learners.PYTHON, Path(__file__).with_name("celoe.py"), output],
        input=json.dumps({"ontology": str(path), "seconds": PEER_SECONDS, "problems": problems}),
        stdout=subprocess.DEVNULL,
        text=True,
        check=True,
    )
    return json.loads(output.read_text())


def learn(connection, examples, limit=OUR_SECONDS):
    query = "SELECT expression, f1, tested FROM onto.learn(%s, %s, %s, 1)"
    return connection.execute(query, [*examples, limit]).fetchone()


def held_out_f1(connection, expression, problem):
    return scalar(connection, "SELECT f1 FROM onto.score(%s, %s, %s)", expression, *problem["test"])


def run_ours(connection, problem):
    found = []
    connection.execute("SELECT onto.cache_reset()")
    time = seconds(lambda: found.extend(learn(connection, problem["train"])))
    expression, f1, tested = found
    held_out = held_out_f1(connection, expression, problem)
    return {"seconds": time, "tested": tested, "f1": f1, "held_out": held_out}


def row(title, learner, result):
    figures = [f"{result[name]:.3f}" for name in ("f1", "held_out", "seconds")]
    return title, learner, *figures, f"{result['tested'] / result['seconds']:,.0f}"


def compare(ontology, name, dropped, has_peer):
    problems = {title: split(examples) for title, examples in read_problems(name).items()}
    with tempfile.TemporaryDirectory() as directory, database() as connection:
        path = copy_without(ontology, dropped, Path(directory))
        load(connection, path)
        theirs = run_peer(path, list(problems.values())) if has_peer else []
        for number, (title, problem) in enumerate(problems.items()):
            label = title if len(problems) > 1 else ontology
            label += f" without {dropped}" if dropped else ""
            yield row(label, "onto.learn", run_ours(connection, problem))
            if has_peer:
                yield row("", "CELOE", theirs[number])


def by_choice_of_length(ontology, name):
    """Mean F1 on the unseen third, over several ways to split the examples."""
    with database() as connection:
        load(connection, shared_file(f"owl/{ontology}.owl"))
        (examples,) = read_problems(name).values()
        query = "SELECT expression FROM onto.learn(%s, %s, %s, 1, %s)"
        scores = []
        for problem in (split(examples, seed) for seed in range(SPLITS)):
            arguments = [[*problem["train"], 2 * OUR_SECONDS, length] for length in (25, 0)]
            found = ["Thing", *(scalar(connection, query, *each) for each in arguments)]
            scores.append([held_out_f1(connection, each, problem) for each in found])
    return ontology, *(f"{sum(column) / SPLITS:.3f}" for column in zip(*scores, strict=True))


def by_cache_mode(ontology, name, max_length):
    """Searches that end by themselves, and so do the same work in every mode."""
    with database() as connection:
        load(connection, shared_file(f"owl/{ontology}.owl"))
        problems = read_problems(name)

        def solve_all(mode):
            connection.execute(f"SET onto.cache = {mode}")
            for examples in problems.values():
                connection.execute("SELECT onto.learn(%s, %s, 60, 1, %s)", [*examples, max_length])

        modes = {mode: lambda mode=mode: solve_all(mode) for mode in ("off", "exact", "on")}
        times = interleaved_medians(modes, 5).values()
    return f"{name}, length <= {max_length}", *(f"{time * 1e3:.1f}" for time in times)


def main():
    shared_file("owl")
    has_peer = learners.install()
    print_table(
        "Learning from two thirds of the examples; onto.learn starts from an empty cache",
        ("problem", "learner", "F1", "held out", "seconds", "tested a second"),
        [line for suite in SUITES for line in compare(*suite, has_peer)],
    )
    print_table(
        "F1 on unseen examples, by max_length",
        ("problem", "Thing", "25", "0: chosen"),
        [by_choice_of_length("carcinogenesis", "carcinogenesis-problems")],
    )
    print_table(
        "Milliseconds for all of a file's problems, by onto.cache",
        ("problems", "off", "exact", "on"),
        [
            by_cache_mode("family", "family-problems", 25),
            by_cache_mode("mutagenesis", "mutagenesis-problems", 4),
            by_cache_mode("carcinogenesis", "carcinogenesis-problems", 4),
        ],
    )


if __name__ == "__main__":
    main()
