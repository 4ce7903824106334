"""The keywords of cobrah.run, and what is said of a wrong word."""

import csv
from pathlib import Path

from support import Case

import cobrah
from cobrah._entry import nearest

EXPERIMENT = {
    "horizon": 5, "budget": 1, "replications": 2,
    "environments": [{"use": "rogue", "with": {"arms": 3}}], "policies": ["cucb", "random"],
}


class KeywordsTest(Case):
    def runs_written(self, **keywords: object) -> int:
        """Run the experiment, and count the files of runs that it writes anew."""
        def files() -> set[tuple[Path, int]]:
            return {(path, path.stat().st_ino) for path in Path(self.out).glob("runs/*/*.run")}

        before = files()
        cobrah.run(EXPERIMENT, self.out, **keywords)
        return len(files() - before)

    def test_fresh_takes_names_or_true_for_everything(self) -> None:
        everything = 2 * 4  # two replications of each policy, the oracle and the bound
        self.assertEqual(self.runs_written(fresh=True), everything)
        self.assertEqual(self.runs_written(fresh=True), everything)
        self.assertEqual(self.runs_written(fresh=False), 0)
        self.assertEqual(self.runs_written(fresh=None), 0)
        self.assertEqual(self.runs_written(fresh="cucb"), 2)
        self.assertEqual(self.runs_written(fresh=["cucb", "random"]), 4)

    def test_a_wrong_keyword_is_explained(self) -> None:
        for keywords, message in [
            ({"worker": 1}, 'no keyword "worker"; did you mean "workers"'),
            ({"seed": 1}, r'no keyword "seed" \(known: experiment, out, workers, fresh, against\).* go in the mapping'),
            ({"fresh": 1}, "fresh is 1; it must be True, a policy's name"),
        ]:
            self.assertRaisesRegex(TypeError, message, cobrah.run, EXPERIMENT, self.out, **keywords)

    def test_only_a_near_word_is_suggested(self) -> None:
        with Path(__file__).parents[3].joinpath("testdata/cases/slips.csv").open(encoding="utf-8") as file:
            for case in csv.DictReader(file):
                self.assertEqual(nearest(case["typed"], case["valid"].split()), case["meant"] or None, case)
