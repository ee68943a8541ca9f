"""Trilinos has global state, so threads take turns at it."""

import atexit
import os
import threading

# Longer than a step, and short enough that a stuck callback does not seem to hang the exit.
SECONDS_TO_WAIT_AT_EXIT = 10

lock = threading.RLock()  # A callback may start a solve of its own.
_exiting_thread: int | None = None


def yield_to_exit() -> None:
    """Ends a daemon thread's solve, which would abort the process if it outlived the interpreter."""
    if _exiting_thread not in (None, threading.get_ident()):
        raise SystemExit


@atexit.register
def _take_the_last_turn() -> None:
    global _exiting_thread
    _exiting_thread = threading.get_ident()
    lock.acquire(timeout=SECONDS_TO_WAIT_AT_EXIT)


def _forget_other_threads() -> None:
    global lock
    lock = threading.RLock()


os.register_at_fork(after_in_child=_forget_other_threads)
