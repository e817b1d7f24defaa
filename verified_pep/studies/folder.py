"""The folder of a sweep, as `docs/sweeps.md` defines it. File names are hints; contents are checked."""

import hashlib
import json
import re
from dataclasses import replace
from pathlib import Path

from ..checker.write import statement_data
from ..files import PathLike, path_text, read_bytes, require_writable, write_atomically
from ..search.settings import Settings
from ..statement.errors import InputError, excerpt
from ..statement.statement import Statement

FORMAT_NAME, FORMAT_VERSION = "verified-pep-sweep", 1
MARKER, CERTIFICATES = "format.txt", "certificates"
CSV, LATEX, PLOT, SUMMARY = "results.csv", "results.tex", "results.png", "summary.txt"


def problem_text(statement: Statement) -> str:
    """The statement without its label, to which later releases may add options."""
    return json.dumps(statement_data(replace(statement, method=None)), sort_keys=True, separators=(",", ":"))


def problem_key(problem: str, settings: Settings) -> str:
    """Settings that restrict the proof or the witness ask another question, so they are part of the key."""
    restrictions = f"\n{settings.pairs} {settings.dimension or 0} {int(bool(settings.simplify))}"
    return hashlib.sha256((problem + restrictions).encode()).hexdigest()[:16]


class Folder:
    def __init__(self, path: PathLike) -> None:
        """Open the folder, or make it. Files of the user's that a sweep would overwrite are an error."""
        self.path = Path(path)
        try:
            if (self.path / MARKER).exists():
                self._require_known_format()
            else:
                self._create()
            (self.path / CERTIFICATES).mkdir(exist_ok=True)
            files = sorted((self.path / CERTIFICATES).glob("*.json"))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            cause = (
                "it is a file" if isinstance(error, FileExistsError) else getattr(error, "strerror", error)
            )
            raise InputError(f"cannot use the folder {path_text(path)}: {cause}") from None
        for name in (CSV, LATEX, PLOT, SUMMARY):
            require_writable(self.path / name)
        self._files = set(files)
        self._by_key = {file.stem.rpartition("_")[2]: file for file in files}

    def place(self, name: str, key: str) -> Path:
        """Where the certificate of a problem is, or is to go."""
        readable = re.sub(r"[^A-Za-z0-9.-]+", "_", name.replace(" = ", "-").replace("/", "over"))
        own = self.path / CERTIFICATES / f"{readable.strip('_.-')[:100]}_{key}.json"
        return own if own in self._files else self._by_key.get(key, own)

    def _create(self) -> None:
        for name in (CSV, LATEX, PLOT, SUMMARY):
            if (self.path / name).exists():
                raise InputError(
                    f"{path_text(self.path)} is not a sweep's folder, and its {name} would be overwritten"
                )
        self.path.mkdir(parents=True, exist_ok=True)
        write_atomically(self.path / MARKER, f"{FORMAT_NAME} {FORMAT_VERSION}\n")

    def _require_known_format(self) -> None:
        words = read_bytes(self.path / MARKER).decode(errors="replace").split()
        if len(words) != 2 or words[0] != FORMAT_NAME:
            raise InputError(
                f"{path_text(self.path)} is not a sweep's folder: {MARKER} does not say {FORMAT_NAME}"
            )
        if words[1] != str(FORMAT_VERSION):
            raise InputError(
                f"this release reads sweep folders of version {FORMAT_VERSION},"
                f" and {path_text(self.path)} has version {excerpt(words[1])}"
            )
