"""The deck's friction changes only during a slippery interval."""

import numpy as np
import pytest


def test_slippery_interval_bounds_the_force_only_while_it_lasts(walk):
    forces = walk(
        "case-a", {"duration": 1.0}, {"deck.slippery": [{"time": 0.45, "duration": 0.02, "friction": 0.02}]}
    ).trajectory["forces"]
    ratio = np.abs(forces[:, 1, 0]) / np.maximum(forces[:, 1, 1], 1e-9)
    assert ratio[450:470].max() == pytest.approx(0.02, rel=1e-3)
    assert min(ratio[449], ratio[470]) > 0.05
