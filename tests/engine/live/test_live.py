import pickle
import random

import pytest

from spellwright import Key, Live, SpellwrightError
from spellwright.theory.pitch import ascii_name
from tests.engine.live.playing import events_of

CADENCE = "C3,G3,E4,C5 F3,A3,F4,C5 G3,B3,D4,G4 C3,C4,E4,G4 "


def play(live, events):
    """The names that were given at once."""
    first = []
    for event in events:
        if event.kind == "strike":
            first.append(live.strike(event.midi, seconds=event.seconds))
        else:
            live.release(event.midi, seconds=event.seconds)
    return first


def wandering(count, start=0):
    dice = random.Random(start)
    names = ["C4", "C#4", "D4", "Eb4", "E4", "F4", "F#4", "G4", "G#4", "A4", "Bb4", "B4"]
    return events_of(" ".join(dice.choices(names, k=count)), 0.05, start)


def test_before_the_first_note():
    assert (Live().spellings, Live().key) == ([], None)


def test_a_note_is_named_from_the_past():
    sharp, flat = Live(), Live()
    assert ascii_name(play(sharp, events_of("E4 F#4 A4 B4 G#4"))[-1]) == "G#"
    assert ascii_name(play(flat, events_of("Eb4 F4 G4 Bb4 Ab4"))[-1]) == "Ab"


def test_names_settle_without_being_asked_to():
    live = Live()
    music = CADENCE + "C3,G3,E4,A#4 B2,G3,E4,B4 B2,F#3,D#4,B4 " + "E3,G3,E4,B4 B2,F#3,D#4,B4 " * 4
    first = play(live, events_of(music + "E3,G3,E4,B4"))
    assert [ascii_name(names[19]) for names in (first, live.spellings)] == ["Bb", "A#"]
    assert len(live.spellings) == len(first)
    assert live.key == Key(4, "minor")


def test_a_name_is_final_after_a_few_seconds():
    live = Live()
    play(live, events_of("F#3,A#3,C#4 C#3,E#3,G#3 " * 5 + "F#3,A#3,C#4"))
    live.lock(Key(-6, "major"))
    assert live.spellings[:15] == [6, 10, 7, 7, 11, 8] * 2 + [6, 10, 7]
    assert live.spellings[-6:] == [-5, -1, -4, -6, -2, -5]


def test_locking_renames_what_was_just_played_and_can_be_undone():
    live = Live()
    play(live, events_of("F#3,A#3,C#4"))
    assert live.spellings == [6, 10, 7]
    live.lock(Key(-6, "major"))
    assert (live.spellings, live.key) == ([-6, -2, -5], Key(-6, "major"))
    live.lock(None)
    play(live, events_of(CADENCE * 2, start=10))
    assert live.key == Key(0, "major")


def test_only_the_names_grow():
    live, sizes = Live(), []
    for start in (0, 15):
        play(live, wandering(300, start))
        sizes.append(len(pickle.dumps(live)) - len(pickle.dumps(live.spellings)))
    assert sizes[1] < 1.1 * sizes[0]


def test_a_clock_that_stands_still_or_runs_back_does_no_harm():
    live = Live()
    for at in range(200):
        live.strike(60 + at % 3 * 4, seconds=-(at % 2))
    live.pedal(True, seconds=0)
    live.release(1, seconds=0)
    assert [7 * name % 12 for name in live.spellings] == [at % 3 * 4 for at in range(200)]


@pytest.mark.parametrize(
    "request_",
    [
        lambda live: live.strike(128, 0),
        lambda live: live.strike(60.5, 0),
        lambda live: live.strike("C4", 0),
        lambda live: live.strike(60, float("nan")),
        lambda live: live.release(-1, 0),
        lambda live: live.pedal(True, None),
        lambda live: live.lock("C major"),
        lambda live: live.lock(Key(12, "major")),
        lambda live: live.lock(Key(0, "dur")),
    ],
)
def test_a_wrong_request_is_refused_and_changes_nothing(request_):
    live = Live()
    with pytest.raises(SpellwrightError):
        request_(live)
    assert (live.spellings, live.key) == ([], None)
