"""cobrah.run, through the real host."""

import bdb
import io
import os
import tempfile
import threading
import traceback
from unittest import mock

import numpy as np
from support import Case, First, Steady

import cobrah


class RunTest(Case):
    def test_a_class_is_a_policy_and_is_never_served_old_results(self):
        results = self.play("none", First, {"use": First, "name": "=swept", "sweep": {"arm": np.arange(2)}})
        self.assertEqual(results.summary.policy.tolist(), ["none", "First", "=swept (arm=0)", "=swept (arm=1)"])
        self.assertEqual(self.rewards(results, "First"), self.rewards(results, "=swept (arm=0)"))
        self.assertIn("<td>1</td>", results._repr_html_())
        self.assertIn("reward a round", repr(results))
        with mock.patch.object(First, "select", lambda self, t: [1]):
            self.assertEqual(self.rewards(self.play(First), "First"), self.rewards(results, "=swept (arm=1)"))

    def test_measures_and_groups_are_in_the_results(self):
        environment = {"use": "markov", "with": {"problem": "covariates", "arms": 12}}
        measures = {"name": {"of": "outcome", "by": "binary", "across": "min"}}
        experiment = {"horizon": 5, "budget": 2, "replications": 1, "bound": False, "measures": measures}
        with tempfile.TemporaryDirectory() as out:
            results = cobrah.run({**experiment, "environments": [environment], "policies": ["random", "none"]}, out)
        self.assertEqual(results.groups.group.tolist(), ["0", "1", "0", "1"])
        self.assertEqual(results.summary["name"][0], results.groups.outcome[:2].min())
        self.assertEqual(results.comparisons.measure.tolist(), ["mean_reward", "name"])

    def test_a_breakpoint_stops_on_the_callers_thread_and_can_quit(self):
        threads = set()

        class Stops(First):
            def select(self, t):
                threads.add(threading.current_thread())
                breakpoint()

        with mock.patch("sys.stdin", io.StringIO("p 6 * 7 + t\nq\n")), mock.patch("sys.stdout", io.StringIO()) as out:
            with self.assertRaises(bdb.BdbQuit):
                self.play(Stops)
        self.assertEqual(threads, {threading.current_thread()})
        self.assertIn("43", out.getvalue())
        self.assertEqual(self.play(First).summary.failed[0], 0)

    def test_errors_reach_the_caller(self):
        class Breaks(First):
            def select(self, t):
                return [1 // (t - 4) % 2]

        with self.assertRaises(cobrah.RunError) as caught:
            self.play(Breaks, "random")
        self.assertIsInstance(caught.exception.__cause__, ZeroDivisionError)
        frames = traceback.extract_tb(caught.exception.__cause__.__traceback__)
        self.assertEqual([frame.name for frame in frames], ["select"])
        self.assertEqual(caught.exception.results.summary.failed.tolist(), [3, 0])
        self.assertNotRegex(self.messages.getvalue(), r'File ".*(concurrent|cobrah/_)')
        with self.assertRaisesRegex(ValueError, '^unknown policy "cubc"; did you mean "cucb"'):
            self.play("cubc")

    def test_a_global_generator_is_noticed(self):
        class Global(First):
            def select(self, t):
                return [np.random.randint(12)]

        class Own(First):
            def select(self, t):
                return [self.run.np_random.integers(12)]

        text = repr(self.play(Global, Own))
        self.assertIn("Global is not repeatable", text)
        self.assertNotIn("Own is not", text)

    def test_what_a_plugin_says_is_not_taken_for_the_hosts_answer(self):
        class Mimic(First):
            def select(self, t):
                raise RuntimeError("\nWrote /nowhere/summary.csv and more\ncobrah: all is well")

        with self.assertRaisesRegex(cobrah.RunError, "^runs that failed: 3") as caught:
            self.play(Mimic, "none")
        self.assertEqual(str(caught.exception.results.folder), self.out)

    def test_a_folder_without_the_ranking_in_html_opens(self):
        self.play({"use": "none", "name": "a<b"})
        os.remove(os.path.join(self.out, "ranking.html"))
        self.assertRegex(cobrah.Results(self.out)._repr_html_(), r"(?s)^<pre>.*a&lt;b")

    def test_a_fork_runs_bundled_policies_and_is_told_why_it_cannot_run_a_class(self):
        printed = self.script("""
import multiprocessing, cobrah
from cobrah.gym import policy
def play(use):
    sizes = {"horizon": 2, "budget": 1, "replications": 1, "bound": False, "environments": "rogue"}
    cobrah.run({**sizes, "policies": use or policy(lambda seen: seen["rested"])}, "out")
    return "done"
play(None)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(play, ["random"]))
    try:
        pool.apply(play, [None])
    except RuntimeError as error:
        print(error)
""")
        self.assertRegex(printed, r'^done\n.*gRPC hangs.*get_context\("spawn"\)')


class EnvironmentTest(Case):
    def test_warnings_and_a_headcount_reach_the_report(self):
        def world(options):
            headcount = cobrah.Headcount("awake", "Wakefulness", 2)
            return cobrah.World(3, lambda episode: Steady(), warnings=["a doubt"], headcount=headcount)

        results = self.play(First, environments=[world])
        self.assertIn("a doubt", self.messages.getvalue())
        self.assertIn("awake", repr(results))

    def test_parameters_in_a_dict_go_by_arm(self):
        told = []

        class Labelled(Steady):
            def known(self):
                return cobrah.Knowledge({"size": {2: 0.2, 0: 0.5, 1: 0.1}})

        def policy(run):
            told.append(run.known.model["size"])
            return First(run)

        self.play(policy, environments=[lambda options: cobrah.World(3, lambda episode: Labelled())])
        self.assertEqual(told[0], [0.5, 0.1, 0.2])

    def test_outcomes_in_a_list_of_another_length_are_refused(self):
        class Listed(Steady):
            def step(self, t, played):
                return cobrah.Result([0, 0], 0, 0)

        with self.assertRaises(cobrah.RunError) as caught:
            self.play(First, environments=[lambda options: cobrah.World(3, lambda episode: Listed())])
        self.assertIn("there are 2 outcomes; they must be a dict", str(caught.exception.__cause__))
