"""Finds the parameters of a policy's constructor or an environment's function, which options can fill."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from types import MethodType
from typing import Any, NamedTuple


class Keywords(NamedTuple):
    """The keyword arguments that a class or a function takes after its first argument."""

    names: list[str]
    takes_any: bool  # it has **kwargs


def keywords_of(code: Callable[..., Any]) -> Keywords:
    """Find them. A constructor with ``**kwargs`` is taken to pass those on to that of its base class."""
    names: list[str] = []
    for parameters in _signatures(code):
        for position, parameter in enumerate(parameters):
            is_by_name = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
            if position > 0 and is_by_name:
                names.append(parameter.name)
        if not any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters):
            return Keywords(names, takes_any=False)
    return Keywords(names, takes_any=True)


def _signatures(code: Callable[..., Any]) -> Iterator[list[inspect.Parameter]]:
    """Yield the parameters of a function, or of each constructor of a class and its bases, without ``self``."""
    if not isinstance(code, type):
        yield _parameters(code)
        return
    constructors = [vars(base).get("__init__") for base in code.__mro__]
    written_in_python = list(filter(inspect.isfunction, constructors))
    if not written_in_python:
        yield _parameters(code)
    for constructor in written_in_python:
        yield _parameters(MethodType(constructor, code))


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # compiled code may have no signature
        return []
