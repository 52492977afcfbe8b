"""The description of a field of `Problem` or `VehicleType`.

Each field is declared once, in its class. The constructor's signature, the checking, `replace`, pickling, the JSON
and the passing to the core all follow from those declarations.
"""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:

    def dataclass_transform(**_):  # Python 3.10 lacks it, and only type checkers read it.
        return lambda decorator: decorator


Given = TypeVar("Given")
Stored = TypeVar("Stored")
Class = TypeVar("Class", bound=type)


@dataclasses.dataclass(eq=False, repr=False)
class Field(Generic[Given, Stored]):
    """A field whose argument has the type `Given`, and whose attribute has the type `Stored`."""

    # Takes the field's name and its argument, and for a Problem also the other arguments. It returns the value to
    # store or raises InputError. It is not called for None, where that is the default.
    check: Callable[..., Any]
    _: dataclasses.KW_ONLY
    default: Any
    kw_only: bool = True
    per_row: bool = False  # It has an entry for each row, so a pandas frame is aligned with the names.
    unstated: float | None = None  # The number that stands for None in calculations.
    to_core: bool = False  # The core takes this number, or this number for each row, under the same name.
    of_one_type: bool = False  # It describes the vehicles of a Problem that has no fleet.
    of_day: bool = False  # It belongs to a real delivery day, which the paper's problem does not cover.
    name: str = dataclasses.field(default="", init=False)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return f"<field with the default {self.default!r}>"

    if TYPE_CHECKING:  # At run time the value is a plain attribute of the instance.

        def __get__(self, instance: object, owner: object) -> Stored: ...

        def __set__(self, instance: object, value: Given) -> None: ...


@cache
def fields_of(owner: type) -> tuple[Field[Any, Any], ...]:
    """Return the fields of `Problem` or of `VehicleType`, in the order of the constructor's arguments."""
    if not dataclasses.is_dataclass(owner):
        return tuple(value for value in vars(owner).values() if isinstance(value, Field))
    for declared in dataclasses.fields(owner):
        declared.metadata["field"].name = declared.name
    return tuple(declared.metadata["field"] for declared in dataclasses.fields(owner))


def dataclass_field(check: Callable[[str, Any], Any], *, default: Any, **description: Any) -> Any:
    """Declare a `Field` in a dataclass."""
    return dataclasses.field(default=default, metadata={"field": Field(check, default=default, **description)})


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(Field,))
def with_constructor(owner: Class) -> Class:
    """Give a class an `__init__` with an argument for each `Field`. It hands those given to `_initialise`."""
    parameter = inspect.Parameter
    parameters = [parameter("self", parameter.POSITIONAL_OR_KEYWORD)]
    for field in fields_of(owner):
        kind = parameter.KEYWORD_ONLY if field.kw_only else parameter.POSITIONAL_OR_KEYWORD
        parameters.append(parameter(field.name, kind, default=field.default))
    signature = inspect.Signature(parameters)
    names = {field.name for field in fields_of(owner)}
    positional_names = [field.name for field in fields_of(owner) if not field.kw_only]

    def __init__(self: Any, *positional: Any, **keywords: Any) -> None:
        given = dict(zip(positional_names, positional, strict=False), **keywords)
        if len(given) < len(positional) + len(keywords) or not names.issuperset(given):
            try:  # Binding is slow, so it only serves to say what is wrong with the call.
                signature.bind(self, *positional, **keywords)
            except TypeError as error:
                raise TypeError(f"{owner.__name__}() {error}") from None
        self._initialise(given)

    vars(__init__)["__signature__"] = signature
    __init__.__qualname__ = f"{owner.__name__}.__init__"
    owner.__init__ = __init__  # type: ignore[misc]
    return owner
