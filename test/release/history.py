"""The released versions, as git's history has them."""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pytest

from support.cluster import sandbox, staged_programs
from support.environment import CHECKOUT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, check=False, **options)
    if done.returncode != 0:
        raise RuntimeError(f"{command} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def git(*arguments):
    return run("git", "-C", CHECKOUT, *arguments)


@dataclass
class Release:
    version: str
    commit: str
    # Wrong output in its manual, and what is printed now. Give each a comment that says why.
    corrections: dict = field(default_factory=dict)

    @cached_property
    def is_missing(self):
        """A full clone that lacks the commit does not count: there the tests fail."""
        if not (CHECKOUT / ".git").exists():
            return True
        is_shallow = git("rev-parse", "--is-shallow-repository") == b"true\n"
        return is_shallow and not git("rev-list", "-1", "--ignore-missing", self.commit)

    @property
    def marks(self):
        reason = f"version {self.version} comes from git's history; run this in a full clone"
        return [pytest.mark.skipif(self.is_missing, reason=reason)]

    @cached_property
    def source(self):
        """A directory with the release's files."""
        path = Path(tempfile.mkdtemp(prefix="source-", dir=sandbox()))
        run("tar", "-x", "-C", path, input=git("archive", self.commit))
        return path


RELEASES = [
    Release(
        "0.1.0",
        "c1ef77833f9c7e5ce166db77623172fb319620fc",
        # Disjointness is used now, and the view has a further column.
        {
            """\
          axiom           |                reason
--------------------------+--------------------------------------
 Car DisjointWith ex:Boat | not used: consistency is not checked
""": """\
 axiom | reason | loses_answers
-------+--------+---------------
"""
        },
    ),
]


class Installation:
    """A copy of the sandbox's installation of the server, with a release for today's build."""

    def __init__(self, release):
        self.todays = sandbox() / "install"
        self.root = Path(tempfile.mkdtemp(prefix="install-", dir=sandbox()))
        self.programs = self.root / staged_programs().relative_to(self.todays)

        ours = shutil.ignore_patterns("ontocache*")
        shutil.copytree(self.todays, self.root, symlinks=True, ignore=ours, dirs_exist_ok=True)
        # Unoptimised, it builds in a fraction of the time.
        options = [f"-j{len(os.sched_getaffinity(0))}", "COPT=-O0 -g0", f"DESTDIR={self.root}"]
        run(os.environ.get("MAKE", "make"), "-C", release.source, "install", *options)
        run("chmod", "-R", "a+rX", self.root)

    def install_todays_build(self):
        """Takes the files that the other tests run, so a sanitized build or a package too."""
        for file in self.todays.rglob("ontocache*.*"):
            shutil.copy(file, self.root / file.relative_to(self.todays))
