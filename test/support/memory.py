"""A process's memory, as Linux sees it."""

import re
from pathlib import Path

from support.cluster import start_as_server

MEGABYTE = 1024 * 1024


def process_file(connection, name):
    return Path(f"/proc/{connection.info.backend_pid}/{name}").read_text()


def status_bytes(pid, field):
    status = Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(re.search(rf"{field}:\s*(\d+) kB", status)[1])


def process_bytes(connection, field):
    return status_bytes(connection.info.backend_pid, field)


def peak_bytes(pid):
    return status_bytes(pid, "VmHWM")


def is_sanitized(connection):
    """AddressSanitizer holds on to freed memory, and ends the process when there is no more."""
    return "libasan" in process_file(connection, "maps")


def cap_memory(connection, room):
    """Lets the backend allocate only so many bytes more than it has."""
    if not is_sanitized(connection):
        limit = process_bytes(connection, "VmData") + room
        pid = connection.info.backend_pid
        assert start_as_server("prlimit", f"--pid={pid}", f"--data={limit}:").wait() == 0
