"""Fixtures for the tests of the program."""

from contextlib import ExitStack

import pytest

from support.program import serving


@pytest.fixture(scope="module")
def module_endpoint(module_db):
    with serving(module_db, "--allow-updates") as started:
        yield started


@pytest.fixture
def store(module_db):
    """A connection to the module's database, emptied, with the prefix ":"."""
    module_db.execute("SELECT onto.update('DROP ALL'), onto.cache_reset()")
    module_db.execute("INSERT INTO onto.prefixes VALUES ('', 'urn:x:') ON CONFLICT DO NOTHING")
    return module_db


@pytest.fixture
def endpoint(store, module_endpoint):
    """An endpoint on `store` that takes updates."""
    return module_endpoint


@pytest.fixture
def serve(store):
    """serve(*options, db=store) starts an endpoint that lasts for one test."""
    with ExitStack() as stack:
        yield lambda *options, db=store, **env: stack.enter_context(serving(db, *options, **env))
