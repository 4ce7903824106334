"""What the tests that run the host share. host/e2e runs all tests here, with the host on PATH."""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import unittest

import cobrah

sys.path.append(os.path.join(os.path.dirname(__file__), "../examples"))

WORLDS = [
    {"use": "enrollment", "with": {"arms": 12}},
    {"use": "markov", "with": {"arms": 12}},
    {"use": "markov", "name": "played", "with": {"arms": 12, "observe": "played"}},
]


class Case(unittest.TestCase):
    def setUp(self):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        self.out = stack.enter_context(tempfile.TemporaryDirectory())
        self.messages = stack.enter_context(contextlib.redirect_stderr(io.StringIO()))

    def play(self, *policies, environments=({"use": "rogue", "with": {"arms": 12}},), workers=None, **more):
        sizes = {"horizon": 25, "budget": 3, "replications": 3, "bound": False, **more}
        return cobrah.run({**sizes, "environments": environments, "policies": policies}, self.out, workers=workers)

    def rewards(self, results, policy):
        return results.replications.query("policy == @policy").mean_reward.tolist()

    def script(self, text):
        """Run a script in a process of its own, and return what it prints. The limit only ends one that hangs."""
        with open(os.path.join(self.out, "script.py"), "w") as file:
            file.write(text)
        variables = {**os.environ, "PYTHONPATH": os.path.abspath(os.path.join(cobrah.__path__[0], ".."))}
        command = [sys.executable, "script.py"]
        ended = subprocess.run(command, cwd=self.out, env=variables, capture_output=True, text=True, timeout=120)
        self.assertEqual(ended.returncode, 0, ended.stderr)
        return ended.stdout


class First:
    def __init__(self, run):
        self.run = run

    def select(self, t):
        return [self.run.options.get("arm", 0)]

    def observe(self, finished):
        pass


class Steady:
    """An environment in which each play pays the same."""

    def __init__(self, pay=1.0):
        self.pay = pay

    def known(self):
        return cobrah.Knowledge()

    def step(self, t, played):
        reward = self.pay * len(played)
        return cobrah.Result(dict.fromkeys(played, self.pay), reward, reward)

    def oracle(self, t):
        return [0]
