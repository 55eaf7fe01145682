"""A music21 stream, read from the MusicXML that music21 writes for a copy of it."""

import warnings
from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from lxml import etree
from music21 import harmony, instrument, metadata, note, roman, stream
from music21.exceptions21 import Music21Exception
from music21.musicxml.m21ToXml import GeneralObjectExporter

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say, say_count
from spellwright.musicxml.elements import Element
from spellwright.musicxml.parsing import parse
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.score import Score
from spellwright.reading.converting import check_piece

_PATH = Path("music21 stream")
_DIVISIONS = (8, 6)
"""Of a quarter note, for rhythms that cannot be written as they stand."""


def read_stream(source: stream.Stream, piece: int | None) -> Score:
    if isinstance(source, stream.iterator.StreamIterator):
        source = source.stream()
    pieces = (list(source.scores) if isinstance(source, stream.Opus) else []) or [source]
    check_piece(piece, len(pieces))
    number = int(piece or 1)
    score = _read(pieces[number - 1])
    if len(pieces) == 1:
        return score
    first_only = say_count(
        "first-of-opus",
        "The opus holds {count} score, and only the first is opened.",
        "The opus holds {count} scores, and only the first is opened.",
        len(pieces),
    )
    said = score.warnings if piece else (first_only, *score.warnings)
    titles = tuple((each.metadata and each.metadata.bestTitle) or "" for each in pieces)
    return replace(score, warnings=said, pieces=titles, piece=number)


def _read(source: stream.Stream) -> Score:
    inferred = [
        pitch.spellingIsInferred
        for each in source.recurse().notes
        if _sounds(each)
        for pitch in each.pitches
    ]
    if not inferred:
        raise SpellwrightError(say("no-notes", "The score has no pitched notes to spell."))
    said: list[Sentence] = []
    score = read_score(_as_musicxml(source, said), _PATH)
    guessed, named = sum(inferred), len(inferred) - sum(inferred)
    if guessed > named:
        score = replace(
            score, spellings=None, signatures=None, stated_signatures=score.signatures or ()
        )
    if guessed and named:
        said.append(_mixed_spellings(guessed, named))
    return replace(score, warnings=(*said, *score.warnings))


def _sounds(each: note.NotRest) -> bool:
    """To music21, chord symbols and numerals are chords too."""
    return not isinstance(each, harmony.Harmony) or bool(each.writeAsChord)


def _mixed_spellings(guessed: int, named: int) -> Sentence:
    if guessed > named:
        return say_count(
            "names-ignored",
            "Most notes are given by number, so the name of {count} other is ignored.",
            "Most notes are given by number, so the names of {count} others are ignored.",
            named,
        )
    return say_count(
        "names-guessed",
        "{count} note is given by number, and music21’s name for it counts as written.",
        "{count} notes are given by number, and music21’s names for them count as written.",
        guessed,
    )


def _as_musicxml(source: stream.Stream, said: list[Sentence]) -> Element:
    try:
        text = _exported(deepcopy(source), said)
    except Music21Exception:
        said.clear()
        said.append(say("quantised", "Rhythms that cannot be written are rounded."))
        try:
            text = _exported(source.quantize(_DIVISIONS, recurse=True, inPlace=False), said)
        except Music21Exception as error:
            raise SpellwrightError(
                say("stream-refused", "music21 cannot notate the stream: {error}", error=error)
            ) from error
    root, _ = parse(text)
    # music21 fills these in with its own name, or with that of the file.
    about = source.metadata or metadata.Metadata()
    if not about.bestTitle or (about.movementName or "").endswith((".xml", ".musicxml", ".mxl")):
        etree.strip_elements(root, "movement-title")
    if not about.contributors:
        etree.strip_elements(root, "creator")
    return root


def _exported(copy: stream.Stream, said: list[Sentence]) -> bytes:
    copy.remove([n for n in copy[roman.RomanNumeral] if not _sounds(n)], recurse=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about beams and layout, in a copy.
        score = _as_score(copy)
        for part in score.getElementsByClass(stream.Stream):
            _keep_pitches(part, score, said)
            if not part.hasMeasures():
                part.makeNotation(inPlace=True)
            _keep_short_measures(part)
        text: bytes = GeneralObjectExporter(score).parse()
    return text


def _as_score(music: stream.Stream) -> stream.Score:
    """With parts, each of which holds either measures or notes."""
    if music.hasPartLikeStreams():
        score = music if isinstance(music, stream.Score) else stream.Score(music.elements)
        score.metadata = music.metadata
        return score
    part = music
    if not isinstance(music, stream.Part) or not music.hasMeasures():
        part = stream.Part()
        part.elements = music if music.hasMeasures() else music.flatten()
        part.atSoundingPitch = music.atSoundingPitch
        part.partName = getattr(music, "partName", None)
    score = stream.Score([part])
    score.metadata = music.metadata
    return score


def _keep_short_measures(part: stream.Stream) -> None:
    """music21 would fill up a pickup that is not marked as one, and so move all that follows."""
    measures = list(part.getElementsByClass(stream.Measure))
    barlines = [*(each.offset for each in measures), part.highestTime]
    for measure, (start, end) in zip(measures, pairwise(barlines), strict=True):
        missing = measure.barDuration.quarterLength - measure.paddingLeft - (end - start)
        if end > start and missing > 0:
            measure.paddingRight = missing


def _keep_pitches(part: stream.Stream, score: stream.Score, said: list[Sentence]) -> None:
    """A part transposes only if it is said to be at written pitch, as when music21 plays it."""
    sounding = score.atSoundingPitch if part.atSoundingPitch == "unknown" else part.atSoundingPitch
    if sounding is False:
        return
    transposing = [each for each in part[instrument.Instrument] if each.transposition]
    for each in transposing:
        each.transposition = None
    if transposing and sounding == "unknown":
        said.append(
            say(
                "taken-as-sounding",
                "The notes of {part} are taken as they sound, since atSoundingPitch is not set.",
                part=transposing[0].bestName(),
            )
        )
