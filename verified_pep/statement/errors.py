"""The errors that reach users."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause."""


class PastLimit(InputError):
    """The input is larger than `limits` allows."""


class Rejected(ValueError):
    """A certificate does not prove its claim. `condition` names the check that failed."""

    def __init__(self, condition: str, detail: str) -> None:
        super().__init__(condition, detail)
        self.condition = condition
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.detail} [{self.condition}]"


def require(holds: bool, condition: str, detail: str) -> None:
    """Every condition of the checker passes through here, under a name of its own."""
    if not holds:
        raise Rejected(condition, detail)


def excerpt(text: object, length: int = 60) -> str:
    """Untrusted text, made short and printable for a message."""
    try:
        shown = ascii(text)
    except (ValueError, RecursionError):  # Python prints no very long integer and no very deep list
        shown = f"<a very large {type(text).__name__}>"
    return shown if len(shown) <= length else shown[: length - 3] + "..."
