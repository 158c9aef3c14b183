"""Measure the manual's tables and pictures again, and write them into their pages.

With no names, it lists them, with the processor time that each last took. A page marks a figure's place with
`<!-- figure NAME: TIME -->` and `<!-- end -->`. The same command resumes.
"""

import argparse
import os
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from figures import buoy, five_link, g1, pictures, public_robots, sea_limits, tools
from figures.figure import INPUTS, ROOT, Figure, MissingInputError, measure

from sealegs.sources import fingerprint

SUBJECTS = (five_link, g1, buoy, public_robots, pictures, sea_limits, tools)
FIGURES = {figure.name: figure for subject in SUBJECTS for figure in subject.FIGURES}

_PLACE = re.compile(r"<!-- figure ([\w-]+): (.*?) -->\n.*?<!-- end -->", re.DOTALL)


def places(root: Path = ROOT) -> dict[str, tuple[Path, re.Match[str]]]:
    pages = [root / "README.md", *sorted(root.glob("docs/*.md"))]
    return {
        place[1]: (page, place)
        for page in pages
        for place in _PLACE.finditer(page.read_text(encoding="utf-8"))
    }


def make(figures: list[Figure], out: Path, jobs: int | None, root: Path = ROOT) -> bool:
    """Measure the figures into their pages, and return whether all had their inputs."""
    whole = True
    out.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(jobs) as pool:
        shared = dict.fromkeys(job for figure in figures if not figure.alone for job in figure.jobs)
        started = {job: pool.submit(measure, job, out) for job in shared}
        for figure in sorted(figures, key=lambda figure: figure.alone):
            try:
                found = [(started.get(job) or pool.submit(measure, job, out)).result() for job in figure.jobs]
            except MissingInputError as error:
                print(f"{figure.name} is left as it was: {error}", file=sys.stderr)
                whole = False
                continue
            results = [result for result, _ in found]
            seconds = sum(seconds for _, seconds in found)
            took = f"{seconds:.0f} s" if seconds < 90 else f"{seconds / 60:.0f} min"
            page, place = places(root)[figure.name]
            block = f"<!-- figure {figure.name}: {took} -->\n\n{figure.show(results)}\n\n<!-- end -->"
            page.write_text(
                place.string[: place.start()] + block + place.string[place.end() :], encoding="utf-8"
            )
            print(f"{figure.name}: {took}, in {page.relative_to(root)}", flush=True)
    return whole


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a figure, or `all`")
    parser.add_argument("--inputs", action="append", default=[], help="a folder of public files; repeatable")
    parser.add_argument("--jobs", type=int, help="processes; by default, one for each core")
    parser.add_argument(
        "--out", type=Path, help="for the measurements; by default, new for each change of code"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - {*FIGURES, "all"}:
        parser.error(f"there is no figure {min(unknown)!r}; the figures are {', '.join(FIGURES)}")
    if not options.names:
        for name, (page, place) in places().items():
            print(f"{name:16} {place[2]:>8}  {page.relative_to(ROOT)}")
        return
    os.environ[INPUTS] = os.pathsep.join(str(Path(folder).absolute()) for folder in options.inputs)
    chosen = [FIGURES[name] for name in (FIGURES if "all" in options.names else options.names)]
    out = options.out or Path("runs", f"figures-{fingerprint()}")
    sys.exit(not make(chosen, out.absolute(), options.jobs))


if __name__ == "__main__":
    main()
