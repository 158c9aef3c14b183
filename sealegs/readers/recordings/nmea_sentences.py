"""Find the NMEA 0183 sentences in a log, and tell the valid ones from the damaged."""

import functools
import math
import operator
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from sealegs.readers.tables.cells import to_seconds

_SENTENCE = re.compile(r"[$!]([A-Z][A-Z0-9]{2,8}),([^*$!\r\n]*)(?:\*([0-9A-Fa-f]{2}))?")
# The time of day is the last of its kind, since a day of the year may be joined to it by a colon.
_STAMP = re.compile(
    r"(?:\d{4}[-/]\d\d[-/]\d\d[T ]|(?<!\d))\d\d:\d\d:\d\d(?:\.\d++)?+(?:Z|[-+]\d\d:\d\d)?(?![\d:])", re.ASCII
)
_WORD = re.compile(r"[A-Za-z]\w*")


class Sentence(NamedTuple):
    line: int
    source: str  # its talker and kind, such as GPGGA or PSXN,23
    fields: list[str]
    stamp: float  # s, the logger's timestamp before it; or NaN
    device: str  # any name that the logger wrote with that
    valid: bool

    @property
    def kind(self) -> str:
        return self.source if self.source.startswith("P") else self.source[2:]


def is_log(head: str) -> bool:
    return 2 * len(_SENTENCE.findall(head)) > max(head.count("\n"), 4)


def find_sentences(text: str) -> tuple[list[Sentence], list[str]]:
    """Return the sentences, and notes on the damaged ones. Those stay in the list, since each took up a tick
    of its clock."""
    lines = text.splitlines()
    found = [(number, match) for number, line in enumerate(lines, 1) for match in _SENTENCE.finditer(line)]
    sources = [f"PSXN,{match[2][:2]}" if match[1] == "PSXN" else match[1] for _, match in found]
    states = [_checksum_state(match) for _, match in found]
    by_state = Counter(zip(sources, states, strict=True))
    widths = Counter((source, match[2].count(",")) for source, (_, match) in zip(sources, found, strict=True))
    usual = {source: width for (source, width), _ in reversed(widths.most_common())}

    sentences = []
    faults = Counter[str]()
    for source, state, (number, match) in zip(sources, states, found, strict=True):
        right, wrong, absent = (by_state[source, each] for each in ("right", "wrong", "absent"))
        unterminated = match.end() < len(match.string) or (number == len(lines) and text[-1] not in "\r\n")
        short = match[2].count(",") < usual[source]
        cut = state == "absent" and (right + wrong >= absent or unterminated or short)
        corrupt = state == "wrong" and right >= wrong
        if cut or state == "wrong":
            faults["cut" if cut else "spoilt" if corrupt else "trusted"] += 1
        stamp = _STAMP.search(match.string, 0, match.start()) if match.start() else None
        seconds = to_seconds(stamp[0]) if stamp else math.nan
        label = (
            match.string[: stamp.start()] + " " + match.string[stamp.end() : match.start()] if stamp else ""
        )
        device = " ".join(_WORD.findall(label.partition("$")[0]))[:30]
        sentences.append(Sentence(number, source, match[2].split(","), seconds, device, not (cut or corrupt)))
    words = {
        "cut": "cut off before the checksum, and left out",
        "spoilt": "with a wrong checksum, and left out",
        "trusted": "with a wrong checksum, but kept, since most of their kind have one",
    }
    return sentences, [f"sentences {words[fault]}: {count:,}" for fault, count in faults.items()]


def by_instrument(sentences: list[Sentence]) -> dict[str, list[int]]:
    """Return the indices of each instrument's sentences of one kind, under a name for them.

    Talkers or devices that alternate line by line are separate. Otherwise one instrument changed its name.
    """
    kinds: dict[str, dict[tuple[str, str], list[int]]] = {}
    for index, sentence in enumerate(sentences):
        kinds.setdefault(sentence.kind, {}).setdefault((sentence.device, sentence.source), []).append(index)
    indices = {}
    for senders in kinds.values():
        (first, main), *others = sorted(senders.items(), key=lambda pair: -len(pair[1]))
        separate = {}
        for sender, own in others:
            stretches = len(set(np.searchsorted(main, own)))
            if stretches > max(1, len(own) / 2):
                separate[sender] = own
            else:
                main = sorted(main + own)
        for (device, source), own in {first: main, **separate}.items():
            indices[f"{source} of {device}" if device and separate else source] = own
    return dict(sorted(indices.items(), key=lambda pair: pair[1][0]))


def _checksum_state(match: re.Match[str]) -> str:
    if not match[3]:
        return "absent"
    total = functools.reduce(operator.xor, f"{match[1]},{match[2]}".encode())
    return "right" if total == int(match[3], 16) else "wrong"
