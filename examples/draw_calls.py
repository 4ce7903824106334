"""Draws calls.csv and roster.csv, a synthetic programme of reminder calls, in the current folder.

Each week each person is called with the chance 0.3, and attends with the chance

    sigmoid(level + 1.2 * attended last week - 0.8 * rainy + effect * called)

The level rises with age. A call's effect grows with the distance, and is smaller for someone who attended last week.
"""

import csv
import datetime
import math
import random

FIRST_WEEK = datetime.date(2025, 1, 6)
WEEKS = 40
# Each worker's number of people, and their mean distance in km.
CASELOADS = {"w1": (24, 2.0), "w2": (20, 3.0), "w3": (28, 4.0), "w4": (16, 5.0), "w5": (32, 9.0)}
RAINY_MONTHS = {3, 4, 5, 10, 11}

Row = dict[str, object]


def date_of(week: int) -> datetime.date:
    return FIRST_WEEK + datetime.timedelta(weeks=week)


def season_of(week: int) -> str:
    return "rainy" if date_of(week).month in RAINY_MONTHS else "dry"


def draw_rows(rng: random.Random, person: str, age: int, distance: float) -> list[Row]:
    level = -1.2 + 0.02 * (age - 40) + rng.gauss(0, 0.4)
    response = 0.25 * distance + rng.gauss(0, 0.2)
    rows: list[Row] = []
    attended = False
    for week in range(WEEKS):
        called = rng.random() < 0.3
        season = season_of(week)
        effect = response / 3 if attended else response
        logit = level + 1.2 * attended - 0.8 * (season == "rainy") + effect * called
        attended = rng.random() < 1 / (1 + math.exp(-logit))
        rows.append(
            {"id": person, "period": date_of(week), "played": int(called), "outcome": int(attended), "season": season}
        )
    return rows


def roster_row(person: str, worker: str, age: int, distance: float) -> Row:
    return {
        "id": person,
        "left": "",
        "available": "yes",
        "worker": worker,
        "age": age,
        "distance": distance,
        "season": season_of(WEEKS),
    }


def write(path: str, rows: list[Row]) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys(), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    rng = random.Random(1)
    places = [(worker, mean) for worker, (size, mean) in CASELOADS.items() for _ in range(size)]
    rng.shuffle(places)
    log: list[Row] = []
    roster: list[Row] = []
    for number, (worker, mean) in enumerate(places, start=1):
        person = f"p{number:03}"
        age = rng.randint(18, 70)
        distance = round(mean * rng.uniform(0.5, 1.5), 1)
        log += draw_rows(rng, person, age, distance)
        roster.append(roster_row(person, worker, age, distance))

    # Next week two people have left, three are away, and two are new.
    for row in roster[:2]:
        row["left"] = date_of(WEEKS)
    for row in roster[2:5]:
        row["available"] = "no"
    roster.append(roster_row("p121", "w1", 34, 1.5))
    roster.append(roster_row("p122", "w4", 52, 7.2))

    write("calls.csv", sorted(log, key=lambda row: str(row["period"])))
    write("roster.csv", roster)


if __name__ == "__main__":
    main()
