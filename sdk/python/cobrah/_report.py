"""Named numbers that a plugin reports."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Reporter:
    """The part of a run or an episode that gathers them."""

    reported: dict[str, float] = field(init=False, default_factory=dict, repr=False, compare=False)
    """What the SDK has yet to send."""

    def report(self, name: str, value: float) -> None:
        """Give a number of the round at hand, such as a price or an estimation error.

        It becomes a curve in the report and in curves.csv. In ``observe`` that is the round observed.
        A run may use 32 names.
        """
        self.reported[name] = float(value)
