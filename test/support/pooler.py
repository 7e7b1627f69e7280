"""pgbouncer in transaction mode."""

import shutil
from contextlib import contextmanager

import pytest

from support.cluster import server_directory, start_as_server, wait_until, write_server_file
from support.environment import CHECKOUT

PGBOUNCER = shutil.which("pgbouncer") or shutil.which(
    "pgbouncer", path=f"/usr/sbin:{CHECKOUT}/build/pgbouncer/usr/sbin"
)


@contextmanager
def pooling(cluster, db):
    """Gives the connection string of a pool of two connections, which take turns."""
    if not PGBOUNCER:
        pytest.skip("pgbouncer is missing")
    home = server_directory("pool-")
    users = write_server_file(home / "etc" / "users", '"postgres" ""\n')
    configuration = f"""[databases]
        pool = host={cluster.home} dbname={db.info.dbname}
        [pgbouncer]
        listen_addr =
        listen_port = 5432
        unix_socket_dir = {home}
        auth_type = trust
        auth_file = {users}
        pool_mode = transaction
        default_pool_size = 2
        server_round_robin = 1
        """
    path = write_server_file(home / "etc" / "pgbouncer.ini", configuration)
    shutil.copy(PGBOUNCER, home)  # the server's user may be unable to read the checkout
    with start_as_server(home / "pgbouncer", "--quiet", path) as process:
        try:
            wait_until((home / ".s.PGSQL.5432").exists)
            yield f"host={home} dbname=pool user=postgres"
        finally:
            process.terminate()
