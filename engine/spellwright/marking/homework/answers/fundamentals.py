"""Drills: intervals, scales, chords and signatures. Each question is worth one point.

Spelling is what they test, so an enharmonic answer is wrong. Note values are not judged.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, listed, paragraph, say
from spellwright.marking.comparison import spellings_of_reference
from spellwright.marking.homework.answers.labels import judged, labels_added, matched
from spellwright.marking.homework.answers.paper import WORTH, Paper, losing
from spellwright.marking.homework.answers.terms import same_name
from spellwright.marking.homework.given import onset_in
from spellwright.marking.model_answer.wording import of_signature
from spellwright.model.findings import Finding, FindingKind, Item, Pitch, Proofreading
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.theory.names import interval_name, note_name, signature_name
from spellwright.theory.pitch import staff_step

_OCTAVE = 7
"""In lines and spaces."""
_TRIAD = 3

Place = tuple[int, float]
"""A measure, and the quarters from its barline."""


class _Note(NamedTuple):
    row: int
    place: Place
    pitch: Pitch

    @property
    def step(self) -> int:
        return staff_step(*self.pitch)


_Pair = tuple[_Note | None, _Note | None]
"""The student's note and the model answer's."""


def mark_fundamentals(paper: Paper) -> Proofreading:
    questions = _questions(paper)
    asked = [each for each in questions if each.right or each.signature is not None]
    mistakes = [finding for each in questions for finding in each.findings()]
    # The model answer may also name what was to be written. That is no further question.
    written = {m for each in asked for m in (each.start[0], *(n.place[0] for n in each.right))}
    labels = [e for e in labels_added(paper, paper.reference) if e.measure not in written]
    own = labels_added(paper, paper.score)
    answers, _ = matched(labels, own, same_name, lambda a, b: a.measure == b.measure)
    items = [each.item for each in asked]
    for label, answer in zip(labels, answers, strict=True):
        items.append(Item("answer", label.onset, len(items) + 1))
        mistakes += judged(paper, label, answer, items[-1], same_name)
    checked = say(
        "checked-fundamentals", "Each answer was compared with the model answer’s, with its "
        "spelling. Note values were not checked.",
    )  # fmt: skip
    return Proofreading(
        mistakes=tuple(mistakes), checked=(checked,), items=tuple((item, WORTH) for item in items)
    )


@dataclass
class _Question:
    """`given` and `right` are the model answer's notes, and `kept` and `own` the student's."""

    paper: Paper
    start: Place
    given: list[_Note] = field(default_factory=list)
    right: list[_Note] = field(default_factory=list)
    kept: list[_Note] = field(default_factory=list)
    own: list[_Note] = field(default_factory=list)
    changed: list[Finding] = field(default_factory=list)

    @property
    def item(self) -> Item:
        measure, offset = self.start
        return Item("answer", float(self.paper.reference.notes.measures.onset[measure]) + offset)

    @property
    def signature(self) -> int | None:
        """The one that is asked for."""
        right = _signature(self.paper.reference, self.start[0])
        given = _signature(self.paper.assignment.given, self.start[0])
        return None if self.start[1] or right == given else right

    def findings(self) -> Iterator[Finding]:
        is_asked = self.right or self.signature is not None
        if self.changed:
            yield from (losing(f, self.item if is_asked else Item("answer")) for f in self.changed)
            return
        if self.signature is not None:
            yield from self._of_signature(self.signature)
        if self.right and not self.own:
            yield losing(self._finding(None, self.right[0], self._all_told()), self.item)
        elif self.right:
            notes = (*self.given, *self.right)
            is_chord = len({each.place for each in notes}) == 1 and len(notes) >= _TRIAD
            for slip, finding in self._of_chord() if is_chord else self._of_line():
                yield self.paper.charged(finding, slip, self.item)

    def _of_signature(self, right: int) -> Iterator[Finding]:
        paper, measure = self.paper, self.start[0]
        if (own := _signature(paper.score, measure)) == right:
            return
        note = next(iter(self.kept + self.own), None)
        if own is None or own == _signature(paper.assignment.given, measure):
            reason = say(
                "no-signature", "The signature is missing. It has {right}.",
                right=signature_name(right),
            )  # fmt: skip
            yield losing(self._finding(note, None, reason, "signature"), self.item)
        else:
            finding = self._finding(note, None, of_signature(own, right), "signature")
            yield paper.charged(finding, "wrong-answer", self.item)

    def _of_chord(self) -> Iterator[tuple[str, Finding]]:
        """Any spacing and doubling is right, over the right bass."""
        members = {each.pitch.spelling for each in self.given + self.right}
        there = {each.pitch.spelling for each in self.kept + self.own}
        wrong = [each for each in self.own if each.pitch.spelling not in members]
        lacking = {n.pitch.spelling: n for n in self.right if n.pitch.spelling not in there}
        pairs: list[_Pair] = []
        for right in lacking.values():
            own = min(wrong, key=lambda each: _unlikeness(each, right), default=None)
            wrong = [each for each in wrong if each != own]
            pairs.append((own, right))
        pairs += ((each, None) for each in wrong)
        yield from (("wrong-answer", self._wrong(*pair)) for pair in pairs)
        lowest, bass = (
            min(notes, key=lambda each: each.step)
            for notes in (self.kept + self.own, self.given + self.right)
        )
        if not pairs and lowest.pitch.spelling != bass.pitch.spelling:
            reason = say(
                "other-bass", "These are the right notes, but {bass} must be the lowest.",
                bass=self._name(bass),
            )  # fmt: skip
            yield "wrong-answer", self._finding(lowest, None, reason)

    def _of_line(self) -> Iterator[tuple[str, Finding]]:
        """An interval, stacked or not, or a scale. It may be wider by an octave, but not turned."""
        for own, right in _in_turn(self.own, self.right):
            if not own or not right or own.pitch.spelling != right.pitch.spelling:
                yield "wrong-answer", self._wrong(own, right)
            elif own.pitch != right.pitch:
                base = self.given[0].step if self.given else None
                turned = base is not None and (
                    np.sign(own.step - base) != np.sign(right.step - base)
                    or abs(right.step - base) > _OCTAVE
                )
                octave = say("other-octave", "This one is in another octave.")
                finding = self._finding(own, right, paragraph([self._told(right), octave]))
                yield "wrong-answer" if turned else "other-octave", finding

    def _wrong(self, own: _Note | None, right: _Note | None) -> Finding:
        if own and right:
            return self._finding(own, right, paragraph([self._told(right), self._made(own, right)]))
        if own:
            reason = say("not-of-answer", "{note} is no part of the answer.", note=self._name(own))
            return self._finding(own, None, reason, "extra")
        assert right
        return self._finding(None, right, self._told(right))

    def _all_told(self) -> Sentence:
        if len(self.right) <= _TRIAD and self.given:
            return paragraph(map(self._told, self.right))
        names = listed([self._name(each) for each in self.right])
        return say("answer-is", "The answer is {notes}.", notes=names)

    def _told(self, right: _Note) -> Sentence:
        if not self.given:
            return say("right-note", "The note is {note}.", note=self._name(right))
        base = self.given[0]
        facts = {"base": self._name(base), "note": self._name(right)}
        interval = _interval(base, right, title=True)
        if right.step < base.step:
            return say("below", "{interval} below {base} is {note}.", interval=interval, **facts)
        return say("above", "{interval} above {base} is {note}.", interval=interval, **facts)

    def _made(self, own: _Note, right: _Note) -> Sentence | None:
        """The interval that the student has written."""
        if not self.given:
            return None
        facts = {"note": self._name(own), "interval": _interval(self.given[0], own)}
        if own.pitch.midi == right.pitch.midi:
            return say("sounds-same", "{note} sounds the same, but makes {interval}.", **facts)
        return say("makes", "{note} makes {interval}.", **facts)

    def _name(self, note: _Note) -> str:
        return note_name(note.pitch.spelling, self.paper.naming)

    def _finding(
        self, own: _Note | None, right: _Note | None, reason: str, kind: FindingKind | None = None
    ) -> Finding:
        score, model = self.paper.score, self.paper.reference
        note, source = (own, score) if own else (right, model)
        measure, offset = note.place if note else self.start
        onset = float(source.notes.measures.onset[measure]) + offset
        alike = own and right and own.pitch.midi == right.pitch.midi
        return Finding(
            row=own.row if own else None,
            measure=min(measure, len(score.notes.measures) - 1),
            onset=onset_in(score, source, measure, onset),
            staff=min(int(source.notes.staff[note.row]), len(score.staves) - 1) if note else 0,
            kind=kind or ("spelling" if alike else "pitch" if own else "missing"),
            written=own.pitch if own else None,
            right=right.pitch if right else None,
            reason=reason,
            length=float(model.notes.duration[right.row]) if right and not own else None,
            reference_row=right.row if right else None,
        )


def _questions(paper: Paper) -> list[_Question]:
    """One starts at each given note, and with each measure that does not carry a line on."""
    model = _notes(paper.reference, spellings_of_reference(paper.reference))
    given, measures = paper.given_in_model, paper.reference.notes.measures
    places = [each.place for each in model]
    given_places = {each.place for each in model if each.row in given}
    opening = {0, *measures.double_bars, *(measure for measure, _ in given_places)}
    opening |= {place[0] for place, after in pairwise(places) if place == after}
    signatures = paper.reference.signatures or ()
    opening |= {at for at in range(1, len(signatures)) if signatures[at] != signatures[at - 1]}
    starts = sorted(given_places | {(at, 0.0) for at in opening if at < len(measures)})
    questions = [_Question(paper, start) for start in starts]

    def at(place: Place) -> _Question:
        return questions[max(bisect_right(starts, place) - 1, 0)]

    for note in model:
        (at(note.place).given if note.row in given else at(note.place).right).append(note)
    for note in _notes(paper.score, paper.spellings):
        (at(note.place).kept if note.row in paper.given.rows else at(note.place).own).append(note)
    for each in paper.given.changed:
        at(_place(paper.score, each.measure, each.onset)).changed.append(each)
    return questions


def _notes(score: Score, spellings: Ints) -> list[_Note]:
    notes = score.notes
    return [
        _Note(
            row,
            _place(score, int(notes.measure[row]), notes.onset[row]),
            Pitch(int(spellings[row]), int(notes.midi[row])),
        )
        for row in np.flatnonzero(notes.struck).tolist()
    ]


def _place(score: Score, measure: int, onset: float) -> Place:
    return measure, round(float(onset - score.notes.measures.onset[measure]), 4)


def _signature(score: Score | None, measure: int) -> int | None:
    signatures = (score and score.signatures) or ()
    return signatures[measure] if measure < len(signatures) else None


def _in_turn(own: list[_Note], right: list[_Note]) -> Iterator[_Pair]:
    """By their names, where a note is left out or added."""
    if len(own) == len(right):
        yield from zip(own, right, strict=True)
        return
    written, wanted = ([each.pitch.spelling for each in notes] for notes in (own, right))
    for _, a, b, c, d in SequenceMatcher(None, written, wanted, autojunk=False).get_opcodes():
        yield from zip_longest(own[a:b], right[c:d])


def _unlikeness(own: _Note, right: _Note) -> tuple[bool, bool, int]:
    apart = own.pitch.midi - right.pitch.midi
    return bool((own.step - right.step) % _OCTAVE), bool(apart % 12), abs(apart)


def _interval(one: _Note, other: _Note, title: bool = False) -> Sentence:
    low, high = sorted((one, other), key=lambda each: (each.step, each.pitch.midi))
    fifths, octaves = high.pitch.spelling - low.pitch.spelling, (high.step - low.step) // _OCTAVE
    return interval_name(fifths, octaves, title=title)
