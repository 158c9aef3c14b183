"""Run episodes on this machine's cores, with only a few in flight at any time."""

import itertools
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from typing import TypeVar

import loky

from sealegs.files import Files
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.watchdog import Watchdog
from sealegs.studies.runner.rows import Row, crashed_row, run_episode

Label = TypeVar("Label")

_QUEUED = 2  # episodes in flight for each worker
_POLL_INTERVAL = 1.0  # s

_files = Files()  # of the campaign, in a worker process


class Pool:
    """Threads, for the built-in controllers, whose compiled episodes release the GIL."""

    def __init__(self, files: Files, jobs: int) -> None:
        self.files = files
        self.jobs = jobs
        self.executor = self._start()

    def run(self, episodes: Iterable[tuple[Label, Scenario]]) -> Iterator[tuple[Label, Row]]:
        """Rows in the order in which they finish."""
        waiting = iter(episodes)
        in_flight: dict[Future[Row], tuple[Label, Scenario]] = {}
        while True:
            for episode in itertools.islice(waiting, max(0, self._window() - len(in_flight))):
                in_flight[self._submit(episode[1])] = episode
            if not in_flight:
                return
            done, _ = wait(in_flight, _POLL_INTERVAL, FIRST_COMPLETED)
            if any(self._lost(future) for future in done):
                # A death breaks them all, and the guilty one is found by running alone.
                done = self._finished(*in_flight)
            for future in sorted(done, key=self._lost):
                label, scenario = in_flight.pop(future)
                yield label, self._run_alone(scenario) if self._lost(future) else future.result()

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)

    def _start(self) -> Executor:
        return ThreadPoolExecutor(self.jobs)

    def _window(self) -> int:
        """How many episodes to keep in flight. It is asked again while none finishes."""
        return _QUEUED * self.jobs

    def _submit(self, scenario: Scenario) -> Future[Row]:
        return self.executor.submit(run_episode, self.files, scenario)

    def _lost(self, future: Future[Row]) -> bool:
        """Whether the episode's worker died."""
        return isinstance(future.exception(), BrokenExecutor)

    def _run_alone(self, scenario: Scenario) -> Row:
        (future,) = self._finished(self._submit(scenario))
        return crashed_row() if self._lost(future) else future.result()

    def _finished(self, *futures: Future[Row]) -> set[Future[Row]]:
        while wait(futures, _POLL_INTERVAL).not_done:
            self._window()
        return set(futures)


class ProcessPool(Pool):
    """For users' Python, which holds the GIL and may crash."""

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)  # type: ignore[call-arg]

    def _start(self) -> Executor:
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        executor: Executor = loky.ProcessPoolExecutor(
            self.jobs, initializer=_enter_worker, initargs=(self.files, os.getpid()), env=one_thread
        )
        return executor

    def _submit(self, scenario: Scenario) -> Future[Row]:
        try:
            return self.executor.submit(_run_in_worker, scenario)
        except BrokenExecutor:
            self.close()
            self.executor = self._start()
            return self.executor.submit(_run_in_worker, scenario)


def _enter_worker(files: Files, parent: int) -> None:
    global _files
    _files = files
    Watchdog.expendable = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # standard output is for results

    def die_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=die_with_parent, daemon=True).start()


def _run_in_worker(scenario: Scenario) -> Row:
    return run_episode(_files, scenario)
