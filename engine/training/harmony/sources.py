"""All the music from which the harmony network learns, with what is known of its harmony."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from spellwright.model.notes import SLACK, Measures, NoteTable
from spellwright.music.metre import frames_of
from spellwright.networks.harmony_network import PASSING
from spellwright.theory.chords import QUALITIES
from spellwright.theory.keys import number_of
from training.data.analysed import (
    UNKNOWN,
    Analysed,
    Label,
    chord_on,
    is_held_out,
    key_named,
    number_of_chord,
    sounding_at,
    spelled_chord,
)
from training.data.corpora import LEAD_SHEETS, Corpora, Piece
from training.data.repertoire import (
    analysis_name,
    analysis_of,
    is_held_out_song,
    movements,
)
from training.data.romantext import read_labels, tavern_labels
from training.data.symphonies import read_symphonies

_PRELUDES = {
    "02": "BWV847/bwv847a",
    "04": "BWV849/bwv849a",
    "05": "BWV850/bwv850a",
    "06": "BWV851/bwv851a",
    "08": "BWV853/bwv853a",
    "10": "BWV855/bwv855a",
    "16": "BWV861/BWV861_Praeludium16",
    "24": "BWV869/BWV869_Praeludium24",
}
"""The Mutopia score of each analysed prelude of the Well-Tempered Clavier."""
_PHRASE_KEYS = Path(__file__).parents[1] / "data" / "model-labelled-phrase-keys.txt"
_WITHOUT_FIFTH = ("major", "minor", "dominant seventh")
"""Other chords are not plain unless they are complete."""
_PASSING_BY_CHANCE = ("minor", "augmented", "major seventh", "minor seventh")
"""Off the beat, passing notes often add up to these."""
_HELD_OVER = ("augmented", "major seventh")
"""On the beat, suspensions often add up to these."""


def read_analysed(corpora: Corpora, labelled: Sequence[Piece]) -> list[Analysed]:
    human = [*_with_scores(corpora), *_haydn(corpora), *_preludes(corpora), *_variations(corpora)]
    # Half of these are as many as training has time for.
    by_measure = list(_measure_labelled(labelled, human))[::2]
    return [
        *human,
        *_phrase_labelled(corpora),
        *_lead_sheets(corpora),
        *by_measure,
        *read_symphonies(corpora),
    ]


def _labelled(piece: Piece, name: str, source: str, labels: list[Label]) -> Analysed:
    # A song is held out together with its copy among the lieder.
    held_out = is_held_out_song(piece.notes) if source == "songs" else is_held_out(name)
    return Analysed(name, source, held_out, piece.notes, piece.signatures, labels)


def with_analysis(corpora: Corpora, piece: Piece) -> Analysed:
    """For a score in When in Rome's layout."""
    source = (
        "songs" if piece.analysed else "textbook" if "/Textbooks/" in piece.name else "classical"
    )
    return _labelled(piece, analysis_name(piece.name), source, analysis_of(corpora, piece))


def _with_scores(corpora: Corpora) -> Iterator[Analysed]:
    for name in ("when-in-rome", "when-in-rome-more"):
        yield from (with_analysis(corpora, piece) for piece in corpora.scores(name))


def _haydn(corpora: Corpora) -> Iterator[Analysed]:
    """Each analysis goes with the movement that it fits best."""
    analyses = corpora.folder("when-in-rome-more") / "analyses-only/Quartets/Haydn,_Franz_Joseph"
    for quartet in corpora.scores("quartets"):
        if not (found := re.search(r"Op\.20_No\.(\d)", Path(quartet.name).parent.name)):
            continue
        for analysis in sorted(analyses.glob(f"Op20_No{found[1]}/*/analysis.txt")):
            name, text = "/".join(analysis.parts[-3:-1]), analysis.read_text(encoding="utf-8")
            readings = (
                _labelled(
                    part, name, "classical", read_labels(text, part.notes.measures, part.numbers)
                )
                for part in movements(quartet)
            )
            yield max(readings, key=lambda reading: reading.chord_tones().mean())


def _preludes(corpora: Corpora) -> Iterator[Analysed]:
    pieces = {piece.name: piece for piece in corpora.tables("mutopia-keyboard")}
    more = corpora.folder("when-in-rome-more")
    for number, name in _PRELUDES.items():
        if piece := pieces.get(f"BachJS/{name}"):
            (path,) = more.glob(
                f"analyses-only/**/The_Well-Tempered_Clavier_I/{number}/analysis.txt"
            )
            numbers = [str(index + 1) for index in range(len(piece.signatures))]
            labels = read_labels(path.read_text(encoding="utf-8"), piece.notes.measures, numbers)
            yield Analysed(name, "classical", False, piece.notes, piece.signatures, labels)


def _variations(corpora: Corpora) -> Iterator[Analysed]:
    kern = corpora.folder("tavern-variations") / "kern"
    for piece in corpora.tables("tavern-variations"):
        yield _labelled(piece, piece.name, "variations", tavern_labels(kern, piece))


def _phrase_labelled(corpora: Corpora) -> Iterator[Analysed]:
    """Model-labelled keys. The tables hold no fermatas, so the ends of phrases stand in."""
    text = _PHRASE_KEYS.read_text(encoding="utf-8").splitlines()
    lines = dict(line.split(maxsplit=1) for line in text if line[:1] not in "#")
    for name in sorted({name.partition(":")[0] for name in lines}):
        for piece in corpora.tables(name):
            if line := lines.get(f"{name}:{piece.name}"):
                labels, closes = _read_line(line, piece.notes.measures)
                source = "keyboard"
                if name == "chorales-hymns":
                    source = "hymns" if piece.name.startswith("hymns/") else "chorales"
                    labels = _with_plain_chords(piece, labels)
                piece = replace(piece, notes=replace(piece.notes, fermatas=closes))
                yield _labelled(piece, piece.name, source, labels)


def _measure_labelled(labelled: Sequence[Piece], human: list[Analysed]) -> Iterator[Analysed]:
    """Songs and quartets with model-labelled passing keys, but none that people analysed."""
    taken = {_opening(piece.notes) for piece in human}
    for piece in labelled:
        keys = piece.keys[:, PASSING]
        if keys.any() and not piece.held_out and _opening(piece.notes) not in taken:
            known = np.where(keys.any(axis=1), keys.argmax(axis=1), UNKNOWN).tolist()
            labels = list(map(Label, piece.notes.measures.onset.tolist(), known))
            yield Analysed(piece.name, "passing keys", False, piece.notes, piece.signatures, labels)


def _opening(notes: NoteTable) -> tuple[int, ...]:
    return tuple(np.diff(notes.midi[notes.struck & ~notes.grace][:12]).tolist())


def _lead_sheets(corpora: Corpora) -> Iterator[Analysed]:
    """Their symbols are their chords. No one has labelled their keys."""
    for piece in corpora.scores(LEAD_SHEETS):
        labels = [
            Label(symbol.onset, UNKNOWN, chord, symbol.root % 12)
            if (chord := chord_on(symbol.root, set(symbol.members[:4]))) != UNKNOWN
            else Label(symbol.onset, UNKNOWN)
            for symbol in piece.notes.symbols
            if symbol.members
        ]
        yield _labelled(piece, Path(piece.name).stem, "tunes", labels)


def _read_line(line: str, measures: Measures) -> tuple[list[Label], tuple[float, ...]]:
    """The changes of key, and the onsets of the chords that end phrases."""

    def onset(place: str) -> float:
        measure, _, quarters = place.partition("+")
        return float(measures.onset[int(measure) - 1]) + float(quarters or 0)

    keys, _, closes = line.partition("|")
    changes = (word.split(":") for word in keys.split())
    labels = [Label(onset(at), number_of(key_named(key))) for at, key in changes]
    return labels, tuple(map(onset, closes.split()))


def _with_plain_chords(piece: Piece, keys: list[Label]) -> list[Label]:
    """A label for each frame. Its chord is unknown where analysts could differ."""
    frames = frames_of(piece.notes)
    lines = [sounding_at(piece, time) for time in frames.edges[:-1]]
    chords = [_plain_chord(line) for line in lines]
    on_beat = (frames.place % frames.per_beat == 0).tolist()
    key_at = (
        np.searchsorted([label.onset for label in keys], frames.edges[:-1] + SLACK).clip(min=1) - 1
    )
    labels: list[Label] = []
    for frame, (line, chord) in enumerate(zip(lines, chords, strict=True)):
        last = labels[-1][2:] if labels else (UNKNOWN, UNKNOWN)
        later = min(frame + 1, len(chords) - 1)
        quality = QUALITIES[chord[0] // 12] if chord[0] != UNKNOWN else None
        if frame and line == lines[frame - 1] and last[0] != UNKNOWN:
            chord = last
        elif on_beat[frame] and not quality:
            resolves = len(set(line) - set(lines[later])) == 1
            chord = chords[later] if resolves else chord
        elif on_beat[frame]:
            chord = (UNKNOWN, UNKNOWN) if quality in _HELD_OVER else chord
        elif not quality or quality == "major seventh":
            chord = last
        elif quality in _PASSING_BY_CHANCE and chord[0] != last[0]:
            chord = (UNKNOWN, UNKNOWN)
        labels.append(Label(float(frames.edges[frame]), keys[key_at[frame]].key, *chord))
    return labels


def _plain_chord(rising: list[int]) -> tuple[int, int]:
    """The chord and its bass, if three voices or more spell one."""
    chord = spelled_chord(rising) if len(rising) > 2 else None
    if chord and (chord.quality in _WITHOUT_FIFTH or set(chord.members) == set(rising)):
        return number_of_chord(chord), rising[0] % 12
    return UNKNOWN, UNKNOWN
