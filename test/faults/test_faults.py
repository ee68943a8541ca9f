"""A failure on one rank of three ends alike on all, or ends the job, and its cause is named."""

import os
import re
import subprocess
import sys
import tempfile
import unittest

PROGRAM = sys.argv[1:]
RANKS = range(3)
# Only a hang takes so long.
LIMIT_SECONDS = 120
NO_MEMORY = "out of memory|not enough memory|bad_alloc"


def run(place, rank, count, wait=None):
    environment = os.environ | ({"EPIC_FAILURE_WAIT": str(wait)} if wait else {})
    if place == "basis":
        # This fault is thrown from Kokkos' hook, which runs when the memory has already been taken.
        environment["LSAN_OPTIONS"] = "detect_leaks=0"
    with tempfile.TemporaryDirectory() as directory:
        words = [*PROGRAM, place, str(rank), str(count), f"{directory}/vectors.mtx"]
        return subprocess.run(words, env=environment, capture_output=True, text=True, timeout=LIMIT_SECONDS)


class FaultTest(unittest.TestCase):
    def assert_all_catch(self, result, cause):
        self.assertEqual(result.returncode, 0, result.stderr)
        for rank in RANKS:
            self.assertRegex(result.stdout, f"rank {rank} caught: .*({cause})")

    def assert_job_ends(self, result, rank, cause):
        self.assertNotEqual(result.returncode, 0)
        self.assertRegex(result.stderr, f"rank {rank} failed in .*({cause})")

    def test_the_callers_code_throws_on_all_ranks(self):
        for place in ("A", "M", "T", "callback"):
            for rank in RANKS:
                with self.subTest(place=place, rank=rank):
                    result = run(place, rank, 3, wait=60)
                    self.assert_all_catch(result, "the planted fault")
                    self.assertIn(f"rank {rank} caught: the planted fault", result.stdout)
                    self.assertEqual(result.stdout.count(f"rank {rank} failed in"), 2)

    def test_no_room_for_the_basis_throws_on_all_ranks(self):
        for rank in RANKS:
            with self.subTest(rank=rank):
                self.assert_all_catch(run("basis", rank, 1, wait=60), NO_MEMORY)

    def test_a_rank_that_leaves_an_exchange_ends_the_job(self):
        self.assert_job_ends(run("exchange", 1, 3), 1, "the planted fault")

    def test_any_allocation_may_fail(self):
        for place, count in (("set-up", 300), ("change", 1), ("step", 100), ("output", 1)):
            for rank in RANKS:
                with self.subTest(place=place, rank=rank):
                    result = run(place, rank, count, wait=0.5)
                    self.assertIn("injected", result.stderr)
                    if result.returncode != 0:
                        self.assert_job_ends(result, rank, NO_MEMORY)
                    elif len(re.findall("rank . finished", result.stdout)) != len(RANKS):
                        self.assert_all_catch(result, NO_MEMORY)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
