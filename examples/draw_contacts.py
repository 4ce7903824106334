"""Draws contacts.csv, a synthetic programme of texts and calls to the people of roster.csv, in the current folder.

Each week each person gets a text with the chance 0.25, a call with the chance 0.15, and else nothing.
They attend with the chance sigmoid(level + effect).

A text helps those under 45, the more the younger they are. A call helps those who live far away.
"""

import csv
import math
import random

from draw_calls import Row, date_of, write

WEEKS = 40
CHANCES = {"text": 0.25, "call": 0.15, "none": 0.6}
NEWCOMERS = {"p121", "p122"}


def draw_rows(rng: random.Random, person: str, age: int, distance: float) -> list[Row]:
    level = -1.0 + rng.gauss(0, 0.5)
    effects = {"text": 0.05 * max(0, 45 - age), "call": 0.3 * distance, "none": 0.0}
    rows: list[Row] = []
    for week in range(WEEKS):
        (played,) = rng.choices(list(CHANCES), list(CHANCES.values()))
        attended = rng.random() < 1 / (1 + math.exp(-level - effects[played]))
        rows.append({"id": person, "period": date_of(week), "played": played, "outcome": int(attended)})
    return rows


def main() -> None:
    rng = random.Random(1)
    log: list[Row] = []
    with open("roster.csv", newline="") as file:
        for person in csv.DictReader(file):
            if person["id"] not in NEWCOMERS:
                log += draw_rows(rng, person["id"], int(person["age"]), float(person["distance"]))
    write("contacts.csv", sorted(log, key=lambda row: str(row["period"])))


if __name__ == "__main__":
    main()
