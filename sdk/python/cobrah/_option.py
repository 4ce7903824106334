"""The settings that an experiment may give a plugin."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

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
