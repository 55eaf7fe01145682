"""MusicXML, plain and compressed."""

import re
from collections.abc import Iterator

from lxml import etree

from spellwright.exports.outcome import ExportContents
from spellwright.marking.comparison import marks_of
from spellwright.marking.places import measure_at
from spellwright.model.harmony import role_label
from spellwright.model.notes import SLACK
from spellwright.musicxml.elements import Element
from spellwright.musicxml.parsing import read_version
from spellwright.musicxml.patching.annotations import (
    WrittenNumeral,
    add_numerals,
    add_roles,
    add_texts,
    annotate,
)
from spellwright.musicxml.patching.rewrite import Edition, rewrite
from spellwright.musicxml.score import Score
from spellwright.musicxml.stored import store
from spellwright.theory.names import cadence_name, key_name, short_key_name

_DOCTYPE = (
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML {} Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">'
)
_NOTES = "part/measure/note"
_SINCE = {
    3.1: "part/measure/direction[@id] | part/measure/harmony[@id]",
    3.0: f"({_NOTES}/accidental | {_NOTES}//accidental-mark)[starts-with(., 'triple-')]",
    2.0: "part/measure/attributes/key/mode[. = 'none']",
    1.1: f"{_NOTES}[@color] | part/measure/attributes/key[@number]",
}
"""What an export may add, by the version that brought it in, the newest first."""


def as_musicxml(contents: ExportContents) -> bytes:
    score, (spellings, signatures, modes, _) = contents.score, contents.spelled
    whole = len(contents.measures) == len(score.notes.measures)
    excerpt = None if whole else contents.measures
    edition = rewrite(score, spellings, signatures, excerpt, modes=modes)
    if contents.annotate:
        labels = [key_name(key, contents.naming) for key in contents.outcome.local_keys]
        annotate(edition, marks_of(contents.analysis, contents.comparison), labels)
    if contents.numerals:
        add_numerals(edition, score, list(_numerals(contents)))
    own, table = contents.analysis.corrections, score.notes.measures
    if own.texts:
        placed = [(measure_at(table, at), at, text) for at, text in sorted(own.texts.items())]
        add_texts(edition, [(m, at - float(table.onset[m]), text) for m, at, text in placed])
    add_roles(edition, {row: role_label(role) for row, role in own.roles.items()})
    store(edition.root, score, own, contents.measures)
    return serialised(score, edition)


def serialised(score: Score, edition: Edition) -> bytes:
    """The edition as a file, with all that stood round the score's root."""
    source = score.tree.root
    doctype = _declare(edition.root, source)
    lines = [
        b'<?xml version="1.0" encoding="UTF-8"?>',
        *([doctype.encode()] if doctype else []),
        *map(_text, reversed(list(source.itersiblings(preceding=True)))),
        _text(edition.root),
        *map(_text, source.itersiblings()),
    ]
    return b"\n".join(lines) + b"\n"


def as_mxl(contents: ExportContents) -> bytes:
    from spellwright.musicxml.container import pack  # zipfile is slow to import.

    return pack(as_musicxml(contents), contents.score.tree.archive)


def _numerals(contents: ExportContents) -> Iterator[WrittenNumeral]:
    """A new key is named ahead of its first numeral, and a pivot reads "vi = G: ii"."""
    starts, first, key = contents.score.notes.measures.onset, contents.measures.start, None
    for chord in contents.chords:
        if chord.end <= starts[first] + SLACK:
            continue
        text = chord.numeral
        if chord.key != key:
            pivot = f"{chord.pivot.numeral} = " if chord.pivot and key else ""
            text = f"{pivot}{short_key_name(chord.key, contents.naming)}: {text}"
        measure, key = max(chord.measure, first), chord.key
        close = contents.harmony.cadence_of(chord)
        cadence = cadence_name(close.kind) if close and chord.measure >= first else ""
        yield WrittenNumeral(measure, max(chord.onset - starts[measure], 0), text, cadence)


def _text(element: Element) -> bytes:
    return etree.tostring(element, encoding="utf-8", with_tail=False)


def _declare(root: Element, source: Element) -> str:
    """Raise the version of a patched copy if it needs a later one, and return its DOCTYPE.

    Later versions allow all that earlier ones did.
    """
    doctype: str = source.getroottree().docinfo.doctype  # type: ignore[attr-defined]
    in_doctype = re.search(r"MusicXML (\d\.\d)", doctype)
    declared = min(read_version(source), float(in_doctype[1]) if in_doctype else 4.0)
    for version, path in _SINCE.items():
        if version > declared and root.xpath(path):
            version = max(version, read_version(source))
            root.set("version", str(version))
            return doctype and _DOCTYPE.format(version)
    return doctype or (_DOCTYPE.format("4.0") if source.get("version") == "4.0" else "")
