"""Writing new spellings, and all the accidentals that follow from them, into one measure."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial

from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, words
from spellwright.musicxml.patching import accidentals, figures
from spellwright.musicxml.patching.accidentals import ALTERS, NAMES, Reading, Written, step_from
from spellwright.musicxml.patching.signatures import NewSignature
from spellwright.musicxml.tree import OCTAVES, Head, Measure
from spellwright.theory import keys, pitch

Name = tuple[str, float, int]
"""A letter, an alter and an octave."""
_UPPER, _LOWER = 1, -1
_TURNS = (
    *("turn", "inverted-turn", "delayed-turn", "delayed-inverted-turn"),
    *("vertical-turn", "inverted-vertical-turn", "haydn"),
)
_NEIGHBOURS = {
    "trill-mark": (_UPPER,),
    "shake": (_UPPER,),
    "inverted-mordent": (_UPPER,),
    "mordent": (_LOWER,),
    **dict.fromkeys(_TURNS, (_UPPER, _LOWER)),
}
_PLACEMENTS = {_UPPER: "above", _LOWER: "below"}

AlterInForce = Callable[[str, int], float | None]
"""By letter and octave, as a player would read it at the ornament. None if that is unclear."""


def respell(
    measure: Measure,
    notes: Sequence[Element],
    renamed: Mapping[Head, Name],
    signatures: Sequence[NewSignature] | None,
    *,
    complete: bool,
    opens_excerpt: bool,
) -> None:
    """Patch `notes`, the copies of the measure's heads. Those not `renamed` keep their names.

    `signatures` have replaced the file's, by staff. A staff on which nothing changes is left
    alone, unless `complete` asks for every accidental that its pitches need.
    """
    staves: dict[int, list[tuple[Head, Element]]] = {}
    for head, note in zip(measure.heads, notes, strict=True):
        staves.setdefault(head.staff, []).append((head, note))
    for staff, pairs in staves.items():
        heads = [head for head, _ in pairs]
        old = _alters(measure, staff, heads)
        new = dict.fromkeys(old, keys.alters(signatures[staff - 1].fifths)) if signatures else old
        changed = new is not old and any(
            _differ(*pair) for pair in zip(old.values(), new.values(), strict=True)
        )
        touched = renamed and any(h in renamed or h.tied_from in renamed for h in heads)
        if not (changed or touched or complete or opens_excerpt):
            continue
        before = after = [_written(head, renamed, opens_excerpt) for head in heads]
        # With nothing printed that could go stale, as from MIDI, the old reading is of no use.
        bare = complete and not measure.figured
        bare = bare and not any(head.accidental or head.ornamented for head in heads)
        if (touched or opens_excerpt) and not bare:
            before = [_written(head, {}, False) for head in heads]
            changed = changed or before != after
        if not changed and not complete:
            continue
        was, now = Reading(before, old), Reading(after, new)
        needs = now.needed()
        was_needed = was.needed() if changed and any(h.accidental for h, _ in pairs) else needs
        for at, (head, note) in enumerate(pairs):
            respelled = head.letter != after[at].letter
            if respelled:
                _write_pitch(note, after[at])
            if (needs[at] or head.accidental) and not head.microtonal:
                accidentals.reprint(
                    note,
                    float(after[at].alter),
                    respelled=respelled,
                    was_needed=was_needed[at],
                    needs=needs[at],
                )
            if head.ornamented:
                readings = partial(was.in_force, at), partial(now.in_force, at)
                _follow_ornament(note, before[at], after[at], *readings)
            for figured_bass in _figures(note, head) if changed and measure.figured else ():
                figures.follow(figured_bass, before[at], after[at], old[head.tick], new[head.tick])


def _alters(measure: Measure, staff: int, heads: list[Head]) -> dict[int, Mapping[str, float]]:
    """The file's signature at the tick of each head."""
    if not measure.changes:
        return dict.fromkeys([head.tick for head in heads], measure.alters(staff))
    return {head.tick: measure.alters(staff, head.tick) for head in heads}


def _differ(old: Mapping[str, float], new: Mapping[str, float]) -> bool:
    return old != new and any(old.get(step, 0) != new.get(step, 0) for step in pitch.LETTERS)


def _figures(note: Element, head: Head) -> list[Element]:
    """Figures belong to the next note that is neither a grace note nor a chord's further one."""
    found: list[Element] = []
    if head.grace or note.find("chord") is not None:
        return found
    for other in note.itersiblings("figured-bass", "note", "backup", preceding=True):
        if other.tag == "figured-bass":
            found.append(other)
        elif other.find("grace") is None:
            break
    return found


def _written(head: Head, renamed: Mapping[Head, Name], opens_excerpt: bool) -> Written:
    letter, alter, octave = name = renamed.get(head) or (head.letter, head.alter, head.octave)
    start = head.tied_from
    # A tie from further back leads into a second ending, where it is only half drawn.
    tied_over = (
        start is not None
        and start.measure >= head.measure - (not opens_excerpt)
        and not start.hidden
        and renamed.get(start, (start.letter, start.alter, start.octave)) == name
    )
    moment = head.moment[1:]
    printed = head.accidental and letter == head.letter
    unread = head.hidden or head.slash
    return Written(moment, letter, alter, octave, tied_over, unread, printed, head.microtonal)


@lru_cache(maxsize=1 << 12)
def name_in(spelling: int, own: Name) -> Name:
    """The name that a note takes in a written spelling."""
    letter, alter, own_octave = own
    old = pitch.from_letter(letter, int(alter))
    if spelling == old:
        return own
    # Transposing can push a double sharp or flat further than anyone would read.
    while abs(pitch.accidental(spelling)) > 2:
        spelling -= pitch.ENHARMONIC if spelling > 0 else -pitch.ENHARMONIC
    octave = pitch.octave(spelling, pitch.midi_number(old, own_octave))
    if octave not in OCTAVES and own_octave in OCTAVES:
        return own
    return pitch.letter(spelling), pitch.accidental(spelling), octave


def _write_pitch(note: Element, written: Written) -> None:
    for element in note.iterchildren("pitch"):
        children = {child.tag: child for child in element}
        children["step"].text = written.letter
        children["octave"].text = str(written.octave)
        if "alter" not in children:
            if written.alter:
                elements.insert(element, elements.new("alter", f"{written.alter:g}"), {"octave"})
        elif written.alter:
            children["alter"].text = f"{written.alter:g}"
        else:
            elements.remove(children["alter"])


def _follow_ornament(
    note: Element, old: Written, new: Written, before: AlterInForce, after: AlterInForce
) -> None:
    """Give an ornament the accidentals that keep its neighbours' pitches, which are implied."""
    ornament = _ornament(note)
    if ornament is None:
        _follow_editorial(note, old, new)
        return
    signs = note.iterfind("notations/ornaments/*")
    used = {side for sign in signs for side in _NEIGHBOURS.get(sign.tag, ())}
    sides = tuple(sorted(used, reverse=True)) or (_UPPER,)
    marks = _marks(note, sides)
    for side in sides:
        mark = marks.get(side)
        letter, octave, natural = step_from(old, side)
        alter = before(letter, octave) if mark is None else ALTERS.get(words(mark))
        if alter is None:
            continue
        letter, octave, new_natural = step_from(new, side)
        alter += natural - new_natural
        if alter not in NAMES:
            continue
        if mark is not None and "trill-step" in ornament.attrib and alter == after(letter, octave):
            elements.remove(mark)  # A trill from MIDI has one in case its spelling needs it.
            continue
        if mark is not None:
            _rename(mark, alter)
        elif alter != after(letter, octave):
            mark = elements.new("accidental-mark", NAMES[alter], placement=_PLACEMENTS[side])
            last = ornament
            while (following := last.getnext()) is not None and following.tag == mark.tag:
                last = following
            last.addnext(mark)
        else:
            continue
        if len(sides) > 1:  # Two marks without a placement would be told apart by order alone.
            mark.set("placement", mark.get("placement", _PLACEMENTS[side]))


def _ornament(note: Element) -> Element | None:
    signs = note.findall("notations/ornaments/*")
    lines = (sign for sign in signs if sign.tag == "wavy-line" and sign.get("type") == "start")
    return next((sign for sign in signs if sign.tag in _NEIGHBOURS), next(lines, None))


def _marks(note: Element, sides: tuple[int, ...]) -> dict[int, Element]:
    """With one neighbour a mark is that neighbour's, wherever it is placed."""
    found = note.findall("notations/ornaments/accidental-mark")
    found = found or note.findall("notations/accidental-mark")
    placed = {side: m for side in sides for m in found if m.get("placement") == _PLACEMENTS[side]}
    others = [mark for mark in found if mark not in placed.values()]
    return placed | dict(zip([side for side in sides if side not in placed], others, strict=False))


def _follow_editorial(note: Element, old: Written, new: Written) -> None:
    """An accidental over a note without an ornament is the note's own, as in musica ficta."""
    for mark in note.iterfind("notations/accidental-mark"):
        if ALTERS.get(words(mark)) == old.alter and new.alter in NAMES:
            _rename(mark, new.alter)


def _rename(mark: Element, alter: float) -> None:
    if ALTERS.get(words(mark)) != alter:
        mark.text = NAMES[alter]
        mark.attrib.pop("smufl", "")
