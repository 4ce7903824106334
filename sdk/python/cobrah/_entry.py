"""An entry of an experiment whose ``use`` is a class or a function of this process.

The host refuses options that a plugin does not declare, and gives each option one type. Such an entry needs no
declarations, so this module makes them from the values that it sets, and does the checking that the host then cannot.
"""

from __future__ import annotations

import difflib
import json
import math
import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ._factory import Factory
from ._option import SKIP_ENROLLED, TIES, Option, Options
from .v1 import common_pb2

_OPTION_KEYS = ("with", "sweep", "tune")

# How alike two names must be, by difflib's ratio, for one to count as a misspelling of the other: about one wrong
# letter in four. "rtae" and "rate" have 0.75.
_MISSPELLING_RATIO = 0.75

# Many unrelated words share their first two letters.
_SHORTEST_STEM = 3


def nearest(word: str, valid: Sequence[str]) -> str | None:
    """Return the valid word that the user may have meant, if any is near.

    It is the one of which ``word`` is the closest misspelling, or else the closest with the same stem. The host
    suggests by the same two rules, and testdata/cases/slips.csv holds both to the same answers.
    """
    typed = word.lower()
    by_likeness = sorted(valid, key=lambda candidate: -_likeness(typed, candidate.lower()))
    for is_near in (_is_misspelling, _share_stem):
        for candidate in by_likeness:
            if is_near(typed, candidate.lower()):
                return candidate
    return None


def advice(word: str, valid: Sequence[str]) -> str:
    """Return the end of a complaint about an unknown word: the valid word that is near it, if any, and all of them."""
    known = f" (known: {', '.join(valid)})"
    meant = nearest(word, valid)
    return known if meant is None else f'; did you mean "{meant}"?{known}'


def _likeness(a: str, b: str) -> float:
    return difflib.SequenceMatcher(None, b, a).ratio()


def _is_misspelling(a: str, b: str) -> bool:
    swaps = (a[:i] + a[i + 1] + a[i] + a[i + 2:] for i in range(len(a) - 1))
    return _likeness(a, b) >= _MISSPELLING_RATIO or b in swaps


def _share_stem(a: str, b: str) -> bool:
    """Return whether two words start alike for all of the shorter one, but perhaps its last letter."""
    shorter = min(len(a), len(b))
    return len(os.path.commonprefix([a, b])) >= max(_SHORTEST_STEM, shorter - 1)


def declared(code: object, attribute: str, item_type: type) -> list[Any]:
    """Return a list that the code has as an attribute. One of another type is the author's own, and ignored."""
    value = getattr(code, attribute, ())
    if not isinstance(value, (list, tuple)):
        return []
    return [item for item in value if isinstance(item, item_type)]


class Entry(Factory):
    """The code of one entry, with its options. ``fields`` are the entry's other keys, as the host should get them."""

    def __init__(self, code: Callable[..., Any], fields: dict[str, Any], is_policy: bool) -> None:
        super().__init__(code)
        self.name: str = getattr(code, "__name__", type(code).__name__)
        self.fields = fields
        self.options: list[Option] = declared(code, "options", Option)
        self._known = [option.name for option in self.options] + self.keywords.names
        self._ready_made = {option.name: option for option in (TIES, SKIP_ENROLLED) if is_policy}
        self._by_label: dict[str, dict[str, Any]] = {}  # the values of each option that travels as text
        self._unread: set[str] = set()  # options that the code can only have meant to read for itself
        self._was_called = False

        for key in _OPTION_KEYS:
            settings = fields.get(key)
            if isinstance(settings, dict):  # the host refuses anything else
                for name in settings:
                    self._take_setting(settings, name)

    def _take_setting(self, settings: dict[str, Any], name: str) -> None:
        is_ready_made = name in self._ready_made and name not in self.keywords.names
        if self.keywords.takes_any and not is_ready_made:
            self.passed.append(name)
        if any(option.name == name for option in self.options):
            return
        if is_ready_made:
            self.options.append(self._ready_made[name])
            return
        if name not in self.keywords.names:
            self._refuse_slip(name)
            self._unread.add(name)
        self._declare(settings, name)

    def _refuse_slip(self, name: str) -> None:
        """Refuse only a name that is nearly a known one. Code with ``rate`` may well read ``rate_decay`` too."""
        meant = difflib.get_close_matches(name.lower(), self._known, n=1, cutoff=_MISSPELLING_RATIO)
        if meant:
            raise ValueError(
                f'{self.name}: unknown option "{name}"; did you mean "{meant[0]}"? '
                "If not, declare it in the attribute `options`"
            )

    def _declare(self, settings: dict[str, Any], name: str) -> None:
        """Declare an option of the type of its values. If they have several types, each travels as a label."""
        given = settings[name]
        values = given if isinstance(given, list) else [given]
        default = _shared_default(values)
        if default is None:
            default = ""
            labels = [_label(value) for value in values]
            self._by_label[name] = {label: value for label, value in zip(labels, values) if isinstance(label, str)}
            settings[name] = labels if isinstance(given, list) else labels[0]
        self.options.append(Option(name, default))

    def read_options(self, values: Mapping[str, common_pb2.Value]) -> Options:
        options = dict(super().read_options(values))
        for name, by_label in self._by_label.items():
            label = options[name]
            options[name] = by_label.get(label, label)
        self._was_called = True
        return _WatchedOptions(options, self._unread) if self._unread else options

    def check_options_were_read(self) -> None:
        """Complain, after the runs, of an option that can have had no effect.

        It is an error if the code says which options it has, and else only a warning.
        """
        if not self._was_called or not self._unread:
            return
        name = min(self._unread)
        message = f'{self.name} has no parameter "{name}", and never read the option of that name'
        if self._known:
            raise ValueError(message + advice(name, self._known))
        warnings.warn(message, stacklevel=3)  # at the call of cobrah.run


def _shared_default(values: list[Any]) -> bool | int | float | str | None:
    """Return a default whose type can carry all the values, if there is one."""
    types = {type(value) for value in values}
    if types in ({bool}, {int}, {str}):
        default: bool | int | str = values[0]
        return default
    if types in ({float}, {int, float}) and all(map(math.isfinite, values)):
        return float(values[0])
    return None


def _label(value: Any) -> Any:
    """Return a value as text. A list or a mapping stays as it is, for the host to refuse."""
    if isinstance(value, (str, list, dict)):
        return value
    return json.dumps(value)


class _WatchedOptions(dict[str, Any]):
    """Options that strike a name off ``unread`` when its value is read."""

    def __init__(self, options: Options, unread: set[str]) -> None:
        super().__init__(options)
        self._unread = unread

    def __getitem__(self, name: str) -> Any:
        self._unread.discard(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default

    def pop(self, name: str, *default: Any) -> Any:
        self._unread.discard(name)
        return super().pop(name, *default)

    # Code that takes all the options at once may read any of them.

    def __iter__(self) -> Iterator[str]:
        self._unread.clear()
        return super().__iter__()

    def items(self) -> Any:
        self._unread.clear()
        return super().items()

    def values(self) -> Any:
        self._unread.clear()
        return super().values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)
