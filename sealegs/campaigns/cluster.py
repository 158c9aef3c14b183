"""Run episodes on Dask workers. The files that they need travel with the campaign."""

import pickle
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future

import distributed

from sealegs.campaigns.pools import Label, Pool
from sealegs.campaigns.rows import Row, play
from sealegs.errors import InputError
from sealegs.scenarios.files import Files
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance

_CONNECT_TIMEOUT = 10  # s
_RECOUNT_EVERY = 2.0  # s; workers may join or leave
_QUEUED = 4  # episodes in flight for each thread, which hides the network's delay


class Cluster(Pool):
    def __init__(self, files: Files, address: str) -> None:
        self.address = address
        try:
            self.client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self._check_workers()
            with warnings.catch_warnings(action="ignore"):  # about a large graph
                # A task, and not scattered data, so that the scheduler can remake it when a worker dies.
                self._shipped = self.client.submit(pickle.loads, pickle.dumps(files))
        except BaseException:
            self.client.close()
            raise
        self._counted = -_RECOUNT_EVERY
        super().__init__(files, 1)

    def run(self, episodes: Iterable[tuple[Label, Scenario]]) -> Iterator[tuple[Label, Row]]:
        try:
            yield from super().run(episodes)
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise InputError(
                    f"lost the Dask scheduler at {self.address}; run the same command again"
                ) from None
            raise

    def close(self) -> None:
        self.client.close()

    def _check_workers(self) -> None:
        if not self.client.nthreads():
            warnings.warn(f"waiting for a worker; start one with: dask worker {self.address}", stacklevel=1)
            self.client.wait_for_workers(1)

        def versions_there() -> dict[str, str] | None:  # nested, so that it travels by value
            try:
                from sealegs.simulation.summary import provenance
            except ImportError:
                return None
            return dict(provenance()["versions"])

        here = provenance()["versions"]
        for worker, there in self.client.run(versions_there).items():
            for name in ("sealegs", "mujoco"):
                if there is None or there[name] != here[name]:
                    raise InputError(f"install {name} {here[name]} on the Dask worker {worker}")

    def _start(self) -> Executor:
        executor: Executor = self.client.get_executor(pure=False)
        return executor

    def _window(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_EVERY:
            self.jobs, self._counted = max(1, sum(self.client.nthreads().values())), time.monotonic()
        return _QUEUED * self.jobs

    def _submit(self, scenario: Scenario) -> Future[Row]:
        return self.executor.submit(play, self._shipped, scenario)

    def _lost(self, future: Future[Row]) -> bool:
        return isinstance(future.exception(), distributed.KilledWorker)
