"""Corrections saved inside a MusicXML file, in a field that other programs ignore.

docs/files.md gives the format. A released version must stay readable for good.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar, get_args

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say, say_count
from spellwright.model.corrections import Corrections, one_line
from spellwright.model.harmony import ROUNDING, CadenceKind, Role
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element
from spellwright.musicxml.score import Score
from spellwright.musicxml.tree import TICKS
from spellwright.theory import pitch
from spellwright.theory.keys import FARTHEST_SIGNATURE, SCALES, Key

VERSION = 3
_NAME = "spellwright-corrections"
_FIELD = f"identification/miscellaneous/miscellaneous-field[@name='{_NAME}']"
_PLACE = ("measure", "staff", "onset", "midi", "occurrence")
_CUE = -1  # In place of a row. A corrected silent note keeps its spelling in the music.
_Place = tuple[int, int, float, int, int]
_Pin = TypeVar("_Pin")
_At = TypeVar("_At")


def with_stored_corrections(score: Score, read_numeral: Callable[[str, Key], object]) -> Score:
    """The score with the corrections that its file holds. `read_numeral` refuses a bad one."""
    text = score.tree.root.findtext(_FIELD)
    if text is None:
        return score
    import json  # Most files have no corrections, and a short run is largely spent on imports.

    try:
        stored = json.loads(text)
        if stored["version"] > VERSION:
            return _warned(
                score,
                say(
                    "newer-corrections",
                    "The corrections in this file were saved by a newer Spellwright, "
                    "and are not shown.",
                ),
            )
        corrections, lost = _corrections(score, _migrated(stored, score))
        for numeral in corrections.numerals.values():
            read_numeral(numeral, Key(0, "major"))
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError, SpellwrightError):
        return _warned(
            score,
            say(
                "damaged-corrections",
                "The corrections in this file are damaged, and are not shown.",
            ),
        )
    score = replace(score, corrections=corrections)
    warning = say_count(
        "lost-corrections",
        "The corrections in this file include {count} for music that is no longer there.",
        "The corrections in this file include {count} for music that is no longer there.",
        lost,
    )
    return _warned(score, warning) if lost else score


def store(root: Element, score: Score, corrections: Corrections, measures: range) -> None:
    """Write the corrections that concern these measures into a copy of the score's tree."""
    # A field that could not be read is not ours to drop.
    if corrections or score.corrections:
        for field in root.findall(_FIELD):
            _remove_with_empty_parents(field)
    if not corrections:
        return
    import json

    notes = {
        row: dict(zip(_PLACE, (place[0] - measures.start, *place[1:]), strict=True))
        for place, row in _places(score)
        if (row in corrections.spellings or row in corrections.roles) and place[0] in measures
    }
    stored: dict[str, object] = {
        "version": 2,
        "notes": [note for row, note in notes.items() if row in corrections.spellings],
        "local_keys": [
            {"measure": measure - measures.start, **_key_fields(key)}
            for measure, key in sorted(corrections.local_keys.items())
            if measure in measures
        ],
        "key": (key := corrections.key) and _key_fields(key),
        "key_changes": [
            moment | _key_fields(key)
            for moment, key in _by_moment(score, corrections.key_changes, measures)
        ],
        "numerals": [
            moment | {"numeral": numeral}
            for moment, numeral in _by_moment(score, corrections.numerals, measures)
        ],
    }
    labels = {
        "cadences": [
            moment | {"kind": kind}
            for moment, kind in _by_moment(score, corrections.cadences, measures)
        ],
        "roles": [
            note | {"role": corrections.roles[row].value}
            for row, note in notes.items()
            if row in corrections.roles
        ],
        "texts": [
            moment | {"text": text}
            for moment, text in _by_moment(score, corrections.texts, measures)
        ],
    }
    if any(labels.values()):  # Without them, a colleague's older Spellwright can read the rest.
        stored |= {"version": 3, **labels}
    identification = _child(root, "identification", {"defaults", "credit", "part-list", "part"})
    field = elements.new("miscellaneous-field", json.dumps(stored), name=_NAME)
    elements.insert(_child(identification, "miscellaneous", set()), field, ())


def has_corrections(root: Element) -> bool:
    return root.find(_FIELD) is not None


def saved_pitches(score: Score) -> tuple[list[int], list[int]]:
    """By row: the MIDI number by which a saved marking knows it, and its place among unisons.

    These are as the releases counted them, whatever is now read otherwise.
    """

    def count() -> tuple[list[int], list[int]]:
        midi, twins = [0] * len(score.notes), [0] * len(score.notes)
        for place, row in _places(score, with_cues=False):
            if row != _CUE:
                midi[row], twins[row] = place[3:]
        return midi, twins

    return score.notes.memo.get(saved_pitches, count)


def _migrated(stored: Any, score: Score) -> Any:
    """In today's format.

    Format 2 added the changes of key, the numerals and the church modes, and format 3 the
    cadences, roles and texts.
    """
    if stored["version"] < 3:
        stored = stored | {"cadences": [], "roles": [], "texts": []}
    late = any(part.late_divisions for part in score.tree.parts)
    if stored["version"] == 1:
        notes = (
            _after_repairs(stored["notes"], score) if score.warnings or late else stored["notes"]
        )
        return stored | {"notes": notes, "key_changes": [], "numerals": []}
    if late:
        return stored | {"notes": _after_repairs(stored["notes"], score)}
    return stored


def _after_repairs(notes: Any, score: Score) -> list[dict[str, Any]]:
    """Earlier releases placed the notes of a faulty file without some of today's repairs.

    A note that has moved is the nearest one of its pitch and staff that no other claims.
    """
    saved = [tuple(note[name] for name in _PLACE) for note in notes]
    known = {place for place, _ in _places(score)}
    free = sorted(known - set(saved))
    late = [part.late_divisions or 1 for part in score.tree.parts for _ in range(part.staves)]
    for index, (measure, staff, onset, midi, _) in enumerate(saved):
        if not measure and staff in range(len(late)):
            onset /= late[int(staff)]
        alike = [place for place in free if (place[1], place[3]) == (staff, midi)]
        if saved[index] not in known and alike:
            moved = min(alike, key=lambda place: (abs(place[0] - measure), abs(place[2] - onset)))
            saved[index] = moved
            free.remove(moved)
    return [dict(zip(_PLACE, place, strict=True)) for place in saved]


def _corrections(score: Score, stored: Any) -> tuple[Corrections, int]:
    """A corrected note takes its spelling from the music, which may have been edited since."""
    assert score.spellings is not None
    rows = dict(_places(score))
    found = [rows.get(tuple(note[name] for name in _PLACE)) for note in stored["notes"]]
    struck = [int(score.notes.struck_row[row]) for row in found if row is not None and row != _CUE]
    spellings = {row: _usable(int(score.spellings[row])) for row in struck}
    pinned = {pin["measure"]: _key(pin) for pin in stored["local_keys"]}
    local_keys = {i: pinned[i] for i in range(len(score.notes.measures)) if i in pinned}
    key = _key(stored["key"]) if stored["key"] else None
    lost = found.count(None) + len(pinned) - len(local_keys)
    changes = [(_onset(score, pin), _key(pin)) for pin in stored["key_changes"]]
    numerals = [(_onset(score, pin), str(pin["numeral"])) for pin in stored["numerals"]]
    cadences = [(_onset(score, pin), pin["kind"]) for pin in stored["cadences"]]
    if not {kind for _, kind in cadences} <= {None, *get_args(CadenceKind)}:
        raise ValueError("not a cadence")
    texts = [(_onset(score, pin), one_line(pin["text"])) for pin in stored["texts"]]
    sounding = {place: row for place, row in rows.items() if row != _CUE}
    roles = [
        (sounding.get(tuple(pin[name] for name in _PLACE)), Role(pin["role"]))
        for pin in stored["roles"]
    ]
    lost += sum(at is None for at, _ in (*changes, *numerals, *cadences, *texts, *roles))
    return Corrections(
        spellings, local_keys, key, _placed(changes), _placed(numerals),
        cadences=_placed(cadences), roles=_placed(roles), texts=_placed(texts),
    ), lost  # fmt: skip


def _placed(pins: list[tuple[_At | None, _Pin]]) -> dict[_At, _Pin]:
    return {at: pin for at, pin in pins if at is not None}


def _by_moment(
    score: Score, pins: Mapping[float, _Pin], measures: range
) -> Iterator[tuple[dict[str, Any], _Pin]]:
    """By measure and onset within it, which outlast an edit elsewhere in the score."""
    starts = score.notes.measures.onset
    for onset, pin in sorted(pins.items()):
        measure = int(starts.searchsorted(onset + ROUNDING)) - 1
        if measure in measures:
            within = round(float(onset - starts[measure]), 4)
            yield {"measure": measure - measures.start, "onset": within}, pin


def _onset(score: Score, moment: Any) -> float | None:
    """Exactly that of the notes there, if there are any. None if the moment is gone."""
    notes, measure, within = score.notes, moment["measure"], float(moment["onset"])
    if measure not in range(len(notes.measures)):
        return None
    if not 0 <= within < notes.measures.length[int(measure)]:
        return None
    onset = float(notes.measures.onset[int(measure)]) + within
    near = notes.onset[abs(notes.onset - onset) < ROUNDING]
    return float(near[0]) if len(near) else onset


def _usable(spelling: int) -> int:
    """The spelling, or the nearest one that a speller can take."""
    candidates = pitch.candidates(pitch.pitch_class(spelling))
    return min(candidates, key=lambda candidate: abs(candidate - spelling))


def _places(score: Score, with_cues: bool = True) -> Iterator[tuple[_Place, int]]:
    """Each row with where it stands, which outlasts another program's reordering of the XML."""
    notes = score.notes
    onsets = (notes.onset - notes.measures.onset[notes.measure]).round(4).tolist()
    seen: Counter[tuple[int, int, float, int]] = Counter()
    found = []
    for part in score.tree.parts:
        heads = [head for head in part.heads if head.alter.is_integer()]
        # Cue notes have no row, but corrections count them among the unisons.
        heads = [head for head in heads if with_cues or head.unsounded or not head.silent]
        for head in sorted(heads, key=lambda head: not head.grace):
            onset = round(head.tick / TICKS, 4) if head.row is None else onsets[head.row]
            midi = int(head.sounding) - head.raised
            place = (head.measure, part.staves_above + head.staff - 1, onset, midi)
            found.append(((*place, seen[place]), _CUE if head.row is None else head.row))
            seen[place] += 1
    yield from sorted(found, key=lambda entry: entry[1])


def _key_fields(key: Key) -> dict[str, Any]:
    fields = {"tonic": int(key.tonic), "mode": key.mode}
    optional = {"church_mode": key.church_mode, "scale": key.scale}
    return fields | {name: value for name, value in optional.items() if value}


def _key(stored: Any) -> Key:
    key = Key(stored["tonic"], stored["mode"], stored.get("church_mode"), stored.get("scale"))
    if replace(SCALES[key.scale_name], tonic=key.tonic) != key:
        raise ValueError("not a key")
    known = type(key.tonic) is int and key.mode in ("major", "minor")
    if not known or abs(key.signature) > FARTHEST_SIGNATURE:
        raise ValueError("not a key")
    return key


def _warned(score: Score, warning: Sentence) -> Score:
    return replace(score, warnings=(*score.warnings, warning))


def _child(parent: Element, tag: str, before: set[str]) -> Element:
    child = parent.find(tag)
    if child is None:
        child = elements.new(tag)
        elements.insert(parent, child, before)
    return child


def _remove_with_empty_parents(element: Element) -> None:
    parent = element.getparent()
    elements.remove(element)
    if parent is not None and not len(parent):
        _remove_with_empty_parents(parent)
