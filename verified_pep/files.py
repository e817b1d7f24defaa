"""Reading and writing users' files, with errors that name the cause."""

import os
import secrets
from pathlib import Path

from .statement import limits
from .statement.errors import InputError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            limits.at_most(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, f"the size of {path}")
            content = file.read(limits.FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    limits.at_most(len(content), limits.FILE_BYTES, f"the size of {path}")
    return content


def require_writable(path: PathLike) -> None:
    """Fail now, before a long computation, if `path` could not be written after it."""
    target = Path(path)
    if os.path.isdir(target):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    if not _is_stream(target):
        _write_beside(target, b"").unlink()


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Afterwards the file has all of `content`, or is as it was."""
    require_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        temporary = _write_beside(target, data)
        try:
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _write_beside(target: Path, data: bytes) -> Path:
    temporary = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException as error:
        if os.path.exists(temporary):
            temporary.unlink()
        if isinstance(error, OSError):
            raise InputError(f"cannot write {target}: {error.strerror}") from None
        raise
    return temporary
