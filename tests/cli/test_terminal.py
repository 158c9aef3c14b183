import types

import numpy as np

from sealegs.cli import terminal
from sealegs.progress import stage


def test_progress_gives_the_time_left(monkeypatch, capsys):
    clock = iter([0.0, 120.0, 120.0])
    monkeypatch.setattr(terminal, "time", types.SimpleNamespace(monotonic=lambda: next(clock)))
    with terminal.showing_progress(), stage("seeking") as progress:
        progress(np.float64(0.25))
    assert capsys.readouterr().err == "seeking: about 6 min left, 25%\n"
