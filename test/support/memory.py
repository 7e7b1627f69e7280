"""A backend's memory, as Linux sees it."""

import re
from pathlib import Path

from support.cluster import start_as_server

MEGABYTE = 1024 * 1024


def process_file(connection, name):
    return Path(f"/proc/{connection.info.backend_pid}/{name}").read_text()


def process_bytes(connection, field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+) kB", process_file(connection, "status"))[1])


def is_sanitized(connection):
    """AddressSanitizer holds on to freed memory, and ends the process when there is no more."""
    return "libasan" in process_file(connection, "maps")


def cap_memory(connection, room):
    """Lets the backend allocate only so many bytes more than it has."""
    if not is_sanitized(connection):
        limit = process_bytes(connection, "VmData") + room
        pid = connection.info.backend_pid
        assert start_as_server("prlimit", f"--pid={pid}", f"--data={limit}:").wait() == 0
