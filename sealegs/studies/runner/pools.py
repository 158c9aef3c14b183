"""Run episodes on this machine's cores, with only a few in flight at any time."""

import itertools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from typing import Generic, NamedTuple, TypeVar

import loky

from sealegs.assembly.user_modules import USER_MODULES, remove_from_path
from sealegs.errors import SurroundingsError
from sealegs.files import MATCHES, ON_WORKERS, Files, digest_of
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.watchdog import Watchdog
from sealegs.studies.runner.rows import DEPENDENCIES, Row, crashed_row, run_episode

Label = TypeVar("Label")
Result = TypeVar("Result")

_QUEUED = 2  # episodes in flight for each worker
_POLL_INTERVAL = 1.0  # s

_files = Files()  # the study's files, in a worker process


class Task(NamedTuple, Generic[Result]):
    """A task is what a pool does with each scenario. `run` is pickled by name, so it cannot be nested."""

    run: Callable[[Files, Scenario], Result]
    crashed: Callable[[Scenario], Result]  # gives the result of a scenario that kills its process


class Pool:
    """This pool uses threads. It suits the built-in controllers, whose compiled episodes release the GIL."""

    def __init__(self, files: Files, jobs: int) -> None:
        self.files = files
        self.jobs = jobs
        self.executor = self._start()

    def run(self, episodes: Iterable[tuple[Label, Scenario]]) -> Iterator[tuple[Label, Row]]:
        """Yield each episode's label and row, in the order in which they finish."""
        for label, row in self.run_task(Task(run_episode, lambda _: crashed_row()), episodes):
            for path, digest in row.pop(DEPENDENCIES, {}).items():
                self._note_dependency(path, digest)
            yield label, row

    def run_task(
        self, task: Task[Result], episodes: Iterable[tuple[Label, Scenario]]
    ) -> Iterator[tuple[Label, Result]]:
        """Yield each episode's label and the task's result, in the order in which they finish."""
        waiting = iter(episodes)
        in_flight: dict[Future[Result], tuple[Label, Scenario]] = {}
        while True:
            for label, scenario in itertools.islice(waiting, max(0, self._window() - len(in_flight))):
                in_flight[self._submit(task, scenario)] = label, scenario
            if not in_flight:
                return
            done, _ = wait(in_flight, _POLL_INTERVAL, FIRST_COMPLETED)
            if any(self._lost(future) for future in done):
                # One worker's death breaks every future, so each is run alone to find the cause.
                done = self._wait_for(*in_flight)
            for future in sorted(done, key=self._lost):
                label, scenario = in_flight.pop(future)
                yield label, self._run_alone(task, scenario) if self._lost(future) else future.result()

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)

    def _note_dependency(self, path: str, digest: str | None) -> None:
        """Note a file that an episode read, and stop if that was another version than the others read."""
        own = digest_of(path)
        if (
            self.files.dependencies.setdefault(
                ON_WORKERS + path if digest and not own else path, own or digest
            )
            != digest
        ):
            name = path.removeprefix(MATCHES)
            raise SurroundingsError(
                f"the episodes read two versions of {name}; put back the first, on every machine, to go on"
            )

    def _start(self) -> Executor:
        return ThreadPoolExecutor(self.jobs)

    def _window(self) -> int:
        """Return how many episodes to keep in flight. This is called again while none finishes."""
        return _QUEUED * self.jobs

    def _submit(self, task: Task[Result], scenario: Scenario) -> Future[Result]:
        return self.executor.submit(task.run, self.files, scenario)

    def _lost(self, future: Future[Result]) -> bool:
        """Return whether the episode's worker died."""
        return isinstance(future.exception(), BrokenExecutor)

    def _run_alone(self, task: Task[Result], scenario: Scenario) -> Result:
        (future,) = self._wait_for(self._submit(task, scenario))
        return task.crashed(scenario) if self._lost(future) else future.result()

    def _wait_for(self, *futures: Future[Result]) -> set[Future[Result]]:
        while wait(futures, _POLL_INTERVAL).not_done:
            self._window()
        return set(futures)


class ProcessPool(Pool):
    """This pool uses processes. It suits users' Python, which holds the GIL and may crash."""

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)  # type: ignore[call-arg]

    def _start(self) -> Executor:
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        executor: Executor = loky.ProcessPoolExecutor(
            self.jobs,
            initializer=_enter_worker,
            initargs=(self.files, os.getpid(), USER_MODULES.added_to_path),
            env=one_thread,
        )
        return executor

    def _submit(self, task: Task[Result], scenario: Scenario) -> Future[Result]:
        try:
            return self.executor.submit(_run_in_worker, task.run, scenario)
        except BrokenExecutor:
            self.close()
            self.executor = self._start()
            return self.executor.submit(_run_in_worker, task.run, scenario)


def _enter_worker(files: Files, parent: int, added_to_path: set[str]) -> None:
    global _files
    _files = files
    remove_from_path(added_to_path)  # which a controller added, and another must not inherit
    Watchdog.expendable = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # standard output is for results

    def die_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=die_with_parent, daemon=True).start()


def _run_in_worker(run: Callable[[Files, Scenario], Result], scenario: Scenario) -> Result:
    return run(_files, scenario)
