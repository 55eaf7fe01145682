"""Print the sheets from which keys and cadences are labelled, and check the keys.

python -m training.data.labelling DATA chords NAME...     songs and quartets, such as sq7434431.2
python -m training.data.labelling DATA beats PATTERN...   chorales and hymns, such as 'bach/*'
python -m training.data.labelling DATA cadences SET NAME...   NAME@9-40 for some measures
python -m training.data.labelling DATA check

On a chord sheet a measure reads `12 C G7/B +F# ;`: its place in the piece from 1, its chords, the
notes that lie outside both chord and signature, and `;` if all parts rest before the barline.
`(C,E)` stands for too few notes to make a chord, `%` for the measure before, and `[2b]` for a new
signature.

On a beat sheet it reads `3 C'e F/A'f(D7/F#) G'd -`: a word for each beat, with the chord, its bass
and, after `'`, the top note. Brackets hold what follows off the beat, if it is a new chord or has
an accidental. `-` is a beat on which nothing is struck and `r` a rest. Notes that make no chord are
listed from the bass up, as `G.C.D`.

On a cadence sheet it reads `7 Dm/F:fd C/G:c,G7:b C:c ;`: a word for each beat, with the chord if it
or its bass is new, and the letters of the tune (the top staff that plays in the measure). `-` is a
held note, `_` a rest in the tune, `;` a general rest and `^` a fermata. `(G)` is a bass with no
clear chord. A pickup starts with the number of its first beat, as `>3`, and `||` is a repeat sign
or a double bar.
"""

import argparse
from fnmatch import fnmatch
from itertools import groupby
from pathlib import Path

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints
from spellwright.networks.arrays import Float32s
from spellwright.networks.chain import steadiest
from spellwright.networks.harmony_network import PASSING, SECTION
from spellwright.theory import pitch
from spellwright.theory.chords import Quality, Stack
from training.data.analysed import sounding_at, spelled_chord
from training.data.cadences import pieces_named
from training.data.corpora import Corpora, Piece
from training.data.repertoire import as_chances, labelled_pieces, model_labels

_SUFFIXES: dict[Quality, str] = {
    "major": "",
    "minor": "m",
    "dominant seventh": "7",
    "diminished": "o",
    "diminished seventh": "o7",
    "half-diminished seventh": "ø7",
    "minor seventh": "m7",
    "German sixth": "aug6",
    "major seventh": "M7",
}
_PLACES = np.arange(pitch.FLATTEST, pitch.SHARPEST + 1)
_CHORDS = [Stack(root, q) for q in _SUFFIXES if q != "major seventh" for root in range(-10, 15)]
"""For chord sheets, where any passing note would make a major seventh."""
_MEMBERS = np.array([np.isin(_PLACES, chord.members) for chord in _CHORDS])
_IS_ROOT = np.array([chord.root == _PLACES for chord in _CHORDS])
_CHANGE_COST = 0.12


def chord_sheet(piece: Piece) -> str:
    measures, entries, previous = piece.notes.measures, [], None
    for index, signature in enumerate(piece.signatures):
        entry = [str(index + 1)]
        if not index or signature != piece.signatures[index - 1]:
            entry.append(f"[{abs(signature)}{'b' if signature < 0 else '#'}]")
        chords = _measure(piece, index)
        entries.append(" ".join([*entry, "%" if chords == previous else chords]))
        previous = chords
    metre = f"{np.median(measures.beats):.0f}/{np.median(measures.beat_type):.0f}"
    lines = ("|".join(entries[start : start + 16]) for start in range(0, len(entries), 16))
    return "\n".join([f"## {piece.name}, {len(entries)} measures of {metre}", *lines])


def _measure(piece: Piece, index: int) -> str:
    notes, measures = piece.notes, piece.notes.measures
    rows = np.flatnonzero((notes.measure == index) & (notes.duration > 0))
    if not len(rows):
        return "rest"
    parts = 3 if measures.beats[index] in (3, 9) else 2 if measures.beats[index] == 6 else 4
    edges = measures.onset[index] + measures.length[index] * np.linspace(0, 1, parts + 1)
    ends, spellings = notes.onset[rows] + notes.duration[rows], piece.spellings[rows]
    heard = _heard(piece, rows, edges)
    heard = heard[heard.any(axis=1)]
    path = _chords(heard, spellings)

    words = []
    for chord, beats in groupby(range(len(path)), path.__getitem__):
        present = heard[list(beats)].any(axis=0)
        rising = spellings[present][np.argsort(notes.midi[rows][present], kind="stable")]
        words.append(
            _with_foreign_notes(
                _CHORDS[chord], list(dict.fromkeys(rising)), piece.signatures[index]
            )
        )
    return " ".join(words + [";"] * bool(ends.max() < edges[-1] - 0.2 * measures.length[index]))


def _heard(piece: Piece, rows: Ints, edges: Floats) -> Floats:
    """How long each of these notes sounds between each edge and the next."""
    onsets = piece.notes.onset[rows]
    ends = onsets + piece.notes.duration[rows]
    heard: Floats = np.minimum(ends, edges[1:, None]) - np.maximum(onsets, edges[:-1, None])
    return heard.clip(min=0).round(6)


def _chords(heard: Floats, spellings: Ints) -> Ints:
    """For each stretch, its place in `_CHORDS`."""
    profiles = heard @ (spellings[:, None] == _PLACES) / heard.sum(axis=1, keepdims=True)
    gains = profiles @ (_MEMBERS + 0.1 * _IS_ROOT).T - 0.12 * ((profiles == 0) @ (1 * _MEMBERS.T))
    return steadiest(gains - 0.06 * _MEMBERS.sum(axis=1), np.full(len(gains), _CHANGE_COST))


def _with_foreign_notes(chord: Stack, rising: list[int], signature: int) -> str:
    if len(rising) < 3:
        return f"({','.join(map(pitch.ascii_name, rising))})"
    foreign = [s for s in rising[1:] if s not in chord.members and abs(s - signature - 2) > 3]
    added = " +" + ",".join(map(pitch.ascii_name, foreign)) if foreign else ""
    return _symbol(chord, rising[0]) + added


def _symbol(chord: Stack, bass: int) -> str:
    under = "" if bass == chord.root else "/" + pitch.ascii_name(bass)
    return pitch.ascii_name(chord.root) + _SUFFIXES[chord.quality] + under


def beat_sheet(piece: Piece) -> str:
    measures, entries, previous = piece.notes.measures, [], ""
    for index, signature in enumerate(piece.signatures):
        beats, beat_type = measures.beats[index], measures.beat_type[index]
        beat = 1.5 if beat_type == 8 and beats % 3 == 0 else 1.0
        signs = f"[{abs(signature)}{'b' if signature < 0 else '#'} {beats}/{beat_type}]"
        starts = measures.onset[index] + np.arange(0, measures.length[index] - SLACK, beat)
        ends = [*starts[1:], measures.onset[index] + measures.length[index]]
        words = [_beat(piece, a, b, signature) for a, b in zip(starts, ends, strict=True)]
        entries.append(" ".join([str(index + 1), *[signs] * (signs != previous), *words]))
        previous = signs
    return f"## {piece.name}\n{'|'.join(entries)}"


def _beat(piece: Piece, start: float, end: float, signature: int) -> str:
    notes = piece.notes
    struck = (notes.onset > start - SLACK) & (notes.onset < end - SLACK) & (notes.duration > 0)
    rising = sounding_at(piece, start)
    if not rising:
        word = "r"
    elif not struck.any():
        word = "-"
    else:
        name = _plain_symbol(rising) or ".".join(map(pitch.ascii_name, dict.fromkeys(rising)))
        word = f"{name}'{pitch.ascii_name(rising[-1]).lower()}"
    heard, later = set(rising), []
    for onset in np.unique(notes.onset[struck & (notes.onset > start + SLACK)]):
        rising = sounding_at(piece, onset)
        new = set(rising) - heard
        if new and (symbol := _plain_symbol(rising)) and (2 * (onset - start)) % 1 < SLACK:
            later.append(symbol)
        else:
            later += ["+" + pitch.ascii_name(s) for s in sorted(new) if abs(s - signature - 2) > 3]
        heard |= {s for s in new if abs(s - signature - 2) > 3}
    return word + (f"({','.join(later)})" if later else "")


def _plain_symbol(rising: list[int]) -> str | None:
    chord = spelled_chord(rising)
    return _symbol(chord, rising[0]) if chord and chord.quality in _SUFFIXES else None


def cadence_sheet(piece: Piece, first: int = 1, last: int | None = None) -> str:
    measures, entries, previous = piece.notes.measures, [], ""
    for index, signature in list(enumerate(piece.signatures))[first - 1 : last]:
        metre = f"{measures.beats[index]}/{measures.beat_type[index]}"
        signs = f"[{abs(signature)}{'b' if signature < 0 else '#'} {metre}]"
        bar = "|" * (index in measures.repeats or index in measures.double_bars)
        words = [f"{bar}{index + 1}", *[signs] * (signs != previous)]
        entries.append(" ".join(words + _tune_and_chords(piece, index)))
        previous = signs
    return f"## {piece.source} {piece.name}, {len(measures)} measures\n{'|'.join(entries)}"


def _tune_and_chords(piece: Piece, index: int) -> list[str]:
    notes, measures = piece.notes, piece.notes.measures
    rows = np.flatnonzero((notes.measure == index) & (notes.duration > 0))
    beat, upbeat = measures.beat_length[index], measures.upbeat[index]
    parts = 1 if measures.full_length[index] > 2 * beat else 3 if measures.compound[index] else 2
    count = int(np.ceil((upbeat + measures.length[index]) * parts / beat - SLACK))
    edges = measures.onset[index] - upbeat + beat / parts * np.arange(count + 1)
    heard = _heard(piece, rows, edges)
    sounding = np.flatnonzero(heard.any(axis=1))
    if not len(sounding):
        return [";"]
    chords = dict(zip(sounding, _chords(heard[sounding], piece.spellings[rows]), strict=True))
    tune = rows[notes.staff[rows] == notes.staff[rows].min()]
    skipped = int(upbeat / beat + SLACK)
    words, held, lowest = [f">{skipped + 1}"] * bool(skipped), "", 0
    for start in range(skipped * parts, count, parts):
        word = ""
        for part in range(start, min(start + parts, count)):
            if part not in chords:
                word += ";" * (not word.endswith(";"))
                continue
            present = rows[heard[part] > 0]
            bass, chord = present[notes.midi[present].argmin()], _CHORDS[chords[part]]
            # Within a beat, the upper notes of a broken chord are no new bass.
            if not (word and chords.get(part - 1) == chords[part] and notes.midi[bass] > lowest):
                name, lowest = _symbol(chord, piece.spellings[bass]), notes.midi[bass]
                lasting = [each for each in chords if chords[each] == chords[part]]
                if _is_guess(chord, piece.spellings[rows[heard[lasting].any(axis=0)]]):
                    name = f"({pitch.ascii_name(piece.spellings[bass])})"
                word += f"{',' * bool(word)}{name}:" * (name != held)
                held = name
            letters = _letters(piece, tune, edges[part], edges[part + 1])
            word += letters * (letters != "-" or not word or word.endswith(":"))
        ends = edges[start] - SLACK, edges[start] + beat - SLACK
        words.append(word + "^" * any(ends[0] < time < ends[1] for time in notes.fermatas))
    return words


def _is_guess(chord: Stack, spellings: Ints) -> bool:
    """Scales and unisons would otherwise be given chords that nobody hears."""
    return chord.root not in spellings or len(set(chord.members) - set(spellings.tolist())) > 1


def _letters(piece: Piece, tune: Ints, start: float, end: float) -> str:
    """Of a run, only the first two notes and the last."""
    notes = piece.notes
    onsets, ends = notes.onset[tune], notes.onset[tune] + notes.duration[tune]
    letters = ""
    for time in [start, *np.unique(onsets[(onsets > start + SLACK) & (onsets < end - SLACK)])]:
        rows = tune[(onsets < time + SLACK) & (ends > time + SLACK)]
        if not len(rows):
            letters += "_"
            continue
        top = rows[notes.midi[rows].argmax()]
        if notes.onset[notes.struck_row[top]] > time - SLACK:
            letters += pitch.ascii_name(piece.spellings[top])[0].lower()
        elif not letters:
            letters = "-"
    return letters if len(letters) <= 4 else f"{letters[:2]}~{letters[-1]}"


def _print_cadence_sheets(corpora: Corpora, source: str, *names: str) -> None:
    spans = {name: span for name, _, span in (each.partition("@") for each in names)}
    for piece in pieces_named(corpora, source, set(spans)):
        span = spans.pop(piece.name)
        print(cadence_sheet(piece, *map(int, span.split("-") if span else ())))
    if spans:
        raise SystemExit(f"Not in {source}: {', '.join(spans)}.")


def _print_counts(title: str, keys: list[Float32s]) -> None:
    labels = [each.argmax(axis=1) for each in keys if each.any()]
    measures = sum(map(len, labels))
    changes = sum(np.count_nonzero(np.diff(each)) for each in labels)
    print(f"{title}: {len(labels):,} pieces, {measures:,} measures", end=", ")
    print(f"{100 * changes / measures:.1f} changes in 100")


def check(pieces: list[Piece]) -> None:
    """Counts the model-labelled keys, and compares them with the analysts' where both exist."""
    for title, level in (("passing", PASSING), ("section", SECTION)):
        _print_counts(title, [piece.keys[:, level] for piece in pieces if not piece.analysed])
    labels = model_labels(PASSING)
    both = [piece for piece in pieces if piece.analysed and piece.name in labels]
    analysed = np.concatenate([piece.keys[:, PASSING] for piece in both])
    made = np.concatenate([as_chances(labels[piece.name], len(piece.keys)) for piece in both])
    share = (analysed * made).sum() / analysed.sum()
    print(f"as analysed: {share:.1%} of {analysed.sum():,.0f} measures in {len(both)} songs")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("task", choices=("chords", "beats", "cadences", "check"))
    parser.add_argument("names", nargs="*", help="of pieces; in a PATTERN, * stands for anything")
    options = parser.parse_args()
    corpora, by_beat = Corpora(options.data), options.task == "beats"
    if options.task == "cadences":
        if len(options.names) < 2:
            parser.error("cadences takes a set and the names of its pieces")
        _print_cadence_sheets(corpora, *options.names)
        return
    pieces = corpora.tables("chorales-hymns") if by_beat else labelled_pieces(corpora)
    if options.task == "check":
        check(pieces)
    for piece in pieces:
        if any(fnmatch(piece.name, name) for name in options.names):
            print(beat_sheet(piece) if by_beat else chord_sheet(piece))


if __name__ == "__main__":
    main()
