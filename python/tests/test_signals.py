"""Ctrl-C, and other threads, while it works. How soon it stops is for benches/package.py."""

import signal
import subprocess
import sys
import threading
import time
from random import Random

import clausal
import clausal.pysat
import pytest
from conftest import COMMAND, hard_clauses

CLAUSES = hard_clauses(Random(1))


@pytest.fixture(autouse=True)
def heeded():
    """A job that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def when_busy(work_has_begun, action):
    """A second thread can do this only if the work has let go of the interpreter."""

    def wait():
        while not work_has_begun():
            time.sleep(0.01)
        action()

    thread = threading.Thread(target=wait)
    thread.start()
    return thread


def after_some_work():
    start = time.process_time()
    return lambda: time.process_time() > start + 0.3


@pytest.mark.parametrize(
    "work",
    [
        lambda: clausal.Solver(CLAUSES).solve(),
        lambda: clausal.pysat.Solver(bootstrap_with=CLAUSES).solve(),
        lambda: clausal.solve(CLAUSES, threads=2),
        lambda: clausal.count(CLAUSES),
        lambda: clausal.encode.queens(40).list(),
        lambda: clausal.term.reduce("(λx. x x x) (λx. x x x)", steps=10**15, time_limit=600),
        lambda: clausal.Solver([1, 2] for _ in iter(int, 1)),
    ],
)
def test_ctrl_c_raises_keyboard_interrupt(work):
    thread = when_busy(after_some_work(), lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        work()
    thread.join()


@pytest.mark.parametrize("padding", [0, 300_000])
def test_a_solver_goes_on_after_ctrl_c(padding):
    """With many new clauses the call runs on another thread, which may still be at work."""
    solver = clausal.Solver([*CLAUSES, *([var, var + 1] for var in range(2000, 2000 + padding))])
    thread = when_busy(after_some_work(), lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    thread.join()
    assert not solver.solve([-lit for lit in CLAUSES[0]])


def test_another_thread_can_only_interrupt():
    solver, refusals = clausal.Solver(CLAUSES), []

    def meddle():
        try:
            solver.add_clause([1])
        except clausal.UsageError as error:
            refusals.append(str(error))
        solver.interrupt()

    thread = when_busy(after_some_work(), meddle)
    with pytest.raises(clausal.LimitError, match="interrupted"):
        solver.solve()
    thread.join()
    assert len(refusals) == 1 and "busy" in refusals[0]
    with pytest.raises(clausal.LimitError, match="conflict"):
        solver.solve(conflict_limit=10)


def test_the_command_comes_with_the_package():
    for program in [COMMAND], [sys.executable, "-m", "clausal"]:
        line = [*program, "cnf-samples/party.cnf", "--quiet"]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stdout.splitlines()[0]) == (10, "s SATISFIABLE")


def test_ctrl_c_ends_the_command_with_what_is_known():
    line = [COMMAND, "encode", "queens", "40", "--list"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        run.stdout.readline()
        run.send_signal(signal.SIGINT)
        out, err = run.communicate()
    assert (run.returncode, err) == (3, "") and out.endswith("unknown: interrupted\n")
