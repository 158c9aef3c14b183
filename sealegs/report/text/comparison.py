"""A comparison's scores as tables."""

import statistics

from sealegs.report.text.wording import number
from sealegs.studies.compare.comparing import Score, SuiteResults
from sealegs.studies.runner.rows import failure_kind, is_success


def score_metrics(comparison: SuiteResults, score: Score) -> dict[str, float | None]:
    return {
        "Passed [%]" if comparison.suite.on_task else "Survival [%]": 100 * score.survival,
        **{trial.label: score.margins[name] for name, trial in comparison.suite.margins.items()},
        "Speed error [mm/s]": None if score.speed_error is None else 1e3 * abs(score.speed_error),
        "Cost of transport": score.cost_of_transport,
        "Peak torque [N·m]": score.torque_max,
        "Peak joint speed [rad/s]": score.joint_speed_max,
        "Peak power at one joint [W]": score.power_max,
    }


def score_table(comparison: SuiteResults) -> list[list[str]]:
    """Return a header, and a row for each metric. A plus marks a margin beyond the range searched."""
    columns = []
    for score in comparison.scores:
        beyond = [comparison.suite.margins[name].label for name in score.beyond_range]
        metrics = score_metrics(comparison, score)
        cells = (number(value) + "+" * (label in beyond) for label, value in metrics.items())
        columns.append([score.controller, *cells])
    labels = ["", *score_metrics(comparison, comparison.scores[0])]
    return [list(row) for row in zip(labels, *columns, strict=True)]


def trial_table(comparison: SuiteResults, in_full: bool = False) -> list[list[str]]:
    """Return a table of the episodes passed in each trial.

    `in_full` adds the commonest failure, and any gains but the suite's first.
    """
    suite = comparison.suite

    def cell(controller: str, name: str) -> str:
        rows = [row for row in comparison.rows if (row["controller"], row["trial"]) == (controller, name)]
        failures = [
            failure_kind(row["fall_cause"], row["off_task_reason"]) if row["deck_followed"] else "no result"
            for row in rows
            if not is_success(row, suite.on_task)
        ]
        parts = [f"{len(rows) - len(failures)}/{len(rows)}"]
        if in_full and failures:
            parts.append(statistics.mode(failures))
        if in_full and suite.gains and (rows[0]["kp"], rows[0]["kd"]) != suite.gains[0]:
            parts.append(f"kp {rows[0]['kp']:g}")
        return ", ".join(parts)

    header = ["Trial", *(score.controller for score in comparison.scores)]
    return [header, *([name, *(cell(each, name) for each in header[1:])] for name in suite.trials)]
