"""Drills that need no score: a measure for each question, on the notes of some keys.

No key is named but those that are asked for, and every accidental is written.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations
from pathlib import Path
from random import Random
from typing import Literal, NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, joined, listed, paragraph, say
from spellwright.marking.worksheets.questions import in_turns
from spellwright.marking.worksheets.staves import score_of_draft, tone_of
from spellwright.marking.worksheets.tasks import Pair, Question, WorksheetTask, too_few
from spellwright.model.findings import Pitch
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import Draft, DraftStaff, Event, Sign, Verse
from spellwright.theory import pitch
from spellwright.theory.chords import QUALITIES, chords_in
from spellwright.theory.keys import KEYS, Key, alters
from spellwright.theory.names import (
    Naming,
    interval_name,
    key_name,
    note_name,
    quality_name,
    short_key_name,
    signature_name,
)
from spellwright.theory.scales import LEADING_NOTE, letters_up

Clef = Literal["treble", "bass", "alto", "tenor"]
USUAL_CLEFS: tuple[Clef, ...] = ("treble", "bass")
USUAL_KEYS = tuple(key for key in KEYS if abs(key.signature) <= 4)
_CLEFS = {
    "treble": ("G", 2, pitch.natural_step("B", 4)),
    "bass": ("F", 4, pitch.natural_step("D", 3)),
    "alto": ("C", 3, pitch.natural_step("C", 4)),
    "tenor": ("C", 4, pitch.natural_step("A", 3)),
}
"""Each one's sign, its line, and the note in the middle of the staff."""
_ROOM_AHEAD = {"triads": 1, "sevenths": 1, "signatures": 3}
"""In hidden quarter rests, for the accidentals that a student writes."""
_MAJOR = (0, 2, 4, -1, 1, 3, 5, 0)
_NATURAL, _HARMONIC, _MELODIC = ((0, 2, -3, -1, 1, *top, 0) for top in ((-4, -2), (-4, 5), (3, 5)))


class _Drill(NamedTuple):
    """One question. Its notes are spellings, the given one first."""

    kind: object
    """Each has its turn."""
    prompt: tuple[str, ...]
    """In lines."""
    notes: tuple[int, ...]
    reason: Sentence
    direction: int = 1
    signature: int = 0


def clef_names() -> dict[Clef, Sentence]:
    return {
        "treble": say("clef", "Treble"), "bass": say("clef", "Bass"),
        "alto": say("clef", "Alto"), "tenor": say("clef", "Tenor"),
    }  # fmt: skip


def key_letters(key: Key) -> str:
    name = pitch.ascii_name(key.tonic)
    return name.lower() if key.mode == "minor" else name


def keys_named(text: str, naming: Naming = "english") -> tuple[Key, ...]:
    """English letters are always read, but under German names B is B♭.

    >>> [str(each) for each in keys_named("B, fis h", "german")]
    ['Bb major', 'F# minor', 'B minor']
    >>> [str(each) for each in keys_named("Bb, f♯ b")]
    ['Bb major', 'F# minor', 'B minor']
    """
    typed = str.maketrans("♯♭é", "#be")
    known = {key_letters(key): key for key in KEYS}
    known |= {short_key_name(key, naming).translate(typed): key for key in KEYS}
    names = re.findall(r"[^\s,]+", text.translate(typed))
    for name in (each for each in names if each not in known):
        raise SpellwrightError(
            say(
                "no-such-key",
                "“{name}” is not a key with a signature. Write keys like C, Bb or f#, with a "
                "small letter for minor.",
                name=name,
            )
        )
    return tuple(known[name] for name in names)


def drill(
    task: WorksheetTask,
    keys: Sequence[Key],
    clefs: Sequence[Clef],
    count: int,
    rng: Random,
    naming: Naming,
) -> Pair:
    """The clefs share the questions in runs, since each change takes room."""
    supply = {
        (each.signature or each.notes, each.direction): each
        for key in rng.sample(list(keys), len(keys))
        for each in _MAKERS[task](key, naming)
    }
    drills = rng.sample(list(supply.values()), len(supply))
    drills = in_turns(drills, [each.kind for each in drills])[:count]
    if not drills:
        raise SpellwrightError(too_few(task, 0))
    rng.shuffle(drills)
    under = [clefs[at * len(clefs) // len(drills)] for at in range(len(drills))]
    sheet, model = (
        score_of_draft(_draft(task, drills, under, answers), Path(f"{task}.musicxml"))
        for answers in (False, True)
    )
    questions = [
        Question(
            row,
            signature_name(each.signature)
            if each.signature
            else joined(" ", (note_name(note, naming) for note in each.notes)),
            each.reason,
            given=joined(" ", each.prompt),
        )
        for row, each in enumerate(drills)
    ]
    return Pair(sheet, model, questions)


def _draft(
    task: WorksheetTask, drills: Sequence[_Drill], clefs: Sequence[Clef], answers: bool
) -> Draft:
    staff, room, filled = DraftStaff(), _ROOM_AHEAD.get(task, 0), 8 if task == "scales" else 4
    beats = room + filled
    draft, metre = Draft(staves=[staff]), signs.time(str(beats), "4")
    assert metre is not None
    metre.set("print-object", "no")
    staff.signs.append(Sign(0, metre))
    for at, (each, clef) in enumerate(zip(drills, clefs, strict=True)):
        sign, line, middle = _CLEFS[clef]
        start, tones = at * beats, list(map(tone_of, _placed(each, middle)))
        staff.signs.append(Sign(start, signs.clef(sign, line)))
        staff.signs.append(Sign(start, signs.key(alters(each.signature * answers))))
        groups = [tones] if task in ("triads", "sevenths") else [[tone] for tone in tones]
        length = filled // len(groups)
        events = [Event(start + room + n * length, length, each) for n, each in enumerate(groups)]
        if not answers:
            events[0].tones = tones[:1]
            events[1:] = [Event(event.onset, length, hidden=True) for event in events[1:]]
        prompt = (f"{at + 1}. {each.prompt[0]}", *each.prompt[1:])
        events[0].verses = [Verse(number, text) for number, text in enumerate(prompt, 1)]
        staff.voices[1] += [Event(start + beat, 1, hidden=True) for beat in range(room)] + events
        draft.barlines[start + beats].style = "light-light"
    draft.barlines[beats * len(drills)].style = "light-heavy"
    return draft


def _placed(drill: _Drill, middle: int) -> list[Pitch]:
    """Each note is the nearest to the one before, and all lie round the middle of the staff."""
    steps = [0]
    for before, note in zip(drill.notes, drill.notes[1:], strict=False):
        way = drill.direction
        steps.append(steps[-1] + way * (letters_up(way * (note - before)) or 7))
    letter = pitch.natural_step(pitch.letter(drill.notes[0]), 0)
    first = letter + 7 * round((middle - steps[-1] / 2 - letter) / 7)
    return [
        Pitch(note, pitch.midi_number(note, (first + step) // 7))
        for note, step in zip(drill.notes, steps, strict=True)
    ]


def _notes_of(key: Key) -> list[int]:
    """In minor, with both seventh degrees."""
    own = list(range(key.signature - 1, key.signature + 6))
    return own + [key.tonic + LEADING_NOTE] * (key.mode == "minor")


def _above(low: int, notes: Sequence[int], naming: Naming) -> Sentence:
    return paragraph(
        say(
            "interval-above",
            "{high} is {interval} above {low}.",
            high=note_name(high, naming),
            interval=interval_name(high - low),
            low=note_name(low, naming),
        )
        for high in notes
    )


def _intervals(key: Key, naming: Naming) -> Iterator[_Drill]:
    for low, high in permutations(_notes_of(key), 2):
        if letters_up(high - low):
            name, reason = interval_name(high - low), _above(low, [high], naming)
            yield _Drill(high - low, (name, say("direction", "above")), (low, high), reason)
            yield _Drill(high - low, (name, say("direction", "below")), (high, low), reason, -1)


def _chords(size: int, key: Key, naming: Naming) -> Iterator[_Drill]:
    for chord in chords_in(_notes_of(key), [each for each in QUALITIES if "sixth" not in each]):
        if len(notes := tuple(chord.members)) == size:
            reason = _above(chord.root, notes[1:], naming)
            yield _Drill(chord.quality, (quality_name(chord.quality),), notes, reason)


def _scales(key: Key, naming: Naming) -> Iterator[_Drill]:
    tonic = key_name(key, naming).facts["tonic"]
    forms = {_MAJOR: key_name(key, naming)}
    if key.mode == "minor":
        forms = {
            _NATURAL: say("scale", "{tonic} natural minor", tonic=tonic),
            _HARMONIC: say("scale", "{tonic} harmonic minor", tonic=tonic),
            _MELODIC: say("scale", "{tonic} melodic minor", tonic=tonic),
        }
    for form, name in forms.items():
        notes = tuple(key.tonic + each for each in form)
        yield _Drill(form, (name,), notes, _above(key.tonic, [notes[2], *notes[5:7]], naming))


def _signatures(key: Key, naming: Naming) -> Iterator[_Drill]:
    """An empty signature would be right on the untouched sheet."""
    if count := key.signature:
        order = range(6, 6 + count) if count > 0 else range(-2, count - 2, -1)
        name, notes = key_name(key, naming), listed([note_name(each, naming) for each in order])
        reason = say("signature-notes", "{key} has {notes}.", key=name, notes=notes)
        yield _Drill(key.mode, (name,), (key.tonic,), reason, signature=count)


_MAKERS: dict[WorksheetTask, Callable[[Key, Naming], Iterator[_Drill]]] = {
    "intervals": _intervals,
    "scales": _scales,
    "triads": partial(_chords, 3),
    "sevenths": partial(_chords, 4),
    "signatures": _signatures,
}
