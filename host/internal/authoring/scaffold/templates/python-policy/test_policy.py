import runpy
import unittest
from unittest import mock

import cobrah


def served():
    """Return the class that policy.py serves, whatever its name, and its options' defaults."""
    with mock.patch("cobrah.serve_policy") as serve:
        runpy.run_path("policy.py", run_name="__main__")
    declared = serve.call_args.kwargs.get("options", ())
    return serve.call_args.args[0], {option.name: option.default for option in declared}


class PolicyTest(unittest.TestCase):
    def test_comes_to_prefer_the_arm_that_pays(self):
        new, options = served()
        policy = new(cobrah.Run(arms=3, budget=1, horizon=300, options=options))
        plays = [0, 0, 0]
        for t in range(1, 301):
            played = sorted(policy.select(t))
            self.assertLessEqual(len(played), 1)
            for arm in played:
                plays[arm] += 1
            outcomes = [cobrah.Outcome(arm, value=float(arm == 2), played=True) for arm in played]
            policy.observe(cobrah.Round(t, played, outcomes))
        self.assertGreater(plays[2], max(plays[:2]))
