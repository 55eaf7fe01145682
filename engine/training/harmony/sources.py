"""All the music from which the chord network learns, with what is known of its harmony."""

import pickle
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

import spellwright
from spellwright.base.files import write_atomically
from spellwright.model.notes import NoteTable
from spellwright.networks.key_network import PASSING
from training.data import corpora
from training.data.tables import table_pieces
from training.data.works import Work, excerpt, is_held_out_song, movement_starts, read_works
from training.harmony import four_parts
from training.harmony.analysed import UNKNOWN, Analysed, Label, chord_number, is_held_out
from training.harmony.romantext import read_labels
from training.harmony.tavern import tavern_labels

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


def read_analysed(data: Path) -> list[Analysed]:
    """The human analyses are kept in DATA/.cache, since reading them takes a minute."""
    cache = data / ".cache" / "human-analyses.pickle"
    if not cache.exists():
        read = [*_with_scores(data), *_haydn(data), *_preludes(data), *_variations(data)]
        cache.parent.mkdir(exist_ok=True)
        write_atomically(cache, pickle.dumps(read))
    human: list[Analysed] = pickle.loads(cache.read_bytes())
    # Half of these are as many as training has time for.
    by_measure = list(_measure_labelled(data, human))[::2]
    return [*human, *_phrase_labelled(data), *_lead_sheets(data), *by_measure]


def analysed_score(path: Path, name: str, source: str) -> Analysed:
    """From a folder in When in Rome's layout."""
    score = spellwright.load(path)
    text = next(path.parent.glob("analysis.*")).read_text(encoding="utf-8")
    labels = read_labels(text, score.notes.measures, score.measure_numbers)
    # The key networks have their own validation songs, and no network may learn from them.
    held_out = is_held_out_song(score.notes) if source == "songs" else is_held_out(name)
    return Analysed(name, source, held_out, score.notes, np.array(score.signatures), labels)


def _with_scores(data: Path) -> Iterator[Analysed]:
    for path in corpora.paths(data, "when-in-rome"):
        yield analysed_score(path, "/".join(path.parts[-4:-1]), "songs")
    for path in sorted((data / "when-in-rome-more" / "Corpus").glob("**/score.mxl")):
        source = "textbook" if "Textbooks" in path.parts else "classical"
        yield analysed_score(path, "/".join(path.parts[-4:-1]), source)


def _haydn(data: Path) -> Iterator[Analysed]:
    analyses = data / "when-in-rome-more" / "analyses-only" / "Quartets" / "Haydn,_Franz_Joseph"
    for path in corpora.paths(data, "quartets"):
        if not (found := re.search(r"Op\.20_No\.(\d)", path.parent.name)):
            continue
        score = spellwright.load(path)
        numbers, signatures = score.measure_numbers, np.array(score.signatures)
        whole = Work("", "", False, score.notes, score.notes.midi, signatures, signatures)
        spans = pairwise([*movement_starts(numbers), len(numbers)])
        movements = [(excerpt(whole, *span), numbers[slice(*span)]) for span in spans]
        for analysis in sorted(analyses.glob(f"Op20_No{found[1]}/*/analysis.txt")):
            name, text = "/".join(analysis.parts[-3:-1]), analysis.read_text(encoding="utf-8")
            readings = (
                Analysed(
                    name,
                    "classical",
                    is_held_out(name),
                    work.notes,
                    work.signatures,
                    read_labels(text, work.notes.measures, own),
                )
                for work, own in movements
            )
            yield max(readings, key=lambda reading: reading.chord_tones().mean())


def _preludes(data: Path) -> Iterator[Analysed]:
    pieces = {piece.name: piece for piece in table_pieces(data, "mutopia-keyboard")}
    folder = next((data / "when-in-rome-more").glob("analyses-only/**/The_Well-Tempered_Clavier_I"))
    for number, name in _PRELUDES.items():
        piece = pieces[f"BachJS/{name}"]
        text = (folder / number / "analysis.txt").read_text(encoding="utf-8")
        numbers = [str(index + 1) for index in range(len(piece.signatures))]
        labels = read_labels(text, piece.notes.measures, numbers)
        yield Analysed(name, "classical", False, piece.notes, np.array(piece.signatures), labels)


def _variations(data: Path) -> Iterator[Analysed]:
    for piece in table_pieces(data, "tavern-variations"):
        labels, signatures = tavern_labels(data, piece), np.array(piece.signatures)
        held_out = is_held_out(piece.name)
        yield Analysed(piece.name, "variations", held_out, piece.notes, signatures, labels)


def _phrase_labelled(data: Path) -> Iterator[Analysed]:
    lines = four_parts.labelled_lines()
    for name in sorted({name.partition(":")[0] for name in lines}):
        for piece in table_pieces(data, name):
            if line := lines.get(f"{name}:{piece.name}"):
                yield four_parts.analysed(piece, line, in_four_parts=name == "chorales-hymns")


def _measure_labelled(data: Path, human: list[Analysed]) -> Iterator[Analysed]:
    """Songs and quartets with model-labelled passing keys, but none that people analysed."""
    taken = {_opening(work.notes) for work in human}
    for work in read_works(data):
        keys = work.keys[:, PASSING]
        if keys.any() and not work.held_out and _opening(work.notes) not in taken:
            known = np.where(keys.any(axis=1), keys.argmax(axis=1), UNKNOWN).tolist()
            labels = list(map(Label, work.notes.measures.onset.tolist(), known))
            yield Analysed(work.name, "passing keys", False, work.notes, work.signatures, labels)


def _opening(notes: NoteTable) -> tuple[int, ...]:
    return tuple(np.diff(notes.midi[notes.struck & ~notes.grace][:12]).tolist())


def _lead_sheets(data: Path) -> Iterator[Analysed]:
    """Their symbols are their chords. No one has labelled their keys."""
    for path in sorted((data / "openewld" / "musicxml").glob("*.musicxml")):
        score = spellwright.load(path)
        labels = [
            Label(symbol.onset, UNKNOWN, chord, symbol.root % 12)
            if (chord := chord_number(symbol.root, set(symbol.members[:4]))) != UNKNOWN
            else Label(symbol.onset, UNKNOWN)
            for symbol in score.notes.symbols
            if symbol.members
        ]
        signatures = np.array(score.signatures)
        yield Analysed(path.stem, "tunes", is_held_out(path.stem), score.notes, signatures, labels)
