"""Named methods by name, and the test that a certificate's label is true."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..checker.write import statement_data
from ..statement.errors import InputError, Rejected, excerpt, require
from ..statement.statement import Statement
from . import fixed_step
from .method import REQUIRED, Method
from .options import Options

METHODS: dict[str, Method] = {
    method.name: method
    for module in (fixed_step,)
    for method in vars(module).values()
    if isinstance(method, Method)
}


def find_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {excerpt(name)}; the methods are {', '.join(METHODS)}")
    return METHODS[name]


def named_statement(name: str, given: Mapping[str, Any]) -> Statement:
    """The statement of a named method, with its label."""
    method = find_method(name)
    for option in given:
        if option not in method.defaults:
            raise InputError(f"{name} has no option {excerpt(option)}; it takes {', '.join(method.defaults)}")
    values = {**method.defaults, **given}
    for option, value in values.items():
        if value is REQUIRED:
            raise InputError(f"{name} needs the option {option}")
    options = Options(values)
    return replace(method.build(options)._statement(), method={"name": name, "options": options.label()})


def verify_label(statement: Statement) -> None:
    """Raise Rejected unless the statement is exactly that of the method it names, if it names one."""
    if statement.method is None:
        return
    name, options = statement.method["name"], statement.method["options"]
    try:
        if not isinstance(options, dict):
            raise InputError("its options are not an object")
        expected = named_statement(name, options)
    except InputError as error:
        raise Rejected("label", f"the method's label is not valid: {error}") from None
    # An option that a later release adds is absent from older labels, and has its default.
    spelled = options.items() <= (expected.method or {})["options"].items()
    same = statement_data(replace(expected, method=None)) == statement_data(replace(statement, method=None))
    require(
        spelled and same,
        "label",
        f"the file says {name}, but its statement is not that of {name} with these options",
    )
