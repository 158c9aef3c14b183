"""A run as users hold it: simulated or opened, and able to save and to render itself."""

import warnings
from pathlib import Path

from sealegs.api.run_folder import read_run, save_run
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.unused_keys import warn_of_unused_keys
from sealegs.controllers.protocol import Callback
from sealegs.progress import stage
from sealegs.scenarios.components import missed_events
from sealegs.scenarios.loader import Source, load
from sealegs.simulation.metrics import record_episode
from sealegs.simulation.record import Record
from sealegs.storage import PathLike
from sealegs.video.render import VideoOptions, render_runs


class Run(Record):
    """A run is one episode's record. docs/outputs.md defines each column and channel."""

    def save(self, folder: PathLike, *, video: bool = True) -> Path:
        """Write the run folder, and return its report. Where video cannot be made, this warns and goes on."""
        return save_run(self, Path(folder), video)

    def render(
        self,
        path: PathLike,
        *,
        start: float | None = None,
        end: float | None = None,
        speed: float = 1.0,
        width: int | None = None,
    ) -> Path:
        """Write an MP4 or GIF of the seconds from `start` to `end`; by default, the last minute."""
        return render_runs([self], Path(path), VideoOptions(start, end, speed, width))


def simulate(scenario: Source, controller: Callback | None = None) -> Run:
    """Run a scenario to its end or to a fall. A `controller(model, data)` replaces the scenario's own."""
    experiment = Experiment(load(scenario), driven=controller is None)
    warn_of_unused_keys([experiment])
    for event in missed_events(experiment.scenario):
        warnings.warn(event, stacklevel=2)
    with stage("Simulating") as progress:
        return Run(**vars(record_episode(experiment, controller, progress)))


def load_run(folder: PathLike) -> Run:
    """Open a saved run. It needs none of the robot, recording or controller files that made it."""
    return Run(**vars(read_run(Path(folder))))
