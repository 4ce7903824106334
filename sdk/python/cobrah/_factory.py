"""Calls the class or function that an author serves, with the options that it has parameters for."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MethodType
from typing import Any, NamedTuple

from . import _messages
from ._option import Options
from .v1 import common_pb2


class Factory:
    """A policy's class, or an environment's function. It gets each option that it has a parameter for."""

    def __init__(self, code: Callable[..., Any]) -> None:
        self.code = code
        self.keywords = keywords_of(code)
        self.passed = list(self.keywords.names)
        """The names of the options that are passed as arguments."""

    def read_options(self, values: Mapping[str, common_pb2.Value]) -> Options:
        """Return the options of a message, as the author's code sees them."""
        return _messages.read_options(values)

    def make(self, first: object, options: Options) -> Any:
        """Call the code with its first argument: a run, a batch, or an environment's options."""
        arguments = {name: options[name] for name in self.passed if name in options}
        return self.code(first, **arguments)


class Keywords(NamedTuple):
    """The keyword arguments that a class or a function takes after its first argument."""

    names: list[str]
    takes_any: bool  # it has **kwargs


def keywords_of(code: Callable[..., Any]) -> Keywords:
    """Return the parameters that options can fill.

    A constructor with ``**kwargs`` is taken to pass those on to the constructor of its base class.
    """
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


def can_take(function: Callable[..., Any], arguments: Sequence[object]) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        pass
    return True
