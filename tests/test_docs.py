import dataclasses
import pkgutil
import re
from collections import Counter
from pathlib import Path

import pytest

import sealegs
from sealegs.controllers.policies import schema as policy_schema
from sealegs.fields import Table

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(*names):
    return "".join((ROOT / name).read_text(encoding="utf-8") for name in names)


def undocumented(names, *pages):
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text(*pages)))))
    return set(names) - quoted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text(page)):
        assert (page.parent / target).exists(), target
        titles = text(page.parent / target).lower().replace("`", "").replace("-", " ") if heading else ""
        assert not heading or f"# {heading.replace('-', ' ')}\n" in titles, heading


def test_every_scenario_key_is_documented():
    tree = sealegs.Scenario.model_json_schema()
    keys = [key for table in (tree, *tree["$defs"].values()) for key in table["properties"]]
    assert len(keys) > 80
    assert not undocumented(
        keys,
        "docs/scenarios.md",
        "docs/recordings.md",
        "docs/verdict.md",
        "docs/seas.md",
        "docs/vessels.md",
        "docs/trials.md",
    )


def test_every_policy_key_is_documented():
    tables = [v for v in vars(policy_schema).values() if isinstance(v, type) and issubclass(v, Table)]
    assert not undocumented([key for table in tables for key in table.model_fields], "docs/policies.md")


@pytest.mark.parametrize("robot", ["paper", "humanoid"])
def test_every_output_and_public_name_is_documented(robot):
    run = sealegs.simulate(
        sealegs.load("sway", {"duration": 0.1, "robot.model": robot}), lambda model, data: None
    )
    assert not undocumented(
        [*run.trajectory, *run.steps, *dataclasses.asdict(run.summary)], "docs/outputs.md"
    )
    assert not undocumented(sealegs.__all__, "docs/python.md")
    assert sorted(sealegs.__all__) == dir(sealegs)
    assert all(getattr(sealegs, name).__name__ == name for name in sealegs.__all__)


def test_the_methods_functions_exist():
    names = re.findall(r"`(?:sealegs\.)?(\w+\.\w+\.[\w.]+)`", text("docs/method.md"))
    assert len(names) > 20
    assert all(callable(pkgutil.resolve_name(f"sealegs.{name}")) for name in names)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/learning.md"])
def test_the_first_python_example_runs(page):
    names = {}
    exec(re.search(r"```python\n(.*?)```", text(page), re.DOTALL)[1], names)
    assert names["run"].summary.walked if "run" in names else not names["fell"]


def test_the_example_scenario_walks(cli):
    Path("s.toml").write_text(re.search(r"```toml\n(.*?)```", text("docs/scenarios.md"), re.DOTALL)[1])
    assert cli("run s.toml --no-video").status == 0


def test_no_folder_holds_more_than_20_python_files():
    tops = ("controllers", "models", "planners", "scenarios", "scripts", "sealegs", "tests")
    counts = Counter(path.parent for top in tops for path in (ROOT / top).rglob("*.py"))
    assert 10 < max(counts.values()) <= 20, counts.most_common(1)


def test_the_architectures_paths_exist():
    paths = re.findall(
        r"`((?:controllers|models|scenarios|sealegs|tests)/[\w/.]*)`", text("docs/architecture.md")
    )
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_every_source_folder_is_a_package_so_that_its_layers_are_checked():
    tops = ("controllers", "models", "planners", "scenarios", "sealegs")
    folders = {path.parent for top in tops for path in (ROOT / top).rglob("*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []
