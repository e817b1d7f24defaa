"""Reading and writing users' files, with errors that name the cause."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .statement import limits
from .statement.errors import InputError

PathLike = str | os.PathLike[str]


def path_text(path: PathLike) -> str:
    """A path for a message. A stranger may have chosen the name, so control characters are spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(path))


def unwritable(path: PathLike, cause: object) -> InputError:
    return InputError(f"cannot write {path_text(path)}: {cause}")


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            limits.at_most(os.fstat(file.fileno()).st_size, limit, f"the size of {path_text(path)}")
            content = file.read(limit + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path_text(path)}: {getattr(error, 'strerror', error)}") from None
    limits.at_most(len(content), limit, f"the size of {path_text(path)}")
    return content


def require_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Fail now, before a long computation, if `path` could not be written after it, or is one of `inputs`."""
    try:
        os.stat(path)
    except (FileNotFoundError, NotADirectoryError):
        pass
    except (OSError, ValueError) as error:
        raise unwritable(path, getattr(error, "strerror", error)) from None
    else:
        if os.path.isdir(path):
            raise unwritable(path, "it is a folder")
        if not os.access(path, os.W_OK):
            raise unwritable(path, "it is read-only")
        if _is_stream(Path(path)):
            return
        if any(os.path.exists(source) and os.path.samefile(source, path) for source in inputs):
            raise unwritable(path, "it is the input, and would be lost")
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):
        raise unwritable(path, f"there is no folder {path_text(target.parent)}")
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
            with suppress(OSError):  # there may be no old file, or no modes on this file system
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error.strerror) from None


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
            raise unwritable(target, error.strerror) from None
        raise
    return temporary
