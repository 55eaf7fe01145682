"""Writing new spellings, and the accidentals that follow from them, into one measure."""

from collections.abc import Mapping, Sequence

from spellwright.musicxml import accidentals, elements
from spellwright.musicxml.accidentals import Written
from spellwright.musicxml.document import Head, Measure
from spellwright.musicxml.elements import Element
from spellwright.theory import keys, pitch

_OCTAVES = range(10)  # All that MusicXML allows.
_AFTER_GRACE_NOTES = 2**31


def respell(
    measure: Measure,
    notes: Sequence[Element],
    spellings: Mapping[Head, int],
    fifths: int | None,
    complete: bool,
) -> None:
    """Patch `notes`, the copies of the measure's heads, to these written spellings.

    `fifths` is the signature that has replaced the file's. A staff on which nothing changes is
    left alone, unless `complete` asks for every accidental that its pitches need.
    """
    staves: dict[int, list[tuple[Head, Element]]] = {}
    for head, note in zip(measure.heads, notes, strict=True):
        staves.setdefault(head.staff, []).append((head, note))
    for staff, pairs in staves.items():
        before = [_as_written(head) for head, _ in pairs]
        after = [
            _respelled(old, spellings.get(head))
            for old, (head, _) in zip(before, pairs, strict=True)
        ]
        old = {note.moment[0]: _alters(measure, staff, note.moment[0]) for note in before}
        new = old if fifths is None else {key: dict(keys.alters(fifths)) for key in old}
        if before == after and old == new and not complete:
            continue
        was_needed = accidentals.needed(before, old.__getitem__)
        needs = accidentals.needed(after, new.__getitem__)
        for index, (_, note) in enumerate(pairs):
            respelled = before[index] != after[index]
            if respelled:
                _write_pitch(note, after[index])
            if respelled or needs[index] or was_needed[index]:
                accidentals.reprint(
                    note,
                    after[index].alter,
                    respelled=respelled,
                    was_needed=was_needed[index],
                    needs=needs[index],
                )


def _alters(measure: Measure, staff: int, tick: int) -> dict[str, float]:
    signature = measure.signature(staff, tick)
    return signature.alters if signature else dict(keys.alters(0))


def _as_written(head: Head) -> Written:
    moment = (head.tick, head.child if head.grace else _AFTER_GRACE_NOTES)
    return Written(moment, head.letter, head.alter, head.octave, head.stops_tie, head.hidden)


def _respelled(note: Written, spelling: int | None) -> Written:
    old = pitch.from_letter(note.letter, int(note.alter))
    if spelling is None or spelling == old:
        return note
    # Transposing can push a double sharp or flat further than anyone would read.
    while abs(pitch.accidental(spelling)) > 2:
        spelling -= pitch.ENHARMONIC if spelling > 0 else -pitch.ENHARMONIC
    octave = pitch.octave(spelling, pitch.midi_number(old, note.octave))
    if octave not in _OCTAVES and note.octave in _OCTAVES:
        return note
    alter = float(pitch.accidental(spelling))
    return note._replace(letter=pitch.letter(spelling), alter=alter, octave=octave)


def _write_pitch(note: Element, written: Written) -> None:
    for element in note.iterchildren("pitch"):
        for child in list(element):
            if child.tag == "step":
                child.text = written.letter
            elif child.tag == "octave":
                child.text = str(written.octave)
            elif child.tag == "alter":
                elements.remove(child)
        if written.alter:
            elements.insert(element, elements.new("alter", f"{written.alter:g}"), {"octave"})
