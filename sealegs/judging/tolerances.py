"""The keys of a scenario's `[task]`."""

from sealegs.fields import NonNegative, Positive, Table


class TaskTable(Table):
    """The tolerances within which a run is on task."""

    pace: NonNegative = 0.2  # of the commanded distance
    distance: Positive = 1.0  # m
    heading: Positive = 0.6  # rad
    pause: Positive = 1.5  # s without a step, when stepping in place
    recovery: NonNegative = 1.5  # s
    joint_overrun: NonNegative | None = None  # rad past a joint's stop; if absent, any is only reported
    stop_load: NonNegative | None = None  # sustained on a joint's stop, as a share of its motor's torque
    foot_load: NonNegative | None = None  # sustained on one foot, in body weights
    stop_after: NonNegative | None = None  # s off task after which the run may end; if absent, it goes on
