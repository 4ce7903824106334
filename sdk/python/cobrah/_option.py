"""The settings that an experiment may give a plugin."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .v1 import common_pb2

Options = Mapping[str, Any]
"""The value of every declared option, each of its default's type."""


@dataclass(frozen=True)
class Option:
    """A setting under ``with:``. The host checks values before any run starts.

    The default fixes the type, so write 1.0 for a real number. With ``file``, the value names a
    file that results depend on, and arrives as an absolute path.
    """

    name: str
    default: bool | int | float | str
    help: str = ""
    choices: Sequence[str] = ()
    minimum: float | None = None
    maximum: float | None = None
    file: bool = False


TIES = Option("ties", "random", "who wins equal scores: a random arm, or the lowest numbered", ("random", "first"))
SKIP_ENROLLED = Option("skip_enrolled", False, "spend no visit on someone already enrolled")


def write_option(option: Option) -> common_pb2.Option:
    default = option.default
    if isinstance(default, bool):
        value = common_pb2.Value(flag=default)
    elif isinstance(default, int):
        value = common_pb2.Value(integer=default)
    elif isinstance(default, float):
        value = common_pb2.Value(number=default)
    elif isinstance(default, str):
        value = common_pb2.Value(text=default)
    else:
        raise TypeError(f"option {option.name!r}: the default must be a bool, int, float or str")
    return common_pb2.Option(
        name=option.name, help=option.help, default_value=value, choices=option.choices,
        minimum=option.minimum, maximum=option.maximum, file=option.file,
    )


def read_options(values: Mapping[str, common_pb2.Value]) -> Options:
    return {name: getattr(value, value.WhichOneof("kind") or "text") for name, value in values.items()}
