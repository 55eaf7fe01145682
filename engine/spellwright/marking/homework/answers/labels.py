"""Answers in words: the names of cadences, of non-chord tones, and of what a drill shows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.marking.homework.answers.paper import WORTH, Paper, losing
from spellwright.marking.homework.answers.terms import (
    INITIALS,
    ROLES,
    cadences_among,
    meanings,
    same_name,
)
from spellwright.marking.homework.given import onset_in
from spellwright.model.findings import Finding, Item, Pitch, Proofreading
from spellwright.model.notes import SLACK
from spellwright.musicxml.score import Score
from spellwright.musicxml.tree import TICKS
from spellwright.musicxml.typed import texts_in


class Label(NamedTuple):
    """A lyric or a text, with its onset in the student's score."""

    onset: float
    measure: int
    staff: int
    text: str


def labels_added(paper: Paper, score: Score) -> list[Label]:
    """Those that the sheet lacks. `score` is the student's, or the model answer."""
    sheet = paper.assignment.given
    given = {(each.measure, each.text) for each in _labels(paper, sheet)} if sheet else set()
    found = _labels(paper, score)
    return [each for each in found if each.text and (each.measure, each.text) not in given]


def mark_labels(paper: Paper) -> Proofreading:
    """A cadence may be named anywhere within a measure of its last chord."""
    of_cadences = paper.assignment.task == "cadences"
    sheet = paper.assignment.given
    model, typed = labels_added(paper, paper.reference), labels_added(paper, paper.score)
    models_words = own_words = ROLES
    if of_cadences:  # A student may take up the model's language, but cannot change it.
        models_words = cadences_among(each.text for each in model)
        own_words = cadences_among(each.text for each in model + typed)
    blanks = {each[:3] for each in _labels(paper, sheet) if not each.text} if sheet else set()

    def is_answer(label: Label) -> bool:
        return bool(meanings(label.text, own_words))

    def agree(own: str, right: str) -> bool:
        offered = meanings(INITIALS.get(own.lower(), own), own_words)
        meant = meanings(INITIALS.get(right.lower(), right), models_words)
        if not offered or not meant:
            return same_name(own, right)
        return all(meant[0][0] in each for each in offered)

    def is_vague(found: Finding) -> bool:
        """As "authentic" is for PAC. Some teachers ask no more."""
        meant = meanings(found.right_numeral, models_words)
        offered = meanings(found.written_numeral, own_words)
        return offered == [("authentic",)] and bool(meant) and "authentic" in meant[0]

    asked = [each for each in model if meanings(each.text, models_words) or each[:3] in blanks]
    places = {each[:3] for each in asked}
    own = [each for each in typed if is_answer(each) or each[:3] in places]
    reach = float(paper.reference.notes.measures.full_length.max()) if of_cadences else 0
    answers, others = matched(
        asked, own, agree, lambda a, b: abs(a.onset - b.onset) <= reach + SLACK
    )
    items = [Item("answer", each.onset, at) for at, each in enumerate(asked)]
    mistakes = [
        finding
        for right, answer, item in zip(asked, answers, items, strict=True)
        for finding in judged(paper, right, answer, item, agree)
    ]
    for each in filter(is_answer, others):
        reason = say("extra-label", "The model answer has no “{text}” here.", text=each.text)
        finding = replace(_finding(paper, each, reason), written_numeral=each.text)
        mistakes.append(paper.charged(finding, "extra", Item("answer")))
    mistakes += (losing(each, Item("answer")) for each in paper.given.changed)
    return Proofreading(
        mistakes=tuple(each for each in mistakes if not is_vague(each)),
        doubts=tuple(filter(is_vague, mistakes)),
        checked=(say("checked-labels", "The labels were compared with the model answer’s."),),
        items=tuple((item, WORTH) for item in items),
    )


def matched(
    asked: list[Label],
    own: list[Label],
    agree: Callable[[str, str], bool],
    near: Callable[[Label, Label], bool],
) -> tuple[list[Label | None], list[Label]]:
    """The student's label for each that is asked, the nearest first, and those left over."""
    offers = sorted(
        (round(abs(a.onset - b.onset), 4), a.staff != b.staff, not agree(b.text, a.text), at, by)
        for at, a in enumerate(asked)
        for by, b in enumerate(own)
        if near(a, b)
    )
    answers: list[Label | None] = [None] * len(asked)
    left = dict(enumerate(own))
    for *_, at, by in offers:
        if answers[at] is None and by in left:
            answers[at] = left.pop(by)
    return answers, list(left.values())


def judged(
    paper: Paper, right: Label, own: Label | None, item: Item, agree: Callable[[str, str], bool]
) -> Iterator[Finding]:
    if own is None:
        reason = say("no-label", "This has no label. The answer is “{right}”.", right=right.text)
        finding = _finding(paper, right, reason)
        yield losing(replace(finding, slip="no-label", right_numeral=right.text), item)
    elif not agree(own.text, right.text):
        reason = say(
            "other-label", "The answer is “{right}”, not “{own}”.", right=right.text, own=own.text
        )
        finding = _finding(paper, right, reason)
        finding = replace(finding, written_numeral=own.text, right_numeral=right.text)
        yield paper.charged(finding, "wrong-answer", item)


def _labels(paper: Paper, score: Score) -> Iterator[Label]:
    """A blank has an empty text."""
    for part in score.tree.parts:
        for at, measure in enumerate(part.measures):
            for label in measure.labels:
                onset = float(score.notes.measures.onset[at]) + label.tick / TICKS
                onset = onset_in(paper.score, score, at, onset)
                staff = part.staves_above + min(label.staff, part.staves) - 1
                for text in texts_in(label.element):
                    yield Label(
                        onset, at, staff, " ".join(text.replace("_", " ").split()).strip("? ")
                    )


def _finding(paper: Paper, label: Label, reason: Sentence) -> Finding:
    """On the nearest note, best of the label's staff."""
    notes = paper.score.notes
    nearest = np.lexsort((notes.staff != label.staff, np.abs(notes.onset - label.onset)))[0]
    row = int(notes.struck_row[nearest])
    return Finding(
        row=row,
        measure=int(notes.measure[nearest]),
        onset=float(notes.onset[nearest]),
        staff=int(notes.staff[row]),
        kind="label",
        written=Pitch(int(paper.spellings[row]), int(notes.midi[row])),
        right=None,
        reason=reason,
    )
