"""Plays music that is written as text, as the window would hear it."""

import re

from spellwright.live.events import Event
from spellwright.live.listener import Listener
from spellwright.live.settling import settle
from spellwright.theory import pitch


def midi_of(name):
    letter, signs, octave = re.fullmatch(r"([A-G])([#b]*)(\d)", name).groups()
    spelling = pitch.from_letter(letter, signs.count("#") - signs.count("b"))
    return pitch.midi_number(spelling, int(octave))


def events_of(music, pace=1.0, start=0.0, length=0.9):
    """Chords such as "C3,E4,G4", one every `pace` seconds. After `~` a note is held on."""
    events, chords = [], [each.split(",") for each in music.split()]
    for at, chord in enumerate(chords):
        for nth, name in enumerate(chord):
            midi, seconds = midi_of(name.rstrip("~")), start + at * pace
            if not at or f"{name.rstrip('~')}~" not in chords[at - 1]:
                events.append(Event("strike", seconds + 0.005 * nth, midi))
            if not name.endswith("~"):
                events.append(Event("release", seconds + length * pace, midi))
    return sorted(events, key=lambda event: event.seconds)


def views_of(events, listener=None):
    """After each event and each settling, on a timer of 50 ms."""
    listener, views, clock = listener or Listener(), [], events[0].seconds
    for event in [*events, None]:
        until = event.seconds if event else clock + 1
        while clock < until:
            if passage := listener.passage(clock):
                listener.take_in(settle(passage))
                views.append(listener.view())
            clock += 0.05
        if event:
            listener.hear(event)
            views.append(listener.view())
    return views


def page(view):
    return " ".join(",".join(map(str, chord.notes)) for chord in view.chords)


def numerals(view):
    return " ".join(chord.numeral or "-" for chord in view.chords)
