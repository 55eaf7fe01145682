"""Opening a written score. Each format but MusicXML is read into a draft, and written as that."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say, say_count
from spellwright.base.text import as_utf8
from spellwright.harmony.naming.numerals import read_numeral
from spellwright.musicxml.elements import Element
from spellwright.musicxml.parsing import parse, parse_guarded
from spellwright.musicxml.patching.annotations import remove_annotations
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.programs import refuse_native_file
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.score import Score
from spellwright.musicxml.stored import with_stored_corrections
from spellwright.musicxml.tree import Archive

if TYPE_CHECKING:
    from spellwright.reading.draft.music import ListedPiece

_MUSESCORE = re.compile(rb"(?:<[?!][^<]{0,4000}+){0,9}<museScore[\s/>]")
_MEI = re.compile(rb"<(\w{1,12}:)?mei(Corpus)?[\s>]|music-encoding\.org/ns/mei")
_SIGNS = {
    "Humdrum": re.compile(rb"(^|[\r\t ])\*\*kern(\s|$)", re.MULTILINE),
    "ABC": re.compile(rb"(^|\r)[ \t]{0,16}(X: *\d|X: *\r?$|K: *([A-H]|none))", re.MULTILINE),
}
_HEAD_BYTES = 65_536
_MOST_TRIED = 3
"""A book that starts with a title page or a drum part still opens."""


def read_written(data: bytes, path: Path, piece: int | None) -> Score:
    try:
        return _read(data, path, piece)
    except SpellwrightError:
        refuse_native_file(data, path.suffix)
        raise


def _read(data: bytes, path: Path, piece: int | None) -> Score:
    if data.startswith(b"%PDF"):
        raise SpellwrightError(
            say("pdf", "A PDF is only a picture of a score: open its MusicXML or MIDI.")
        )
    archive, damage = Archive(), tuple[str, ...]()
    if data.startswith(b"PK"):
        from spellwright.musicxml.container import unpack  # zipfile is slow to import.

        data, archive, damage = unpack(data)
    text = as_utf8(data)
    name = foreign_format(text)
    if name == "MuseScore":
        root, mended = _from_musescore(text, archive)
        return _as_score(root, path, Archive(), mended)
    if name:
        return _read_foreign(text, name, path, piece)
    if not text.startswith(b"<"):
        raise SpellwrightError(
            say(
                "unknown-format",
                "The file is not a MusicXML, MuseScore, MIDI, Humdrum, ABC or MEI score.",
            )
        )
    root, mended = parse(text)
    return _as_score(root, path, archive, damage + mended)


def _from_musescore(text: bytes, archive: Archive) -> tuple[Element, tuple[str, ...]]:
    """It stores the accidentals that it prints, so unlike the others it needs no second pass."""
    from spellwright.reading.draft.score_xml import as_musicxml
    from spellwright.reading.musescore.document import read_musescore

    source, mended = parse_guarded(text)
    root, warnings = as_musicxml(read_musescore(source, archive.members))
    return root, (*mended, *warnings)


def _as_score(root: Element, path: Path, archive: Archive, warnings: tuple[str, ...]) -> Score:
    remove_annotations(root)
    score = read_score(root, path, archive)
    score = replace(score, warnings=score.warnings + warnings)
    return with_stored_corrections(score, read_numeral)


def foreign_format(text: bytes) -> str | None:
    head = text[:_HEAD_BYTES]
    if _MUSESCORE.match(head):
        return "MuseScore"
    if re.search(rb"<score-(part|time)wise", head):
        return None
    if head.startswith(b"<") and _MEI.search(head):
        return "MEI"
    found = [(at.start(), name) for name, sign in _SIGNS.items() if (at := sign.search(head))]
    return min(found)[1] if found else None


def check_piece(piece: int | None, count: int) -> None:
    if piece is not None and not 1 <= piece <= count:
        raise SpellwrightError(
            say_count(
                "no-such-piece",
                "There is no piece {piece}: the file holds only one piece.",
                "There is no piece {piece}: the file holds pieces 1 to {count}.",
                count,
                piece=piece,
            )
        )


def _read_foreign(text: bytes, name: str, path: Path, piece: int | None) -> Score:
    # Imported here, so that opening MusicXML does not wait for them.
    from spellwright.reading.abc.tune import list_tunes
    from spellwright.reading.humdrum.spines import list_segments
    from spellwright.reading.mei.movement import list_movements

    limits.check(len(text), limits.CONVERTED_BYTES, say("bytes-of", "bytes of {name}", name=name))
    lister = {"ABC": list_tunes, "Humdrum": list_segments, "MEI": list_movements}[name]
    pieces = lister(re.sub(r"\r\n?", "\n", text.decode()))
    if not pieces:
        raise SpellwrightError(say("no-notes", "The score has no pitched notes to spell."))
    check_piece(piece, len(pieces))
    titles = tuple(listed.title for listed in pieces) if len(pieces) > 1 else ()
    if piece is not None:
        return replace(_converted(pieces[int(piece) - 1], path), pieces=titles, piece=int(piece))
    errors = []
    for number, listed in enumerate(pieces[:_MOST_TRIED], 1):
        try:
            score = _converted(listed, path)
        except SpellwrightError as error:
            errors.append(error)
            continue
        notice = [_one_of_several(name, len(pieces), number)] if titles else []
        warnings = (*notice, *score.warnings)
        return replace(score, warnings=warnings, pieces=titles, piece=number)
    raise errors[0]


def _one_of_several(name: str, count: int, number: int) -> Sentence:
    held = {
        "ABC": say_count("tunes", "{count} tune", "{count} tunes", count),
        "MEI": say_count("movements", "{count} movement", "{count} movements", count),
    }.get(name) or say_count("pieces", "{count} piece", "{count} pieces", count)
    if number == 1:
        return say("first-piece", "The file holds {held}, and only the first is opened.", held=held)
    return say(
        "first-readable-piece",
        "The file holds {held}, and only number {number}, the first that can be read, is opened.",
        held=held, number=number,
    )  # fmt: skip


def _converted(piece: "ListedPiece", path: Path) -> Score:
    from spellwright.reading.draft.score_xml import as_musicxml

    try:
        root, warnings = as_musicxml(piece.read())
    except RecursionError as error:
        raise SpellwrightError(
            say("nested-music", "The file is damaged: its music is nested too deep.")
        ) from error
    first = read_score(root, path)
    # The readers give each note's pitch, and this adds the accidentals that show it.
    score = read_score(rewrite(first, complete=True).root, path)
    return replace(score, warnings=tuple(dict.fromkeys([*warnings, *first.warnings])))
