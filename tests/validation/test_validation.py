from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import sealegs
from sealegs.assembly import experiment
from sealegs.models.deck import servo
from sealegs.models.specs import MJCF
from sealegs.planners import gains
from sealegs.validation import check_alip, check_balance, links
from sealegs.validation.evidence import Evidence
from sealegs.validation.suite import GROUPS

CHECKS = {check.name: check for group in GROUPS for check in group.checks}


def test_validation_passes_and_its_report_reads_in_a_browser(cli, gl, program):
    result = cli("validate --json --out o --set duration=3")
    assert (result.status, [check for check in result.json["checks"] if not check["passed"]]) == (0, [])
    assert len(result.json["checks"]) == 2 * len(CHECKS) - 1
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome")
        )
        for width in (1280, 360):
            page = browser.new_context(viewport={"width": width, "height": 800}, offline=True).new_page()
            problems = []
            page.on("console", problems.append)
            page.on("requestfailed", problems.append)
            page.goto(Path("o/report.html").absolute().as_uri())
            assert page.locator("video").count() == 2
            for video in page.locator("video").all():
                video.scroll_into_view_if_needed()
                page.wait_for_function(
                    "v => v.currentTime > 0.2 && v.videoWidth > 0", arg=video.element_handle()
                )
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            sizes = page.evaluate("[...document.images].map(i => i.naturalWidth && i.clientWidth)")
            assert len(sizes) > 40
            assert min(sizes) >= 320
            assert page.locator(".check").count() == len(CHECKS)
            assert "checks passed" in page.locator(".verdict").inner_text()
            assert not problems


def test_on_ice_validation_fails_by_name(cli):
    result = cli("validate --no-video --out o --set deck.friction=0.05 --set duration=2")
    assert result.status == 1
    assert all(f"{case}: contact.friction_required" in result.err for case in ("case-a", "case-b"))
    assert "Traceback" not in result.err
    assert "checks failed" in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("setting", ["robot.model=rabbit", "controller.name=robust", "duration=500"])
def test_validate_refuses_what_the_reference_model_cannot_follow(cli, setting):
    assert cli(f"validate --set {setting}").refused("paper's own model")


def edited_robot(old, new):
    def plant(monkeypatch):
        Path("robot.xml").write_text(
            (MJCF / "paper.xml").read_text(encoding="utf-8").replace(old, new), encoding="utf-8"
        )
        return {"robot.model": "robot.xml"}

    return plant


def patched(owner, name, wrap):
    def plant(monkeypatch):
        monkeypatch.setattr(owner, name, wrap(getattr(owner, name)))
        return {}

    return plant


def wrong_gain(change):
    return patched(
        gains,
        "_design",
        lambda design: lambda alip, gait, gain, *rest: design(alip, gait, change(gain), *rest),
    )


HEAVY = {"robot.trunk_mass_scale": 1.3}
BLIND_TO_THE_DECK = {"controller.deck_amplitude_scale": 0.0}
LONG_SHANKS = edited_robot('"0 0 -0.4"', '"0 0 -0.41"')
FAULTS = {
    "walk.upright": {"deck.friction": 0.05},
    "walk.step_error": BLIND_TO_THE_DECK,
    "walk.x_sc_error": {"controller.planner_mass": 30.0},
    "walk.momentum_error": HEAVY,
    "walk.com_height": {"robot.trunk_mass_scale": 2.0},
    "walk.legs_cross": {"controller.deck_amplitude_scale": 3.0, "controller.deck_period_scale": 3.0},
    "model.masses": {"robot.leg_mass_scale": 1.5},
    "model.lengths": LONG_SHANKS,
    "model.mass_matrix": edited_robot("1.25685 1.25685", "1.3 1.3"),
    "model.bias": edited_robot('mass="38"', 'mass="38.6"'),
    "model.jacobians": LONG_SHANKS,
    "model.deck_tracking": patched(
        servo,
        "servo_targets",
        lambda _: lambda model, axis, track, ticks: track.values[0, 0, track.first :][:ticks],
    ),
    "control.acceleration": BLIND_TO_THE_DECK,
    "control.contact_force": {"robot.leg_mass_scale": 3.0},
    "control.output_decay": patched(
        experiment, "Setup", lambda make: lambda kp, **rest: make(kp=kp / 2, **rest)
    ),
    "balance.momentum_identity": patched(
        check_balance, "_momentum_rate", lambda rate: lambda *a: (*rate(*a)[:2], -rate(*a)[2])
    ),
    "balance.alip_residual": {"pushes": [{"time": 0.1, "force": 5.0}]},
    "balance.impact_momentum": {"robot.actuation_delay": 0.005},
    "balance.reset_map": patched(
        links.LinkState, "reset_map", lambda reset: lambda pose, side, deck: reset(pose, side, 0 * deck)
    ),
    "balance.energy": {"robot.joint_damping": 0.1},
    "contact.penetration": {"physics.contact_time": 0.03},
    "contact.slip": {"deck.friction": 0.11},
    "contact.unloading": {"robot.leg_mass_scale": 20.0},
    "contact.friction_required": {"deck.friction": 0.1},
    "alip.flow": {"controller.deck_amplitude_scale": -1.0},
    "alip.convergence_rate": patched(
        check_alip, "footstep", lambda law: lambda step, gain, *rest: law(step, 1.05 * gain, *rest)
    ),
    "alip.reported_eigenvalues": wrong_gain(lambda gain: 1.001 * gain),
    "alip.optimum": patched(
        gains, "_stability_rows", lambda rows: lambda alip, period, radius: rows(alip, period, 0.9 * radius)
    ),
    "rigid.spectral_radius": wrong_gain(lambda gain: gain * [1, -1]),
    "rigid.radius_against_alip": {"controller.planner_mass": 34.0},
    "rigid.x_sc_against_mujoco": HEAVY,
    "rigid.momentum_against_mujoco": HEAVY,
    "rigid.convergence": {"sensors.velocity_noise": 0.02},
    "rigid.limit_against_mujoco": HEAVY,
}


@pytest.mark.parametrize("name", CHECKS)
def test_each_check_catches_a_planted_fault(name, monkeypatch):
    fault = FAULTS[name]
    changes = fault(monkeypatch) if callable(fault) else fault
    case = "case-b" if name in ("walk.legs_cross", "rigid.radius_against_alip") else "case-a"
    verdict = CHECKS[name].judge(Evidence(sealegs.load(case, {"duration": 3.0} | changes)))
    assert not verdict.passed
    # An unstable gait has no fixed point to settle on. Every other fault must show in the number itself.
    assert verdict.measured is not None or name == "rigid.spectral_radius"
