"""Runs the fuzzers side by side, each in a backend and a database of its own."""

import os
import random
import re
import shutil
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psycopg

from fuzz.seeds import TARGETS, fill_store, seeds
from support.cluster import Cluster
from support.environment import CHECKOUT, SEED

SECONDS = float(os.environ.get("FUZZ_SECONDS", "600"))
ROUND_SECONDS = 20
OUTPUT = CHECKOUT / "build" / "fuzz"
FUNCTION = """
    CREATE FUNCTION fuzz(target text, corpus bytea[], seed bigint, milliseconds int,
        OUT added bytea[], OUT edges int, OUT cpu float8,
        OUT accepted bigint, OUT refused bigint, OUT timeouts bigint)
    AS 'ontocache', 'onto_fuzz' LANGUAGE c STRICT"""


class Fuzzer:
    def __init__(self, cluster, target):
        self.cluster = cluster
        self.target = target
        self.saved = OUTPUT / f"{target}.corpus"
        self.corpus = seeds(target)
        if self.saved.exists():
            self.corpus += map(bytes.fromhex, self.saved.read_text().split())
        self.dice = random.Random(f"{SEED} {len(self.corpus)}")
        self.totals = Counter()
        self.edges = 0
        with cluster.connect() as admin:
            admin.execute(f"CREATE DATABASE fuzz_{target} TEMPLATE fuzz")

    def run_round(self, db, seconds):
        # This role may not LOAD the files that an input happens to name.
        db.execute("SET ROLE onto_writer")
        arguments = [self.target, self.corpus, self.dice.getrandbits(63), int(seconds * 1000)]
        start = time.monotonic()
        added, self.edges, cpu, *outcomes = db.execute(
            "SELECT * FROM fuzz(%s, %b, %s::bigint, %s::int)", arguments
        ).fetchone()
        self.totals.update(
            wall=time.monotonic() - start,
            cpu=cpu,
            inputs=sum(outcomes),
            accepted=outcomes[0],
            timeouts=outcomes[2],
        )
        self.corpus += added
        with self.saved.open("a") as file:
            file.writelines(f"{content.hex()}\n" for content in added)
        db.execute("RESET ROLE")
        db.execute("VACUUM onto.quads, onto.terms, onto.graphs, onto.prefixes")

    def run(self):
        """A crash ends every backend, and loses their counts for that round."""
        end = time.monotonic() + SECONDS
        while time.monotonic() < end:
            with suppress(psycopg.OperationalError), self.connect() as db:
                db.execute("SET log_min_messages = notice; SET client_min_messages = error")
                while (left := end - time.monotonic()) > 0:
                    self.run_round(db, min(left, ROUND_SECONDS))
            time.sleep(0.5)

    def connect(self):
        return self.cluster.connect(f"fuzz_{self.target}")

    def __str__(self):
        totals = self.totals
        return (
            f"{self.target:7}{totals['inputs']:10} inputs {totals['accepted']:9} accepted "
            f"{totals['timeouts']:4} timeouts {self.edges:6} edges "
            f"{totals['wall']:5.0f} s {totals['cpu']:5.0f} s of CPU"
        )


def make_template(cluster):
    with cluster.connect() as admin:
        admin.execute("CREATE DATABASE fuzz")
    with cluster.connect("fuzz") as db:
        db.execute("CREATE EXTENSION ontocache")
        db.execute(FUNCTION)
        fill_store(db)


def save_findings(log):
    """Writes each logged input to a file, and returns how many were more than slow."""
    shutil.copyfile(log, OUTPUT / "server.log")
    findings = re.findall(r"(?m)^fuzz\|(\w+)\|(.*)\|(\w*)$", log.read_text(errors="replace"))
    for old in OUTPUT.glob("*.input"):
        old.unlink()
    for number, (target, what, content) in enumerate(findings, 1):
        path = OUTPUT / f"{target}-{number}.input"
        path.write_bytes(bytes.fromhex(content))
        print(f"{path.relative_to(CHECKOUT)}: {what}")
    return sum(what != "timeout" for _, what, _ in findings)


def main(targets):
    if unknown := set(targets) - set(TARGETS):
        return f"unknown target {unknown.pop()}: the targets are {' '.join(TARGETS)}"
    OUTPUT.mkdir(parents=True, exist_ok=True)
    cluster = Cluster.main()
    make_template(cluster)
    fuzzers = [Fuzzer(cluster, target) for target in targets]
    print(f"Fuzzing for {SECONDS:g} seconds: {' '.join(targets)}", flush=True)
    with ThreadPoolExecutor(len(fuzzers)) as pool:
        list(pool.map(Fuzzer.run, fuzzers))
    print(*fuzzers, sep="\n")
    findings = save_findings(cluster.log)
    print(f"{findings} findings")
    return findings > 0 or not all(fuzzer.totals["inputs"] for fuzzer in fuzzers)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(TARGETS)))
