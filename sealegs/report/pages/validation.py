"""The report of the validation."""

import contextlib
from pathlib import Path

import numpy as np

from sealegs.errors import InputError
from sealegs.report.figures.validation import case_sections
from sealegs.report.pages.page import render_page, video_url
from sealegs.validation.check import CheckResult
from sealegs.validation.check_alip import REPORTED
from sealegs.validation.suite import GROUPS, Validation


def validation_page(validation: Validation, videos: list[Path | None]) -> str:
    return render_page(
        "validation.html",
        validation=validation,
        groups={group.title: _by_check(validation, group.title) for group in GROUPS},
        gains=_gains(validation),
        cases=[
            (case.evidence.scenario, video_url(video), case_sections(case.evidence))
            for case, video in zip(validation.cases, videos, strict=True)
        ],
    )


def _by_check(validation: Validation, title: str) -> dict[str, dict[str, CheckResult]]:
    checks: dict[str, dict[str, CheckResult]] = {}
    for case in validation.cases:
        for verdict in case.verdicts[title]:
            checks.setdefault(verdict.name.split(": ")[1], {})[case.evidence.scenario.name] = verdict
    return checks


def _gains(validation: Validation) -> list[tuple[str, str, str, str]]:
    rows = [("Gain", "Eigenvalues", "K", "K Kᵀ")]
    for evidence, _ in validation.cases:
        name = evidence.scenario.name
        rows.append((f"{name}, as reported", _pair(REPORTED[evidence.scenario.gait.kind]), "not given", "–"))
        for method, label in (("place", "placed"), ("optimize", "least K Kᵀ")):
            with contextlib.suppress(InputError):
                design = evidence.orbit.design(method)
                largest = design.eigenvalues[np.abs(design.eigenvalues).argmax()]
                k1, k2 = design.gain
                gain = f"[{k1:.4f}, {k2:.6f}]"
                rows.append((f"{name}, {label}", _pair(largest), gain, f"{k1**2 + k2**2:.4f}"))
    return rows


def _pair(value: complex) -> str:
    return f"{value.real:.4f} ± {abs(value.imag):.4f}i"
