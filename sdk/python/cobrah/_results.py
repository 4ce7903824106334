"""A results folder, as a script or a notebook sees it."""

from __future__ import annotations

import html
import io
from pathlib import Path
from typing import Any

# The columns that hold names, which are text even if they look like numbers. Those of one table only are listed apart,
# since a measure of the summary may be called as they are.
_NAME_COLUMNS = ["environment", "policy", "chosen"]
_FURTHER_NAME_COLUMNS = {
    "comparisons": ["policy_a", "policy_b", "measure"],
    "actions": ["name"],
    "groups": ["by", "group"],
}

# The host puts an apostrophe before a name that a spreadsheet would take for a formula.
_FORMULA_GUARD = r"^'(?=[=+@-])"


def _read_table(data: bytes, name_columns: list[str]) -> Any:
    import pandas
    frame = pandas.read_csv(
        io.BytesIO(data),
        dtype=dict.fromkeys(name_columns, str),
        keep_default_na=False,  # a policy may be called "null" or "NA"
        na_values=[""],
        float_precision="round_trip",
    )
    for column in frame.columns.intersection(name_columns):
        frame[column] = frame[column].replace(_FORMULA_GUARD, "", regex=True)
    return frame


class Results:
    """The tables of a results folder, as pandas DataFrames. It shows as its ranking.

    The files are read at once, so a later run in the same folder changes nothing here.
    """

    def __init__(self, folder: str | Path, ranking: str = "") -> None:
        self.folder = Path(folder).absolute()
        self.report = self.folder / "report.html"
        self._text = ranking.strip() or (self.folder / "ranking.md").read_text(encoding="utf-8")
        try:
            self._html = (self.folder / "ranking.html").read_text(encoding="utf-8")
        except FileNotFoundError:  # an older host wrote the folder
            plain = html.unescape(self._text)  # Markdown has entities too
            self._html = f"<pre>{html.escape(plain)}</pre>"
        self._files = {path.stem: path.read_bytes() for path in self.folder.glob("*.csv")}
        self._frames: dict[str, Any] = {}

    def _table(self, name: str) -> Any:
        if name not in self._files:
            raise AttributeError(f"{self.folder} has no {name}.csv")
        if name not in self._frames:
            self._frames[name] = _read_table(self._files[name], _NAME_COLUMNS + _FURTHER_NAME_COLUMNS.get(name, []))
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
        """A paired test for each two policies, and for each measure if the experiment declares any."""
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

    @property
    def actions(self) -> Any:
        """How each policy spends its budget, if a problem has several kinds of play."""
        return self._table("actions")

    @property
    def groups(self) -> Any:
        """Each group's outcome and plays under each policy, if a measure has ``by``."""
        return self._table("groups")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html
