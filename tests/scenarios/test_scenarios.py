import codecs
from pathlib import Path

import pytest

import sealegs
from sealegs.scenarios.loader import built_in_names, to_toml


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("deck.fricton=0.3", ["deck.fricton", "did you mean 'friction'"]),
        ("deck.x.period=-1", ["deck.x.period", "positive"]),
        ("deck.x.amplitude=nan", ["deck.x.amplitude", "finite"]),
        ("deck.x.kind=sin", ["did you mean 'sine'"]),
        ("deck.friction=high", ["deck.friction", "number"]),
        ("deck.friction", ["KEY=VALUE"]),
        ("duration=1e9", ["duration", "at most"]),
        ("gait.com_height=1.3", ["1.3 m is unreachable"]),
        ("gait.com_height=0.2", ["unreachable"]),
        ("robot.model=rabit", ["did you mean 'rabbit'"]),
        ("robot.model=absent.xml", ["no such robot file", "absent.xml"]),
        ("controller.name=robst", ["did you mean 'robust'"]),
        ("controller.deck_knowledge=none", ["paper controller", "preview"]),
        ("pushes.3.force=1", ["pushes.3", "numbered from 0"]),
        ("physics.timestep=0.004", ["contact_time"]),
        ("controller.options.gain=nan", ["controller.options", "finite"]),
        ("format_version=5", ["upgrade"]),
        ("deck.pitch={kind='sine',amplitude=10,period=7}", ["degrees"]),
        ("deck.x={kind='recording',file='absent.csv'}", ["no such recording file"]),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing_behind(cli, setting, words):
    assert cli("run case-a --set", setting).refused(*words)
    assert not list(Path().iterdir())


def test_unknown_scenario_suggests_a_built_in(cli):
    assert cli("run case-c").refused("did you mean 'case-")


def test_list_names_scenarios_robots_and_controllers(cli):
    assert all(name in cli("list").out for name in ("case-b", "ship-rough", "rabbit", "static-alip"))


def test_extends_merges_tables_unless_their_kind_changes():
    Path("a.toml").write_text('extends = "case-a"\n[deck.x]\namplitude = 0.01\n')
    Path("b.toml").write_text('extends = "a.toml"\n[gait]\nkind = "in-place"\n')
    scenario = sealegs.load("b.toml")
    assert (scenario.name, scenario.deck.x.amplitude, scenario.deck.x.period) == ("b", 0.01, 0.4)
    assert scenario.gait.width == 0.2


def test_an_empty_file_is_no_scenario(cli):
    Path("s.toml").touch()
    assert cli("run s.toml").refused("s.toml is empty")


def test_circular_extends_is_refused():
    Path("a.toml").write_text('extends = "a.toml"')
    with pytest.raises(sealegs.InputError, match="circle"):
        sealegs.load("a.toml")


def test_a_path_is_relative_to_the_file_that_names_it():
    Path("base").mkdir()
    Path("base/a.toml").write_text("[deck.x]\nkind = 'recording'\nfile = 'data\\sea.csv'\n")
    Path("b.toml").write_text('extends = "base/a.toml"')
    assert Path(sealegs.load("b.toml").deck.x.file) == Path("base/data/sea.csv").absolute()


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "utf-16-be"), (b"", "cp1252")],
)
@pytest.mark.filterwarnings("ignore:s.toml is not UTF-8")
def test_files_from_windows_editors_load(mark, encoding):
    Path("s.toml").write_bytes(mark + 'name = "Fähre 10°"\r\nduration = 3\r\n'.encode(encoding))
    assert (sealegs.load("s.toml").name, sealegs.load("s.toml").duration) == ("Fähre 10°", 3.0)


@pytest.mark.parametrize("name", built_in_names())
def test_a_written_scenario_reads_back_the_same(name):
    Path("s.toml").write_text(to_toml(sealegs.load(name)), encoding="utf-8")
    assert sealegs.load("s.toml") == sealegs.load(name)
