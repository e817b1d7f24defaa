"""Named methods by name, and the test that a certificate's label is true."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..checker.write import statement_data
from ..statement.errors import InputError, Rejected, excerpt, require
from ..statement.statement import Statement
from ..statement.work import metered
from . import fixed_point, fixed_step, momentum, nonsmooth, proximal, silver
from .method import Method
from .options import Options

METHODS: dict[str, Method] = {
    method.name: method
    for module in (fixed_step, silver, momentum, nonsmooth, proximal, fixed_point)
    for method in vars(module).values()
    if isinstance(method, Method)
}


def find_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {excerpt(name)}; the methods are {', '.join(METHODS)}")
    return METHODS[name]


def named_statement(name: str, given: Mapping[str, Any]) -> Statement:
    """The statement of a named method, with its label unless an option is too long to write out."""
    method = find_method(name)
    options = method.options(given)
    statement = _build(method, options)
    label = {"name": name, "options": options.label()} if options.is_short() else None
    return replace(statement, method=label)


def _build(method: Method, options: Options) -> Statement:
    statement = method.build(options)._statement()
    options.refuse_idle()
    return statement


@metered()
def verify_label(statement: Statement) -> None:
    """Raise Rejected unless the statement is exactly that of the method it names, if it names one."""
    if statement.method is None:
        return
    name, given = statement.method["name"], statement.method["options"]
    try:
        method = find_method(name)
        options = method.options(given)
        if not options.is_short():
            raise InputError("an option is too long")
        # Each step leaves a named vector, so a short file cannot ask for a long rebuild.
        if options.has("N") and len(statement.vectors) + len(statement.points) < options.N:
            raise InputError("the statement has fewer than N steps")
        same = statement_data(_build(method, options)) == statement_data(replace(statement, method=None))
    except InputError as error:
        raise Rejected("label", f"the method's label is not valid: {error}") from None
    # An option that a later release adds is absent from older labels, and has its default.
    label = options.label()
    spelled = all(label.get(option) == value for option, value in given.items())
    require(
        spelled and same,
        "label",
        f"the file says {name}, but its statement is not that of {name} with these options",
    )
