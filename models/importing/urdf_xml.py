"""Parse a URDF as forgivingly as ROS does, whose files are often not well-formed XML."""

import re
from xml.etree import ElementTree
from xml.parsers import expat

from sealegs.errors import InputError

# A humanoid with hands has about 100 links, in chains of 30.
_MAX_LINKS = 1000
_MAX_DEPTH = 200

_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_FIRST_TAG = re.compile(rb"<([A-Za-z_][\w.:-]*)")


def read_urdf(content: bytes) -> ElementTree.Element | None:
    """Parse a URDF, or return None for any other file. A comment may hold dashes, and namespaces are
    ignored."""
    if content.count(b"<!--") <= content.count(b"-->"):  # or each opening would be searched to the end
        content = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), content)
    first = _FIRST_TAG.search(content)
    if not first or first[1] != b"robot":
        return None
    builder = ElementTree.TreeBuilder()
    parser = expat.ParserCreate()
    body = content.lstrip()
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(body.rstrip(b"\0\x1a \t\r\n"), True)
    except expat.ExpatError as error:
        line = error.lineno + content[: len(content) - len(body)].count(b"\n")
        raise InputError(f"line {line} is not valid XML: {expat.ErrorString(error.code)}") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"its encoding cannot be read ({error}); save it as UTF-8") from None
    root = builder.close()
    if any(element.tag.startswith("xacro:") for element in root.iter()):
        raise InputError("it holds xacro macros; expand them with xacro first")
    _check_size(root)
    return root


def end_of(joint: ElementTree.Element, end: str) -> str:
    """Return the name of a joint's "parent" or "child" link."""
    element = joint.find(end)
    return "" if element is None else element.get("link", "")


def _check_size(root: ElementTree.Element) -> None:
    if (links := len(root.findall("link"))) > _MAX_LINKS:
        raise InputError(f"it has {links:,} links, and the limit is {_MAX_LINKS:,}")
    parents = {end_of(joint, "child"): end_of(joint, "parent") for joint in root.iterfind("joint")}
    for name in parents:
        link = name
        depth = 0
        while link in parents and depth <= _MAX_DEPTH:
            link = parents[link]
            depth += 1
        if depth > _MAX_DEPTH:
            raise InputError(f"link {name!r} hangs from a loop of joints, or a chain of over {_MAX_DEPTH}")
