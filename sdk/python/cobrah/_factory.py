"""Calls the class or function that an author serves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from . import _messages
from ._option import Options
from ._parameters import keywords_of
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
