"""Read ShipX's .re1 files, which VERES writes."""

from collections.abc import Iterator

import numpy as np

from sealegs.errors import InputError
from sealegs.models.sea.vessel import MOTIONS, Hull, Origin
from sealegs.readers.vessels.rao_table import DEGREE, Conventions, RaoTable, check_size, fixed_by_format

_TITLE_LINES = 6
# Its x points aft and its y to starboard, and a heading of zero is a head sea.
_AXES = Conventions(surge=-1, sway=-1, roll=-1, pitch=-1, zero=-np.pi, heading_unit=DEGREE)


def read_shipx(name: str, text: str) -> RaoTable:
    lines: Iterator[tuple[int, str]] = (
        (number, line)
        for number, line in enumerate(text.splitlines(), 1)
        if number > _TITLE_LINES and line.strip()
    )

    def numbers(count: int) -> list[float]:
        number, line = next(lines, (0, ""))
        try:
            if len(values := list(map(float, line.split()))) == count:
                return values
        except ValueError:
            pass
        where = f", line {number}: expected {count} numbers" if number else " ends early"
        raise InputError(f"{name}{where}; is it a whole ShipX .re1 file?")

    _, dimensions, _, (speeds, headings, frequencies, axes) = (numbers(count) for count in (2, 3, 2, 4))
    if not all(count >= 1 and count.is_integer() for count in (speeds, headings, frequencies, axes)):
        raise InputError(
            f"{name}: its counts of speeds, headings, frequencies and axes are not whole numbers"
        )
    check_size(name, (speeds, headings, frequencies))
    conditions = []
    raos = []
    origins = []
    for _ in range(int(speeds)):
        speed, _, _, aft, above = numbers(5)
        origins.append((aft, above))
        for _ in range(int(headings)):
            (heading,) = numbers(1)
            for _ in range(int(frequencies)):
                conditions.append((speed, heading, *numbers(1)))
                rows = {axis: complex(*parts) for axis, *parts in (numbers(3) for _ in range(int(axes)))}
                if missing := [motion for axis, motion in enumerate(MOTIONS, 1) if axis not in rows]:
                    raise InputError(f"{name} lacks {missing[0]}, and a sea needs all six axes")
                raos.append([rows[axis] for axis in range(1, 7)])
    if extra := next(lines, None):
        raise InputError(f"{name}, line {extra[0]}: it holds more than its header counts")
    if not np.isfinite([*dimensions, *np.ravel(origins)]).all():
        raise InputError(f"{name}: its dimensions and its origin must be finite numbers")
    moved = f"the origin of {name} differs between its speeds, and position counts from each one's own"
    return RaoTable(
        name,
        "ShipX",
        np.array(conditions),
        np.abs(raos),
        np.angle(raos),
        _origin(Hull(*dimensions), *origins[0]),
        fixed=_AXES,
        cautions=(moved,) * bool(np.ptp(origins, axis=0).max() > 0.01),
        **fixed_by_format(towards=True, lead=True),
    )


def _origin(hull: Hull, aft: float, above: float) -> Origin:
    way = "aft" if aft >= 0 else "forward"
    description = f"{abs(aft):.3g} m {way} of midships, and {above:.3g} m above the baseline"
    return Origin(description, hull.draught - above, hull if min(hull) > 0 else None, aft)
