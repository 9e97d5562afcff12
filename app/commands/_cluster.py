"""`--cluster`: running on a Dask cluster."""

import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from kinematics.basics.extras import needing_extra

_CHECK_EVERY = 2.0  # seconds: soon enough for a person who waits, and no load on the scheduler


@contextmanager
def cluster_executor(address: str | None) -> Iterator[Executor | None]:
    """The executor of the scheduler at that address, or None without one.

    A cluster without workers is waited for, since many start theirs only once there is work.
    """
    if address is None:
        yield None
        return
    with needing_extra("cluster", "Dask", "--cluster"):
        from distributed import Client
    with Client(address, timeout=10, set_as_default=False) as client:
        ended = Event()
        Thread(target=_report_lack_of_workers, args=(client, address, ended), daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        finally:
            ended.set()


def _report_lack_of_workers(client: Any, address: str, ended: Event) -> None:
    """Say so once each time that there are none, be it from the start or because the last has left."""
    had_workers = True
    with suppress(Exception):  # a connection that is lost or closed is the work's to report
        while not ended.is_set():
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                cure = f"Start one with `dask worker {address}`, or press Ctrl+C."
                print(f"The cluster at {address} has no workers; waiting for one. {cure}", file=sys.stderr)
            had_workers = has_workers
            ended.wait(_CHECK_EVERY)
