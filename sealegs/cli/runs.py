"""The commands that work on one scenario: list, run, plan, render and view."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sealegs.cli.options import Json, NoVideo, Out, ScenarioName, Settings, overrides
from sealegs.cli.terminal import exit_unless, print_json, print_table, say, showing_progress
from sealegs.errors import complain

if TYPE_CHECKING:
    from sealegs.simulation.summary import Summary


def list_built_ins(json: Json = False) -> None:
    """List the built-in scenarios, robots, vessels and controllers."""
    from sealegs.files import Files
    from sealegs.models.sea.keys import BUILT_IN_VESSELS
    from sealegs.readers.policies import read_policy_file
    from sealegs.scenarios.loader import built_in_names, load
    from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, BUILT_IN_POLICIES, BUILT_IN_ROBOTS

    groups = {
        "scenarios": {name: load(name).description for name in built_in_names()},
        "robots": BUILT_IN_ROBOTS,
        "vessels": BUILT_IN_VESSELS,
        "controllers": BUILT_IN_CONTROLLERS
        | {name: read_policy_file(name, Files()).description for name in BUILT_IN_POLICIES},
    }
    if json:
        print_json(groups)
        return
    for title, entries in groups.items():
        say(title.capitalize())
        print_table(entries.items())


def run(
    scenario: ScenarioName,
    settings: Settings = None,
    out: Out = None,
    no_video: NoVideo = False,
    episode: Annotated[
        int | None, typer.Option(metavar="N", help="Rerun from the sweep in folder SCENARIO.")
    ] = None,
    json: Json = False,
) -> None:
    """Simulate a scenario, and save its data, report and video."""
    from sealegs.scenarios.loader import load

    if episode is None:
        loaded = load(scenario, overrides(settings))
    else:
        from sealegs.studies.runner.campaign import saved_episode

        with showing_progress():
            loaded = load(saved_episode(Path(scenario), episode), overrides(settings))

    from sealegs.api.run import simulate
    from sealegs.api.run_folder import INDEX, summary_record
    from sealegs.storage import check_output_folder, unused_folder

    check_output_folder(out or unused_folder(loaded.name), INDEX)
    with showing_progress():
        result = simulate(loaded)
        folder = out or unused_folder(loaded.name)
        report = result.save(folder, video=not no_video)
    if json:
        print_json(summary_record(result) | {"folder": str(folder)})
    else:
        _print_summary(loaded.name, result.summary)
        say(f"Report: {report}")
    _print_problems(result.summary)
    exit_unless(result.summary.passed)


def _print_summary(name: str, summary: "Summary") -> None:
    from sealegs.report.text import wording

    say(f"{name}: {wording.verdict(summary)}", good=summary.passed)
    print_table(wording.figures(summary))
    if summary.step_error_max is not None:
        say(f"  {wording.FOOTNOTE}")


def _print_problems(summary: "Summary") -> None:
    from sealegs.report.text.wording import deck_warning

    for kind, problem in (("controller error", summary.error), ("warning", deck_warning(summary))):
        if problem:
            complain(kind, problem)


def plan(scenario: ScenarioName, settings: Settings = None, json: Json = False) -> None:
    """Show the orbit, gain and eigenvalues, without simulating."""
    from sealegs.assembly.plan import describe_plan
    from sealegs.scenarios.loader import load

    with showing_progress():
        result = describe_plan(load(scenario, overrides(settings)))
    if json:
        print_json(result)
        return
    say(f"ALIP: m = {result['mass']:g} kg, H = {result['com_height']:g} m, T = {result['step_period']:g} s")
    say(
        "Orbit, just before each landing"
        + ("" if result["periodic"] else " (the deck's response adds to this)")
    )
    orbit = zip(("left", "right"), result["steps"], result["targets"], strict=True)
    print_table(
        [("stance", "u* [m]", "x_SC* [m]", "L_S* [kg·m²/s]")]
        + [(foot, f"{step:.4f}", f"{x_sc:.4f}", f"{momentum:.3f}") for foot, step, (x_sc, momentum) in orbit],
        right=(1, 2, 3),
    )
    say(f"Footstep law (controller.gain = {result['method']!r} is in use)")
    print_table([("gain", "K", "eigenvalues", "solved in"), *map(_design_row, result["designs"].items())])


def _design_row(entry: tuple[str, dict[str, Any]]) -> tuple[str, str, str, str]:
    method, design = entry
    if "refused" in design:
        return method, "–", design["refused"], ""
    (k1, k2) = design["gain"]
    pairs = design["eigenvalues"]
    eigenvalues = ", ".join(
        f"{real:.4f}" + (f"{imag:+.4f}i" if abs(imag) > 5e-5 else "") for real, imag in pairs
    )
    return method, f"[{k1:.5f}, {k2:.6f}]", eigenvalues, f"{1e3 * design['solve_time']:.1f} ms"


def render(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A saved run.")],
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An .mp4 or .gif; else the run's own.")
    ] = None,
    start: Annotated[float | None, typer.Option(help="Seconds; else a minute before the end.")] = None,
    end: Annotated[float | None, typer.Option(help="Seconds; else the run's end.")] = None,
    speed: Annotated[float, typer.Option(help="Below 1 is slow motion.")] = 1.0,
    width: Annotated[int | None, typer.Option(help="Pixels; else 960, or 480 for a GIF.")] = None,
    json: Json = False,
) -> None:
    """Make a video from a saved run."""
    from sealegs.api.folders import VIDEO
    from sealegs.api.run import load_run
    from sealegs.api.run_folder import embed_video

    saved = load_run(folder)
    with showing_progress():
        path = saved.render(output or folder / VIDEO, start=start, end=end, speed=speed, width=width)
        if output is None:
            embed_video(saved, folder)
    if json:
        print_json({"video": str(path)})
    else:
        say(f"Video: {path}")


def view(
    scenario: ScenarioName,
    settings: Settings = None,
    speed: Annotated[float, typer.Option(min=0.001, help="Below 1 is slow motion.")] = 1.0,
    once: Annotated[bool, typer.Option("--once", help="Close after one episode; else it repeats.")] = False,
) -> None:
    """Watch a scenario live in MuJoCo's viewer. Space pauses; double-click and Ctrl-drag push the robot."""
    from sealegs.assembly.experiment import Experiment
    from sealegs.scenarios.loader import load
    from sealegs.video.viewer import watch

    loaded = load(scenario, overrides(settings))
    passed = True
    with showing_progress():
        experiment = Experiment(loaded)
    for summary in watch(experiment, speed, once):
        _print_summary(loaded.name, summary)
        _print_problems(summary)
        passed = summary.passed
    exit_unless(passed)
