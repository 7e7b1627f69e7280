"""Fixtures for the tests of SERVICE."""

import pytest

from support.remote import allow, answering_from, remote_endpoint
from support.sparql import update


@pytest.fixture(scope="module")
def module_far_db(cluster):
    with cluster.database() as connection:
        yield connection


@pytest.fixture
def far_db(module_far_db):
    """The empty store behind `remote`."""
    update(module_far_db, "DROP ALL")
    return module_far_db


@pytest.fixture
def store(module_db):
    """The empty store that asks, with no endpoint listed."""
    module_db.execute("RESET ALL; RESET ROLE")
    update(module_db, "DROP ALL")
    return module_db


@pytest.fixture
def remote(store, far_db):
    """The one endpoint that `store` may call."""
    with remote_endpoint(answering_from(far_db)) as server:
        allow(store, server.url)
        yield server


@pytest.fixture
def bystander():
    """An endpoint that is not listed, and must see no connection."""
    with remote_endpoint() as server:
        yield server
    assert server.connections == 0
