"""Humdrum, ABC and MEI, which music21 turns into MusicXML."""

import contextlib
import io
import re
import warnings
from html import unescape
from typing import Any

from spellwright import limits
from spellwright.errors import SpellwrightError

_SIGNS = {
    "MEI": re.compile(rb"\A<.*?<mei[\s>]|\A<mei[\s>]", re.DOTALL),
    "Humdrum": re.compile(rb"(^|[\r\t])\*\*kern", re.MULTILINE),
    "ABC": re.compile(rb"(^|\r)(X:\s*\d|K:\s*([A-H]|none))", re.MULTILINE),
}
_MEI_TITLE = re.compile(r"<title(?:\s[^>]*)?>([^<]+)")
_HEAD_BYTES = 65_536


def foreign_format(text: bytes) -> str | None:
    head = text[:_HEAD_BYTES]
    if re.search(rb"<score-(part|time)wise", head):
        return None
    return next((name for name, sign in _SIGNS.items() if sign.search(head)), None)


def convert(text: bytes, name: str) -> tuple[bytes, list[str]]:
    """The music as MusicXML, and warnings."""
    limits.check(len(text), limits.CONVERTED_BYTES, f"bytes of {name}")
    source, notices = re.sub(r"\r\n?", "\n", text.decode()), []
    if name == "ABC":
        source, tunes = _first_tune(source)
        if tunes > 1:
            notices.append(f"The file holds {tunes} tunes, and only the first is opened.")
    elif name == "MEI":
        source = re.sub(r"\A<\?xml[^>]*>", "", source)  # Its encoding no longer applies.
    try:
        # music21 prints its complaints, and raises errors of every type.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            return _as_musicxml(_parse(source, name, notices)), notices
    except (SpellwrightError, ImportError):  # The second is no fault of the file.
        raise
    except Exception as error:
        message = f"The file is damaged, or uses {name} that Spellwright cannot read."
        raise SpellwrightError(message) from error


def _first_tune(abc: str) -> tuple[str, int]:
    head, *tunes = re.split(r"^(?=X:)", abc, flags=re.MULTILINE)
    tune = head + tunes[0] if tunes else f"X:1\n{head}"
    for length in re.findall(r"[A-Ga-gxzXZ\]][,']*(\d{5,})", re.sub(r"(?m)^\w:.*|%.*", "", tune)):
        limits.check(int(length[:9]), limits.MEASURES, "beats in one note or rest")
    # The standard's defaults, which music21 does not apply by itself. Without the version it
    # would not carry an accidental through its measure.
    if not re.search(r"^[LM]:", tune, re.MULTILINE):
        tune = re.sub(r"^K:", "L:1/8\nK:", tune, count=1, flags=re.MULTILINE)
    return tune if tune.startswith("%abc-2") else f"%abc-2.1\n{tune}", len(tunes)


def _parse(source: str, name: str, notices: list[str]) -> Any:
    from music21 import converter, stream

    music = converter.parseData(source, format=name.lower())
    if isinstance(music, stream.Opus):
        notices.append(f"The file holds {len(music.scores)} pieces, and only the first is opened.")
        music = music.scores[0]
    if name == "MEI" and not music.metadata.title and (title := _MEI_TITLE.search(source)):
        music.metadata.title = unescape(title[1])  # music21 looks only where MEI 3 kept it.
    if not music.recurse().notes:
        raise SpellwrightError("The score has no pitched notes to spell.")
    limits.check(int(music.highestTime) // 4, limits.MEASURES, "measures")
    return music


def _as_musicxml(music: Any) -> bytes:
    from music21 import defaults
    from music21.musicxml.m21ToXml import GeneralObjectExporter

    defaults.title = defaults.author = ""  # Else music21 names itself as the composer.
    return bytes(GeneralObjectExporter(music).parse())
