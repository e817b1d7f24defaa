"""Workers on a Dask cluster. Requests and replies are the same text as on one machine."""

import secrets
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

from ..statement.errors import InputError, excerpt
from .pool import Pool, Processes

_CONNECT_SECONDS = 10

# On a Dask worker, by sweep. Its threads would share python-flint's global precision, so each has a process.
_PROCESSES: dict[str, Processes] = {}


def _ask(sweep: str, request: str) -> str:
    return _PROCESSES.setdefault(sweep, Processes()).ask(request)


def _release(sweep: str) -> None:
    _PROCESSES.setdefault(sweep, Processes()).close()


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler must be an address such as tcp://HOST:8786, not {excerpt(address)}")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'verified-pep[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach the scheduler {excerpt(address)}: {error}") from None
    executor, sweep = client.get_executor(pure=False), secrets.token_hex(8)
    lost = InputError(f"lost the scheduler {excerpt(address)}; finished certificates are kept")

    def submit(request: str) -> Future[str]:
        try:
            future: Future[str] = executor.submit(_ask, sweep, request)
        except Exception:
            raise lost from None
        return future

    def size() -> int:
        try:
            if client.status == "running":
                return sum(client.nthreads().values())
        except Exception:
            pass
        raise lost

    try:
        yield Pool(submit, size)
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.run(_release, sweep, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        with suppress(Exception):
            client.close()
