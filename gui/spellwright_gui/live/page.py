"""What the staff shows of the listener's view."""

from typing import NamedTuple

from spellwright.base.sentences import say
from spellwright.live.listener import ShownChord, View
from spellwright.theory.keys import playable
from spellwright.theory.names import Naming, key_name, note_name, quality_name


class Page(NamedTuple):
    """An equal one needs no repaint."""

    chords: tuple[ShownChord, ...] = ()
    sounding: frozenset[int] = frozenset()
    """The MIDI numbers of the last chord's notes that can still be heard."""
    signature: int = 0
    key: str = ""
    name: str = ""
    """Of the last chord."""
    naming: Naming = "english"
    with_faults: bool = False


def page_of(view: View, naming: Naming, with_faults: bool) -> Page:
    last = {note.midi for chord in view.chords[-1:] for note in chord.notes}
    return Page(
        view.chords,
        frozenset(last & {note.midi for note in view.sounding}),
        playable(view.key.signature) if view.key else 0,
        key_name(view.key, naming) if view.key else "",
        _name(view.chords[-1], naming) if view.chords else "",
        naming,
        with_faults,
    )


def _name(chord: ShownChord, naming: Naming) -> str:
    """Its notes from the bass up, each once, and its quality if it has one."""
    notes = " ".join(dict.fromkeys(note_name(note.spelling, naming) for note in chord.notes))
    if chord.stack is None:
        return notes
    quality = quality_name(chord.stack.quality)
    return say("live-chord", "{notes}: {quality}", notes=notes, quality=quality)
