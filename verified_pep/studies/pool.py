"""Worker processes on this machine.

The pools of `multiprocessing` import the user's script again, and break as a whole when one process is
killed. These are plain child processes, each minded by one thread that only passes text along.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from . import worker

_ATTEMPTS = 2  # a worker may be killed for a reason that has nothing to do with its problem
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Pool:
    """`submit` takes a request and promises a reply. `size` tells how many can run at once just now."""

    submit: Callable[[str], Future[str]]
    size: Callable[[], int]


class Processes:
    """One process for each thread that asks, started when it is first needed."""

    def __init__(self) -> None:
        self._running: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._closed = threading.Lock(), False

    def ask(self, request: str) -> str:
        status = None
        for _ in range(_ATTEMPTS):
            if (process := self._own()) is None:
                break
            if process.stdin and process.stdout:
                with suppress(OSError, ValueError):
                    process.stdin.write(request.encode() + b"\n")
                    process.stdin.flush()
                    if (reply := process.stdout.readline()).endswith(b"\n"):
                        return reply.decode()
            status = _end(process)
        return worker.failure(f"its worker process died (status {status}); it may have run out of memory")

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._running.values():
            _end(process)

    def _own(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._closed:
                return None
            thread = threading.get_ident()
            if thread not in self._running or self._running[thread].returncode is not None:
                self._running[thread] = _start()
            return self._running[thread]


def _start() -> subprocess.Popen[bytes]:
    path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", worker.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
        start_new_session=True,  # Ctrl-C is for the parent, which then ends the workers
    )


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for stream in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            stream.close()
    return process.wait()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    processes = Processes()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            yield Pool(lambda request: threads.submit(processes.ask, request), lambda: jobs)
        finally:
            processes.close()
