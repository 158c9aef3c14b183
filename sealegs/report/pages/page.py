"""Fill an HTML template. Everything is escaped, and pictures and videos are embedded."""

import base64
import functools
import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from sealegs.report.text.wording import number
from sealegs.simulation.summary import provenance

_SUBSCRIPT = re.compile(r"(?<!\w)(x|L|L̇|ṗ|v|f)_(SC|S|CoM|x|z)\b")


def _data_url(content: bytes, kind: str) -> Markup:
    return Markup(f"data:{kind};base64,{base64.b64encode(content).decode()}")


def video_url(path: Path | None) -> Markup | None:
    return _data_url(path.read_bytes(), "video/mp4") if path else None


def _symbols(text: str) -> Markup:
    """Escape the text, and lower the subscripts of the paper's symbols."""
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text))))


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"data_url": _data_url, "number": number, "symbols": _symbols}
    return environment


def render_page(template: str, **values: Any) -> str:
    """Return the page's HTML. Its footer names this machine's library versions, unless given others."""
    return _environment().get_template(template).render({"versions": provenance()["versions"]} | values)
