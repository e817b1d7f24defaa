"""verified-pep methods"""

from typing import Annotated, Any

import typer

from ..methods.catalogue import METHODS, find_method
from ..methods.method import Method
from ..methods.options import OPTIONAL, REQUIRED, Derived
from . import options as o
from .output import print_json, print_text


def command(
    name: Annotated[str | None, typer.Argument(metavar="[METHOD]", help="Show this one only.")] = None,
    json: o.Json = False,
) -> None:
    """List the named methods, with their options and defaults."""
    listed = [_describe(method) for method in (METHODS.values() if name is None else [find_method(name)])]
    if json:
        print_json({"methods": listed})
    else:
        print_text("\n\n".join(map(_text, listed)))


def _describe(method: Method) -> dict[str, Any]:
    options = {
        name: {
            "flag": o.flag(name),
            "required": default is REQUIRED,
            "default": _default(default),
            "choices": method.choices.get(name),
        }
        for name, default in method.defaults.items()
    }
    return {"name": method.name, "summary": method.summary, "options": options}


def _default(default: Any) -> str | None:
    if default is REQUIRED or default is OPTIONAL:
        return None
    return default.words if isinstance(default, Derived) else str(default)


def _text(method: dict[str, Any]) -> str:
    lines = [f"{method['name']}: {method['summary']}"]
    for option in method["options"].values():
        default = "required" if option["required"] else option["default"] or "optional"
        choices = f"  ({', '.join(option['choices'])})" if len(option["choices"] or ()) > 1 else ""
        lines.append(f"  {option['flag']:<13} {default}{choices}")
    return "\n".join(lines)
