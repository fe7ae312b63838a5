"""Checks on what was read from a file, which anyone may have edited."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from math import isclose
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from .declarations import Declarations
from .errors import InputError
from .printed import read_formula

_PLAIN: dict[Any, tuple[type, ...]] = {
    NoneType: (NoneType,),
    bool: (bool,),
    int: (int,),
    float: (int, float),
    Fraction: (int, Fraction),
    str: (str,),
}
_KINDS = {
    NoneType: "null",
    bool: "true or false",
    int: "a number",
    float: "a number",
    str: "text",
    list: "a list",
    tuple: "a list",
    dict: "an object",
}


def check_types(record: object, seen: set[int] | None = None) -> None:
    """Raise TypeError unless each field of a dataclass or named tuple, at any depth, fits its annotation."""
    seen = set() if seen is None else seen
    if id(record) in seen:
        return
    seen.add(id(record))
    kind: Any = type(record)
    hints = _field_types(kind)
    for name, hint in hints.items():
        if not _fits(value := getattr(record, name), hint):
            raise TypeError(f"{name} cannot be {value!r:.60}")
        check_types(value, seen)
    for item in record if isinstance(record, tuple | list) and not hints else ():
        check_types(item, seen)
    if isinstance(record, Declarations):
        for name in (*record.names(), *(argument for _, own in record.functions for argument in own)):
            if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
                raise TypeError(f"{name!r:.60} is not a name")


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else getattr(kind, "_fields", ())
    try:
        hints = get_type_hints(kind) if names else {}
    except NameError:  # an annotation names what is imported only for the type checker
        hints = {}
    return {name: hints.get(name, Any) for name in names}


def _fits(value: Any, hint: Any) -> bool:
    hint = getattr(hint, "__supertype__", hint)
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return any(_fits(value, choice) for choice in arguments)
    if origin is Literal:
        return any(type(value) is type(choice) and value == choice for choice in arguments)
    if origin is Mapping:
        return isinstance(value, Mapping) and all(_fits(pair, tuple[arguments]) for pair in value.items())  # type: ignore[valid-type]
    if origin is tuple:
        if not isinstance(value, tuple | list):
            return False
        each = arguments[:1] * len(value) if arguments[1:] == (...,) else arguments
        return len(each) == len(value) and all(map(_fits, value, each))
    if hint in _PLAIN:
        return isinstance(value, _PLAIN[hint]) and (hint is bool or not isinstance(value, bool))
    is_ours = isinstance(hint, type) and hint.__module__.startswith("integrab")
    return not is_ours or isinstance(value, hint)


def contradictions(stored: Any, written: Any, path: str = "") -> Iterator[str]:
    """The keys at which a file says something else than the result that was read from it does.

    Some keys only repeat what follows from others, and are not read. TypeError if a value is of another kind.
    """
    kinds = [_KINDS[dict] if isinstance(v, Mapping) else _KINDS.get(type(v)) for v in (stored, written)]
    if kinds[0] != kinds[1]:
        if stored is None or (written is None and isinstance(stored, str)):
            yield path
        else:
            raise TypeError(f"{path} must be {kinds[1]}, not {stored!r:.60}")
    elif isinstance(stored, Mapping):
        for key in stored.keys() & written.keys():
            yield from contradictions(stored[key], written[key], f"{path}.{key}".removeprefix("."))
    elif isinstance(stored, list | tuple):
        for k, (own, other) in enumerate(zip(stored, written, strict=False)):
            yield from contradictions(own, other, f"{path}[{k}]")
    elif stored != written and not _is_same(stored, written):
        yield path


def _is_same(stored: Any, written: Any) -> bool:
    if not isinstance(stored, str):
        return isinstance(written, float) and isclose(stored, written)
    try:
        return not read_formula(stored, Declarations()) - read_formula(written, Declarations())
    except InputError:
        return False
