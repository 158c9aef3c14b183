"""Built-in robots with a few lines of their MJCF changed."""

from pathlib import Path

from sealegs.models.specs import MJCF


def edited(name, replacements):
    """Write the robot with each key of `replacements` replaced wherever it stands, and return its path."""
    text = (MJCF / f"{name}.xml").read_text(encoding="utf-8")
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new)
    Path("robot.xml").write_text(text, encoding="utf-8")
    return "robot.xml"
