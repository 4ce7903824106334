"""A results folder, as a script or a notebook sees it."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

_NAMES = ("environment", "policy", "policy_a", "policy_b", "chosen")


class Results:
    """The tables of a results folder, as pandas DataFrames. It shows as its ranking.

    The files are read at once, so a later run in the same folder changes nothing here.
    """

    def __init__(self, folder: str | Path, ranking: str = "") -> None:
        self.folder = Path(folder).absolute()
        self.report = self.folder / "report.html"
        page = self.report.read_text(encoding="utf-8")
        self._html = page.partition('<h2 id="ranking">Ranking</h2>')[2].partition("<h3>How to read this</h3>")[0]
        self._text = ranking.strip() or (self.folder / "ranking.md").read_text(encoding="utf-8")
        self._files = {path.stem: path.read_bytes() for path in self.folder.glob("*.csv")}
        self._frames: dict[str, Any] = {}

    def _table(self, name: str) -> Any:
        if name not in self._files:
            raise AttributeError(f"{self.folder} has no {name}.csv")
        if name not in self._frames:
            import pandas
            frame = pandas.read_csv(
                io.BytesIO(self._files[name]), dtype=dict.fromkeys(_NAMES, str),
                keep_default_na=False, na_values=[""], float_precision="round_trip",
            )
            for column in frame.columns.intersection(list(_NAMES)):  # the host guards names from spreadsheets
                frame[column] = frame[column].replace(r"^'(?=[=+@-])", "", regex=True)
            self._frames[name] = frame
        return self._frames[name]

    @property
    def summary(self) -> Any:
        """A row for each environment, budget and policy."""
        return self._table("summary")

    @property
    def replications(self) -> Any:
        """A row for each run."""
        return self._table("replications")

    @property
    def comparisons(self) -> Any:
        """A paired test for each two policies."""
        return self._table("comparisons")

    @property
    def curves(self) -> Any:
        """Means over replications, by measure and round."""
        return self._table("curves")

    @property
    def histograms(self) -> Any:
        """Visits for each arm, and the rounds between them."""
        return self._table("histograms")

    @property
    def overview(self) -> Any:
        """Overall scores, if there are several environments or budgets."""
        return self._table("overview")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html
