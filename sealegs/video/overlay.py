"""Draw captions and deck gauges on a rendered frame."""

import functools
import importlib.util
import math
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from sealegs.models.deck.kinematics import AXES, ROLL
from sealegs.video.clip import Clip, Frame
from sealegs.video.scenery import FOOTHOLD

_TEXT = (28, 36, 48)
_BACKGROUND = (255, 255, 255, 205)
_ALARM = (190, 30, 30)
_NEEDLE = (120, 80, 35)
_GAUGES = [(f"deck {axis}", 100.0, "cm") for axis in AXES[:ROLL]] + [
    (axis, 180 / math.pi, "°") for axis in AXES[ROLL:]
]
_LINES_HIGH = 27  # lines of text that would fill the frame


@functools.cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """Load Matplotlib's own font, which every installation has."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    return ImageFont.truetype(str(Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"), size)


def annotate(pixels: np.ndarray, clip: Clip, frame: Frame, speed: float) -> np.ndarray:
    image = Image.fromarray(pixels)
    draw = ImageDraw.Draw(image, "RGBA")
    width, height = image.size
    unit = max(9, min(height, width) // _LINES_HIGH)
    font = _font(unit)
    clock = f"{frame.time:.2f} s   step {frame.steps}" + (f"   {speed:g}× speed" if speed != 1 else "")
    draw.rectangle((0, 0, width, 2 * unit), fill=_BACKGROUND)
    draw.text((width - unit, unit), clock, _TEXT, font, "rm")
    draw.text(
        (unit, unit), _shorten(clip.title, font, width - font.getlength(clock) - 3 * unit), _TEXT, font, "lm"
    )
    for row, axis in enumerate(np.flatnonzero(clip.deck_range > 1e-6).tolist()):
        _draw_gauge(draw, unit, (3.6 + 2.6 * row) * unit, axis, frame.deck[axis], clip.deck_range[axis])
    if frame.fallen:
        draw.rectangle((0, height - 2.4 * unit, width, height), fill=_ALARM)
        draw.text((width / 2, height - 1.2 * unit), clip.fall, "white", font, "mm")
    elif math.isfinite(frame.foothold_x):
        draw.rectangle((0, height - 2 * unit, 12 * unit, height), fill=_BACKGROUND)
        green = tuple(round(255 * part) for part in FOOTHOLD)
        draw.rectangle((unit, height - 1.3 * unit, 1.6 * unit, height - 0.7 * unit), fill=green)
        draw.text((2.1 * unit, height - unit), "planned foothold", _TEXT, font, "lm")
    return np.asarray(image)


def _draw_gauge(
    draw: ImageDraw.ImageDraw, unit: int, y: float, axis: int, value: float, full_scale: float
) -> None:
    label, factor, symbol = _GAUGES[axis]
    left = unit
    right = 9 * unit
    font = _font(round(0.85 * unit))
    draw.rectangle((0, y - 1.6 * unit, right + unit, y + unit - 1), fill=_BACKGROUND)
    draw.text((left, y - 0.7 * unit), label, _TEXT, font, "lm")
    draw.text((right, y - 0.7 * unit), f"{value * factor:+.1f} {symbol}", _TEXT, font, "rm")
    draw.line((left, y + 0.3 * unit, right, y + 0.3 * unit), _TEXT)
    x = (left + right) / 2 + (right - left) / 2 * value / full_scale
    draw.ellipse((x - 0.3 * unit, y, x + 0.3 * unit, y + 0.6 * unit), fill=_NEEDLE)


def _shorten(text: str, font: ImageFont.FreeTypeFont, room: float) -> str:
    text = " ".join(text.split())[:200]
    while len(text) > 2 and font.getlength(text) > room:
        text = text[:-2] + "…"
    return text
