import runpy
import unittest
from unittest import mock

import cobrah


def served():
    """Return the class that policy.py serves, whatever its name, and its options' defaults."""
    with mock.patch("cobrah.serve_policy") as serve:
        runpy.run_path("policy.py", run_name="__main__")
    return serve.call_args.args[0], {o.name: o.default for o in serve.call_args.kwargs.get("options", ())}


class PolicyTest(unittest.TestCase):
    def test_comes_to_prefer_the_arm_that_pays(self):
        new, options = served()
        policy, plays = new(cobrah.Run(arms=3, budget=1, horizon=300, options=options)), [0, 0, 0]
        for t in range(1, 301):
            played = sorted(policy.select(t))
            self.assertLessEqual(len(played), 1)
            for arm in played:
                plays[arm] += 1
            policy.observe(cobrah.Round(t, played, [cobrah.Outcome(arm, float(arm == 2), True) for arm in played]))
        self.assertGreater(plays[2], max(plays[:2]))
