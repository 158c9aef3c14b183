"""A finished run."""

from dataclasses import dataclass, field
from pathlib import Path

from sealegs.arrays import Channels
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import Summary
from sealegs.storage import PathLike


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` and `load_run` return. docs/outputs.md defines each column and channel."""

    scenario: Scenario
    summary: Summary
    steps: Channels = field(repr=False)
    trajectory: Channels = field(repr=False)
    model_xml: str = field(repr=False)
    versions: dict[str, str] = field(repr=False)  # of the libraries that simulated it

    def save(self, folder: PathLike, *, video: bool = True) -> Path:
        """Write the run folder, and return its report. Where video cannot be made, this warns and goes on."""
        from sealegs.run_folder import save_run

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
        from sealegs.video.render import Framing, render_runs

        return render_runs([self], Path(path), Framing(start, end, speed, width))
