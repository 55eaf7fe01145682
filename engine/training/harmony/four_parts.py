"""Hymns and chorales: model-labelled keys, and the chords that their spelling makes plain."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from spellwright.model.notes import SLACK, Measures
from spellwright.music.metre import frames_of
from spellwright.theory.chords import MEMBERS, QUALITIES
from spellwright.theory.keys import number_of
from training.data.piece import Piece
from training.data.romantext import key_from
from training.harmony.analysed import UNKNOWN, Analysed, Label, is_held_out

KEYS_FILE = Path(__file__).parents[1] / "data" / "model-labelled-phrase-keys.txt"
_SHAPES = {frozenset(MEMBERS[quality]): index for index, quality in enumerate(QUALITIES)}
_SHAPES |= {
    frozenset(MEMBERS[quality]) - {1}: QUALITIES.index(quality)
    for quality in ("major", "minor", "dominant seventh")
}
_PASSING_BY_CHANCE = ("minor", "augmented", "major seventh", "minor seventh")
"""Off the beat, passing notes often add up to these."""
_HELD_OVER = ("augmented", "major seventh")
"""On the beat, suspensions often add up to these."""


def labelled_lines() -> dict[str, str]:
    """By `set:name`."""
    lines = KEYS_FILE.read_text(encoding="utf-8").splitlines()
    return {line.split()[0]: line.split(maxsplit=1)[1] for line in lines if line[:1] not in "#"}


def analysed(piece: Piece, line: str, in_four_parts: bool) -> Analysed:
    """The tables hold no fermatas, so the labelled ends of phrases stand in for them."""
    labels, closes = _read_line(line, piece.notes.measures)
    source = "hymns" if piece.name.startswith("hymns/") else "chorales"
    return Analysed(
        piece.name,
        source if in_four_parts else "keyboard",
        is_held_out(piece.name),
        replace(piece.notes, fermatas=closes),
        np.array(piece.signatures),
        _with_plain_chords(piece, labels) if in_four_parts else labels,
    )


def _read_line(line: str, measures: Measures) -> tuple[list[Label], tuple[float, ...]]:
    """The changes of key, and the onsets of the chords that end phrases."""

    def onset(place: str) -> float:
        measure, _, quarters = place.partition("+")
        return float(measures.onset[int(measure) - 1]) + float(quarters or 0)

    keys, _, closes = line.partition("|")
    changes = (word.split(":") for word in keys.split())
    labels = [Label(onset(at), number_of(key_from(key[0], key[1:]))) for at, key in changes]
    return labels, tuple(map(onset, closes.split()))


def _with_plain_chords(piece: Piece, keys: list[Label]) -> list[Label]:
    """A label for each frame. Its chord is unknown where analysts could differ."""
    notes, frames = piece.notes, frames_of(piece.notes)
    starts = frames.edges[:-1, None] + SLACK
    sounding = (notes.onset < starts) & (notes.onset + notes.duration > starts)
    lines = [piece.spellings[rows][np.argsort(notes.midi[rows])].tolist() for rows in sounding]
    chords = [_spelled_chord(line) for line in lines]
    on_beat = (frames.place % frames.per_beat == 0).tolist()
    key_at = np.searchsorted([label.onset for label in keys], starts[:, 0]).clip(min=1) - 1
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


def _spelled_chord(rising: list[int]) -> tuple[int, int]:
    """The chord and its bass, if three voices or more spell one."""
    for root in set(rising) if len(rising) > 2 else ():
        quality = _SHAPES.get(frozenset(member - root for member in rising))
        if quality is not None:
            return 12 * quality + root % 12, rising[0] % 12
    return UNKNOWN, UNKNOWN
