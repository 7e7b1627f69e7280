"""Oxigraph, through pyoxigraph. It runs inside the client, and so pays for no round trip."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from support.cluster import sandbox

try:
    import pyoxigraph as ox
except ImportError:
    ox = None


class Oxigraph:
    def __init__(self, directory=None):
        self.store = ox.Store(directory)
        self.directory = directory and Path(directory)

    def load(self, path):
        """In memory, queries run a little faster after a plain load than after a bulk one."""
        load = self.store.bulk_load if self.directory else self.store.load
        load(path=path, format=ox.RdfFormat.N_TRIPLES)
        self.store.optimize()

    def load_turtle(self, text):
        self.store.load(text, format=ox.RdfFormat.TURTLE)

    def load_in_bulk(self, path):
        self.store.bulk_load(path=path, format=ox.RdfFormat.N_TRIPLES)
        self.store.flush()

    def query(self, text):
        """SPARQL JSON results or N-Triples, as bytes."""
        answer = self.store.query(text)
        if isinstance(answer, ox.QueryTriples):
            return answer.serialize(format=ox.RdfFormat.N_TRIPLES)
        return answer.serialize(format=ox.QueryResultsFormat.JSON)


@contextmanager
def running(on_disk=False):
    """Gives an empty store; or None, having said why."""
    if ox is None:
        print("Skipped Oxigraph: pyoxigraph is not installed. `make bench` installs it.")
        yield None
    elif on_disk:
        with tempfile.TemporaryDirectory(dir=sandbox()) as directory:
            peer = Oxigraph(directory)
            try:
                yield peer
            finally:
                del peer.store  # closes its files
    else:
        yield Oxigraph()
