"""Run episodes on Dask workers. The files that they need travel with the campaign."""

import contextlib
import pickle
import socket
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from typing import Any

import distributed

from sealegs.errors import InputError, UnusableSetupError
from sealegs.files import Files
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance
from sealegs.sources import fingerprint
from sealegs.studies.runner.pools import Label, Pool, Result, Task

_OTHER_CODE = "a Dask worker"
_CONNECT_TIMEOUT = 10  # s
_RECOUNT_EVERY = 2.0  # s; workers may join or leave
_QUEUED = 4  # episodes in flight for each thread, which hides the network's delay


class ClusterPool(Pool):
    """This pool uses the workers of a Dask scheduler, which may join or leave at any time."""

    def __init__(self, files: Files, address: str) -> None:
        self.address = address
        self._run_checked = _checked_runner()
        self._had_no_workers = False
        try:
            self.client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            with self._translating_errors():
                self.client.run(self._run_checked)
                with warnings.catch_warnings(action="ignore"):  # about a large graph
                    # A task, and not scattered data, so that the scheduler can remake it when a worker dies.
                    self._remote_files = self.client.submit(self._run_checked, pickle.dumps(files))
                super().__init__(files, 1)
        except BaseException:
            self.close()
            raise
        self._counted = -_RECOUNT_EVERY

    def run_task(
        self, task: Task[Result], episodes: Iterable[tuple[Label, Scenario]]
    ) -> Iterator[tuple[Label, Result]]:
        with self._translating_errors():
            yield from super().run_task(task, episodes)

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            self.client.close()

    @contextlib.contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, LookupError) and str(error).startswith(_OTHER_CODE):
                raise InputError(str(error)) from None
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise UnusableSetupError(
                    f"lost the Dask scheduler at {self.address}; run the same command again"
                ) from None
            raise

    def _start(self) -> Executor:
        executor: Executor = self.client.get_executor(pure=False)
        return executor

    def _window(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_EVERY:
            threads = sum(self.client.nthreads().values())
            self._counted = time.monotonic()
            if not threads and not self._had_no_workers:
                advice = f"start one with: dask worker {self.address}"
                warnings.warn(f"the cluster has no worker, so this waits; {advice}", stacklevel=1)
            self.jobs = max(1, threads)
            self._had_no_workers = not threads
        return _QUEUED * self.jobs

    def _submit(self, task: Task[Result], scenario: Scenario) -> Future[Result]:
        return self.executor.submit(self._run_checked, pickle.dumps((task.run, scenario)), self._remote_files)

    def _lost(self, future: Future[Result]) -> bool:
        return isinstance(future.exception(), distributed.KilledWorker)


def _checked_runner() -> Callable[..., Any]:
    """Return a function that checks its worker's code before each task, since one may join at any time."""
    versions = provenance()["versions"]
    wanted = versions["mujoco"], fingerprint()
    advice = f"install this very copy of sealegs {versions['sealegs']}, with mujoco {versions['mujoco']}"

    def run_checked(pickled: bytes | None = None, files: Any = None) -> Any:
        """Unpickle nothing of Sealegs before the check. This is nested, so that it travels by value."""
        try:
            import mujoco

            from sealegs.sources import fingerprint

            same = (mujoco.__version__, fingerprint()) == wanted
        except ImportError:
            same = False
        if not same:
            raise LookupError(f"{_OTHER_CODE} on {socket.gethostname()} runs other code; {advice}")
        from sealegs.simulation.watchdog import Watchdog

        content: Any = pickled and pickle.loads(pickled)
        Watchdog.expendable = True
        if files is None:
            return content
        run, scenario = content
        return run(files, scenario)

    return run_checked
