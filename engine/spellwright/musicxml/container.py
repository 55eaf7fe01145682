"""Compressed MusicXML: the .mxl archive. MuseScore's .mscz is built the same way."""

import io
import lzma
import re
import zipfile
import zlib
from html import escape, unescape

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say, say_count
from spellwright.base.text import as_utf8
from spellwright.musicxml.tree import Archive

_INDEX = "META-INF/container.xml"
_ROOT_FILE = re.compile(rb"""<rootfile\b[^>]*?\bfull-path\s*=\s*(["'])(.*?)\1""")
_PEEK_BYTES = 16_384
_MOST_MEMBERS = 1_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
)
_INDEX_TEXT = """<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""


def unpack(data: bytes) -> tuple[bytes, Archive, tuple[str, ...]]:
    """The score, the rest of the archive, and warnings.

    The score is the one that the archive's index names, or else the first member that is one.
    """
    limits.check(data.count(b"PK\x01\x02"), _MOST_MEMBERS, "files packed in it")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
            name = _score_name(archive)
            return _read(archive, name), *_others(archive, name)
    except _DAMAGE as error:
        raise SpellwrightError(
            say("damaged-archive", "The compressed file is damaged, cut short or locked.")
        ) from error


def pack(musicxml: bytes, source: Archive | None = None) -> bytes:
    source = source or Archive()
    index = _INDEX_TEXT.format(escape(source.score_name)).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # The standard wants the media type first and uncompressed. ZipInfo fixes the dates.
        archive.writestr(zipfile.ZipInfo("mimetype"), "application/vnd.recordare.musicxml")
        for name, data in {_INDEX: index, source.score_name: musicxml, **source.members}.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _others(archive: zipfile.ZipFile, score: str) -> tuple[Archive, tuple[str, ...]]:
    """An index that does not lead to the score is not worth keeping."""
    skipped = {score, "mimetype"} if _listed(archive) == score else {score, "mimetype", _INDEX}
    members, lost = {}, 0
    for name in dict.fromkeys(archive.namelist()):
        if name not in skipped and not name.endswith("/"):
            try:
                members[name] = _read(archive, name)
            except _DAMAGE:
                lost += 1
    warning = say_count(
        "lost-members",
        "Of the other files packed with the score, {count} cannot be read or exported.",
        "Of the other files packed with the score, {count} cannot be read or exported.",
        lost,
    )
    return Archive(score, members), (warning,) if lost else ()


def _read(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as file:
        return file.read(archive.getinfo(name).file_size + 1)


def _listed(archive: zipfile.ZipFile) -> str | None:
    """The first that the index names, but MuseScore 4 names its style before its score."""
    index = _peek(archive, _INDEX) if _INDEX in archive.namelist() else b""
    names = [unescape(found[2].decode()) for found in _ROOT_FILE.finditer(index)]
    return min(names, key=lambda name: not name.endswith(".mscx"), default=None)


def _score_name(archive: zipfile.ZipFile) -> str:
    names = archive.namelist()
    if (listed := _listed(archive)) and listed in names:
        return listed
    for name in sorted(names, key=lambda name: name.endswith(".mss") or "Excerpts/" in name):
        if re.search(rb"<score-(part|time)wise|<museScore", _peek(archive, name)):
            return name
    raise SpellwrightError(
        say("archive-without-score", "The compressed file holds no MusicXML or MuseScore score.")
    )


def _peek(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as file:
        return as_utf8(file.read(_PEEK_BYTES))
