"""Dictation. Each note earns for its pitch and for its rhythm, and each slip costs once."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from spellwright.base.sentences import Sentence, paragraph, say, say_count
from spellwright.marking.homework.answers.paper import WORTH, Paper, losing
from spellwright.marking.homework.answers.passages import Passage, passages_in
from spellwright.marking.model_answer import Findings, in_order, wording
from spellwright.marking.model_answer.differences import Differences, Gap, metre_of, readings
from spellwright.marking.model_answer.music import Note, music_of
from spellwright.marking.places import moment_name
from spellwright.model.findings import Finding, Item, ItemKind, Proofreading
from spellwright.theory import pitch
from spellwright.theory.keys import alters

_PITCH, _RHYTHM = Item("pitch"), Item("rhythm")
_KINDS: tuple[ItemKind, ...] = ("pitch", "rhythm")
_LONG_GAP = 4
"""So many missing notes in a row are one finding."""


def mark_dictation(paper: Paper) -> Proofreading:
    score, reference = paper.score, paper.reference
    best = min((_Dictation(paper, each) for each in readings(score, reference)), key=len)
    notes, given = reference.notes, paper.given_in_model
    asked = [row for row in np.flatnonzero(notes.struck).tolist() if row not in given]
    warnings = [] if best.explained else list(wording.of_likeness(best.found))
    if score.spellings is None:
        warnings.append(say(
            "played-dictation", "A MIDI file has no spelling or signature, and its rhythm is "
            "Spellwright’s transcription.",
        ))  # fmt: skip
    checked = say(
        "checked-dictation", "Pitch and rhythm were compared with the model answer, each by "
        "itself, and so were the signatures and the barlines.",
    )  # fmt: skip
    return Proofreading(
        mistakes=in_order(best.findings()),
        warnings=tuple(warnings),
        checked=(checked,),
        items=tuple((item, WORTH) for row in asked for item in best.items(row)),
    )


class _Dictation:
    """One way to read the student's notes against the model answer's."""

    def __init__(self, paper: Paper, found: Differences) -> None:
        self.paper, self.found = paper, found
        self.said = said = Findings(
            paper.score, paper.reference, paper.spellings, found, paper.naming
        )
        self.pairs = sorted(found.pairs.items())
        pitches = {note: (said.written(note), said.right(other)) for note, other in self.pairs}
        self.passages = passages_in(found.pairs, pitches)
        self.rises = {note: each.rise for each in self.passages for note in each.notes}
        self.wrong = [n for n, (a, b) in pitches.items() if a != b and n not in self.rises]
        self.explained = 2 * len(self.rises) > len(self.pairs)

    def __len__(self) -> int:
        """Its slips. The reading with the fewest is the likeliest."""
        found = self.found
        return len([*self.passages, *self.wrong, *found.slips, *found.extra, *found.gaps])

    def items(self, row: int) -> list[Item]:
        """Of a note of the model answer. The whole pays for one that was given."""
        if row in self.paper.given_in_model:
            return [_PITCH, _RHYTHM]
        return [Item(kind, float(self.paper.reference.notes.onset[row]), row) for kind in _KINDS]

    def findings(self) -> Iterator[Finding]:
        charged, said = self.paper.charged, self.said
        yield from self._signatures()
        yield from self._metre()
        yield from map(self._passage, self.passages)
        for note, other in self.pairs:
            octaves, steps = divmod(self.rises.get(note, 0), 7)
            if not steps and not self._follows_signature(note, other):
                for each in said.of_pair(note, other, octaves):
                    yield charged(
                        each, "enharmonic" if each.kind == "spelling" else "wrong-note", _PITCH
                    )
        for slip in self.found.slips:
            name = "barlines" if slip.of == "barline" else "wrong-rhythm"
            yield charged(said.of_slip(slip), name, _RHYTHM)
        for note in self.found.extra:
            yield charged(said.of_extra(note), "extra", _PITCH, _RHYTHM)
        yield from self._missing()

    def _passage(self, passage: Passage) -> Finding:
        first, last = passage.notes[0], passage.notes[-1]
        other, count = self.found.pairs[first], len(passage.notes)
        finding = self.said.at(first, other, "pitch", self._of_passage(passage.rise, count, last))
        if count == 1:
            (finding,) = self.said.of_pair(first, other)
        slip = "shifted" if passage.rise % 7 else "octave"
        return self.paper.charged(finding, slip, _PITCH, most=count * WORTH)

    def _of_passage(self, rise: int, count: int, last: Note) -> Sentence:
        score, distance = self.paper.score, wording.distance_name(rise)
        end = moment_name(score, float(score.notes.onset[last.row]))
        if rise > 0:
            where = say_count(
                "passage-high", "From here to {end}, {count} note is {distance} too high.",
                "From here to {end}, {count} notes are {distance} too high.", count,
                end=end, distance=distance,
            )  # fmt: skip
        else:
            where = say_count(
                "passage-low", "From here to {end}, {count} note is {distance} too low.",
                "From here to {end}, {count} notes are {distance} too low.", count,
                end=end, distance=distance,
            )  # fmt: skip
        return paragraph([where, say("once", "That counts as one slip.")])

    def _signatures_at(self, note: Note, other: Note) -> tuple[int, int]:
        """The student's and the right one. MIDI has none, and so none that is wrong."""
        score, reference = self.paper.score, self.paper.reference
        right = (reference.signatures or ())[reference.notes.measure[other.row]]
        return score.signatures[score.notes.measure[note.row]] if score.signatures else right, right

    def _follows_signature(self, note: Note, other: Note) -> bool:
        """Whether it stands in the right place, and only a wrong signature alters it wrongly."""
        both = self.said.written(note), self.said.right(other)
        steps = {pitch.staff_step(*each) for each in both}
        return max(steps) - min(steps) == abs(self.rises.get(note, 0)) and all(
            alters(signature)[pitch.letter(each.spelling)] == pitch.accidental(each.spelling)
            for each, signature in zip(both, self._signatures_at(note, other), strict=True)
        )

    def _signatures(self) -> Iterator[Finding]:
        """A signature that is transposed with the notes is part of their slip."""
        seen = set()
        for note, other in self.pairs:
            own, right = both = self._signatures_at(note, other)
            fifths = self.said.written(note).spelling - self.said.right(other).spelling
            if own not in (right, right + fifths * (note in self.rises)) and both not in seen:
                finding = self.said.at(note, None, "signature", wording.of_signature(own, right))
                yield self.paper.charged(finding, "signature", _PITCH)
            seen.add(both)

    def _metre(self) -> Iterator[Finding]:
        own, right = metre_of(self.paper.score), metre_of(self.paper.reference)
        if own != right:
            reason = say("metre", "The metre is {right}, not {own}.", own=own, right=right)
            first = music_of(self.paper.score).notes[0]
            finding = self.said.at(
                first, None, "rhythm", reason, written_rhythm=own, right_rhythm=right
            )
            yield self.paper.charged(finding, "metre", _RHYTHM)

    def _missing(self) -> Iterator[Finding]:
        gaps = {gap.note.row: gap for gap in self.found.gaps}
        for voice in music_of(self.paper.reference).voices.values():
            for missing, notes in groupby(voice, lambda note: note.row in gaps):
                run = [gaps[note.row] for note in notes] if missing else []
                if len(run) >= _LONG_GAP and run[0].has_room:
                    yield self._long_gap(run)
                else:
                    yield from (
                        losing(self.said.of_gap(gap), *self.items(gap.note.row)) for gap in run
                    )

    def _long_gap(self, run: list[Gap]) -> Finding:
        reference = self.paper.reference
        reason = say_count(
            "notes-missing", "From here to {end}, {count} note is missing.",
            "From here to {end}, {count} notes are missing.", len(run),
            end=moment_name(reference, float(reference.notes.onset[run[-1].note.row])),
        )  # fmt: skip
        items = (item for gap in run for item in self.items(gap.note.row))
        return losing(replace(self.said.of_gap(run[0]), reason=reason), *items)
