"""The corrections that a user can make. Each function gives the next step of the history.

A correction is stored as the user sees it, so a spelling taken from the file, the estimate or the
reference is first brought to the enharmonic side that is on screen.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from spellwright import Corrections, Finding, Key, Score
from spellwright.base.sentences import say
from spellwright.marking.places import measure_at
from spellwright.model.corrections import one_line
from spellwright.model.harmony import CadenceKind, Chord, Role
from spellwright.model.marks import Mark
from spellwright.theory import pitch
from spellwright.theory.keys import shifted
from spellwright_gui.model.barlines import partners
from spellwright_gui.model.document import Document
from spellwright_gui.model.history import Step
from spellwright_gui.model.homework import ids_of
from spellwright_gui.model.review import Review
from spellwright_gui.model.selection import Selection

Pin = TypeVar("Pin")

_MOST_ACCIDENTALS = 3
_MIDDLE = 2
"""D, halfway along the line of fifths."""


def respell(document: Document, spellings: Mapping[int, int], name: str = "") -> Step:
    corrections = document.corrections
    chosen = {
        row: int(spelling)
        for row, spelling in spellings.items()
        if abs(pitch.accidental(int(spelling))) <= _MOST_ACCIDENTALS
    }
    name = name or say("undo-step", "Respell")
    return Step(replace(corrections, spellings={**corrections.spellings, **chosen}), name)


def cycle(document: Document, selection: Selection) -> Step:
    """Each note goes from its uncorrected spelling through the others, plainest first, and back."""
    assert document.findings
    notes, own, chosen = document.score.notes, document.score.spellings, {}
    uncorrected = document.findings.estimates if own is None or document.source != "file" else own
    for row in selection.struck_rows(notes):
        order = list(dict.fromkeys([uncorrected[row], *pitch.plainest_first(int(notes.midi[row]))]))
        now = document.shown.spellings[row]
        chosen[row] = order[(order.index(now) + 1) % len(order) if now in order else 0]
    return respell(document, chosen)


def spell_as(document: Document, selection: Selection, spelling: int) -> Step:
    """The note that is explained, and the other selected notes that are spelled like it."""
    shown, rows = document.shown.spellings, selection.struck_rows(document.score.notes)
    return respell(
        document, {row: spelling for row in rows if shown[row] == shown[selection.cursor]}
    )


def accept(document: Document, review: Review, selection: Selection) -> Step:
    """The proofreader's spelling in its view, and the algorithm's in the other."""
    assert document.findings
    rows = to_decide(document, review, selection)
    if document.source == "file":
        return respell(document, _respellings(review, rows), say("undo-step", "Correct"))
    estimates = document.findings.estimates + document.shown.shift
    return respell(
        document, {row: estimates[row] for row in rows}, say("undo-step", "Take the Estimate")
    )


def correct_all(document: Document, review: Review) -> Step:
    """Doubts are left to the teacher."""
    rows = [row for row, mark in review.marks.items() if mark is Mark.MISTAKE]
    return respell(document, _respellings(review, rows), say("undo-step", "Correct All Mistakes"))


def _respellings(review: Review, rows: Iterable[int]) -> dict[int, int]:
    found = {row: review.findings[row].respelling for row in rows if row in review.findings}
    return {row: spelling for row, spelling in found.items() if spelling is not None}


def keep_file(document: Document, review: Review, selection: Selection) -> Step:
    assert document.score.spellings is not None
    rows = to_decide(document, review, selection)
    own = document.score.spellings - document.file_shift + document.shown.shift
    return respell(document, {row: own[row] for row in rows}, say("undo-step", "Keep as Written"))


def take_reference(document: Document, review: Review, selection: Selection) -> Step:
    comparison = document.findings and document.findings.comparison
    assert comparison
    rows = (row for row in to_decide(document, review, selection) if comparison.matched[row])
    theirs = comparison.truth - comparison.shift + document.shown.shift
    return respell(
        document, {row: theirs[row] for row in rows}, say("undo-step", "Take the Reference’s")
    )


def dismiss(document: Document, finding: Finding) -> Step:
    assert document.proofreading
    known_as = ids_of(document.score, document.proofreading)[finding]
    return Step(document.corrections, say("step", "Dismiss"), dismissed=known_as)


def to_decide(document: Document, review: Review, selection: Selection) -> list[int]:
    """In a passage only the listed notes: the others need no decision, and should not be pinned."""
    rows = selection.struck_rows(document.score.notes)
    return rows if len(rows) == 1 else sorted(set(rows).intersection(review.line_of))


def move_to_other_side(document: Document, selection: Selection) -> Step:
    """D♭ major becomes C♯ major. A measure that is selected whole takes its key along."""
    notes, shown, old = document.score.notes, document.shown, document.corrections
    rows = np.array(selection.struck_rows(notes), int)
    sharp = len(rows) > 0 and shown.spellings[rows].mean() > _MIDDLE
    by = -pitch.ENHARMONIC if sharp else pitch.ENHARMONIC
    twin_notes = shown.spellings + by
    usable = rows[(twin_notes[rows] >= pitch.FLATTEST) & (twin_notes[rows] <= pitch.SHARPEST)]
    spellings = dict(zip(usable.tolist(), twin_notes[usable].tolist(), strict=True))

    left_out = notes.struck
    left_out[rows] = False
    whole = set(notes.measure[rows].tolist()) - set(notes.measure[left_out].tolist())
    twins = {
        key: shifted(key, by)
        for key in {shown.key, *shown.local_keys}
        if abs(key.signature + by) < pitch.ENHARMONIC
    }
    keys = {at: twins[key] for at in sorted(whole) if (key := shown.local_keys[at]) in twins}
    moved = replace(
        old,
        spellings={**old.spellings, **spellings},
        local_keys={**old.local_keys, **keys},
        key=old.key if left_out.any() else twins.get(shown.key, old.key),
    )
    return Step(moved, say("undo-step", "Move to the Enharmonic Side"))


def pin_local_key(document: Document, measures: range, key: Key | None) -> Step:
    """None lifts the pins. Either way, changes of key that were pinned in these measures go."""
    old, table = document.corrections, document.score.notes.measures
    pins = {at: each for at, each in old.local_keys.items() if at not in measures}
    pins |= dict.fromkeys(measures, key) if key else {}
    changes = {
        at: each for at, each in old.key_changes.items() if measure_at(table, at) not in measures
    }
    return Step(
        replace(old, local_keys=pins, key_changes=changes),
        say("undo-step", "Pin Key") if key else say("undo-step", "Unpin Key"),
    )


def pin_key_from(document: Document, onset: float, key: Key | None) -> Step:
    changes = _with(document.corrections.key_changes, onset, key)
    return Step(
        replace(document.corrections, key_changes=changes),
        say("undo-step", "Pin Key") if key else say("undo-step", "Unpin Key"),
    )


def overrule(document: Document, onset: float, numeral: str | None) -> Step:
    """None gives the chord back to the analysis."""
    numerals = _with(document.corrections.numerals, onset, numeral)
    name = say("undo-step", "Change Numeral") if numeral else say("undo-step", "Restore Numeral")
    return Step(replace(document.corrections, numerals=numerals), name)


def set_cadence(document: Document, chord: Chord, kind: CadenceKind | None) -> Step:
    """None says that the chord closes no phrase."""
    others = restore_cadence(document, chord).corrections
    name = say("step", "Set Cadence") if kind else say("step", "Delete Cadence")
    return Step(replace(others, cadences={**others.cadences, chord.onset: kind}), name)


def restore_cadence(document: Document, chord: Chord) -> Step:
    old, harmony = document.corrections, document.harmony
    assert harmony
    kept = {at: kind for at, kind in old.cadences.items() if harmony.chord_at(at) is not chord}
    return Step(replace(old, cadences=kept), say("step", "Restore Cadence"))


def set_role(document: Document, rows: Collection[int], role: Role | None) -> Step:
    """None gives the notes back to the analysis."""
    roles = {row: each for row, each in document.corrections.roles.items() if row not in rows}
    roles |= dict.fromkeys(map(int, rows), role) if role else {}
    name = say("step", "Set Role") if role else say("step", "Restore Role")
    return Step(replace(document.corrections, roles=roles), name)


def place_text(document: Document, onset: float, text: str) -> Step:
    """An empty one takes away what is there."""
    texts = _with(document.corrections.texts, onset, one_line(text) or None)
    name = say("step", "Place Text") if onset in texts else say("step", "Delete Text")
    return Step(replace(document.corrections, texts=texts), name)


def _with(pins: Mapping[float, Pin], onset: float, pin: Pin | None) -> dict[float, Pin]:
    others = {at: each for at, each in pins.items() if at != onset}
    return others if pin is None else others | {onset: pin}


def pin_key(document: Document, key: Key | None) -> Step:
    return Step(
        replace(document.corrections, key=key),
        say("undo-step", "Pin Key") if key else say("undo-step", "Unpin Key"),
    )


def remove(document: Document, selection: Selection) -> Step:
    """The first that the selection has: spellings, roles, keys and numerals, cadences, texts."""
    notes, old = document.score.notes, document.corrections
    if selection.text is not None:
        return place_text(document, selection.text, "")
    if selection.label is not None:
        return pin_local_key(document, selection.measures(notes), None)
    rows = set(selection.struck_rows(notes))
    if not rows.isdisjoint(old.spellings):
        kept = {row: s for row, s in old.spellings.items() if row not in rows}
        return Step(replace(old, spellings=kept), say("undo-step", "Remove Correction"))
    if not selection.rows.isdisjoint(old.roles):
        return set_role(document, selection.rows, None)
    onsets = set(notes.onset[list(selection.rows)].tolist())
    texts = {at: text for at, text in old.texts.items() if at not in onsets}
    onsets |= {chord.onset for row in selection.rows if (chord := document.chord_of(row))}
    changes = {at: key for at, key in old.key_changes.items() if at not in onsets}
    numerals = {at: numeral for at, numeral in old.numerals.items() if at not in onsets}
    cadences = {at: kind for at, kind in old.cadences.items() if at not in onsets}
    fewer = (
        replace(old, key_changes=changes, numerals=numerals),
        replace(old, cadences=cadences),
        replace(old, texts=texts),
    )
    return Step(
        next((each for each in fewer if each != old), old), say("undo-step", "Remove Correction")
    )


def carried_over(corrections: Corrections, before: Score, after: Score) -> Corrections:
    """The same corrections for another notation of the same MIDI file."""
    old, new, partner = before.notes, after.notes, partners(before, after)
    spellings = {partner[row]: s for row, s in corrections.spellings.items() if row in partner}
    local_keys = {
        int(new.measure[partner[row]]): key
        for measure, key in corrections.local_keys.items()
        for row in np.flatnonzero(old.measure == measure).tolist()
        if row in partner
    }

    def moved(pins: Mapping[float, Pin]) -> dict[float, Pin]:
        """Each goes with the next struck note."""
        rows = sorted(partner)
        places = np.minimum(old.onset[rows].searchsorted(list(pins)), len(rows) - 1)
        onsets = (float(new.onset[partner[rows[place]]]) for place in places)
        return dict(zip(onsets, pins.values(), strict=True))

    changes, numerals = moved(corrections.key_changes), moved(corrections.numerals)
    struck = {int(old.struck_row[row]): role for row, role in sorted(corrections.roles.items())}
    return Corrections(
        spellings, local_keys, corrections.key, changes, numerals,
        cadences=moved(corrections.cadences), texts=moved(corrections.texts),
        roles={partner[row]: role for row, role in struck.items() if row in partner},
    )  # fmt: skip
