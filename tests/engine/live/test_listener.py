from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spellwright import Key, speaking
from spellwright.live.events import Event
from spellwright.live.listener import Listener
from spellwright.live.settling import settle
from spellwright.theory.pitch import pitch_class
from tests.engine.live.playing import events_of, numerals, page, views_of

CADENCE = "C3,G3,E4,C5 F3,A3,F4,C5 G3,B3,D4,G4 C3,C4,E4,G4 "


def changes(values):
    return [value for value, _ in groupby(values)]


def at_once(events):
    listener = Listener()
    for event in events:
        listener.hear(event)
    return listener.view()


def pedalled(music):
    return at_once([Event("pedal-down", -1), *events_of(music, pace=0.3)])


def faults(music):
    view = views_of(events_of(music), Listener(faults=True))[-1]
    return [(chord.number, fault.rule) for chord in view.chords for fault in chord.faults]


@pytest.mark.parametrize(
    ("music", "key", "named"),
    [
        (CADENCE, "C major", "I IV V I"),
        ("Ab2,C4,Eb4,Ab4 Db3,Db4,F4,Ab4 Eb3,Bb3,Eb4,G4 Ab2,C4,Eb4,Ab4", "Ab major", "I IV V I"),
        ("F#2,A#3,C#4,F#4 B2,B3,D#4,F#4 C#3,G#3,C#4,E#4 F#2,A#3,C#4", "F# major", "I IV V I"),
        ("A2,C4,E4,A4 D3,D4,F4,Bb4 E3,B3,E4,G#4 A2,C4,E4,A4", "A minor", "i N6 V i"),
        (
            CADENCE + "Ab2,C4,Eb4,F#4 G2,C4,E4,G4 G2,B3,D4,F4 C3,C4,E4",
            "C major",
            "I IV V I Ger+6 Cad64 V7 I",
        ),
    ],
)
def test_chords_are_spelled_and_named_in_a_key_that_holds(music, key, named):
    views = views_of(events_of(music))
    assert (page(views[-1]), numerals(views[-1])) == (music.strip(), named)
    assert changes(str(view.key) for view in views if view.key) == [key]


@pytest.mark.parametrize(
    ("chord", "numeral", "symbol"),
    [
        ("G2,F3,C4,D4", "V7sus4", "G7sus4"),
        ("G2,F3,B3,A4", "V9", "G9"),
        ("G2,F3,A3,C4", "V9sus4", "G9sus4"),
        ("G2,F3,B3,Ab4", "V7♭9", "G7♭9"),
        ("G2,F3,B3,E4", "V13", "G13"),
        ("G2,G3,C4,D4", "Vsus4", "Gsus4"),
        ("D3,G3,A3,C4", "ii7sus4", "D7sus4"),
        ("D3,F3,C4,E4", "ii9", "Dm9"),
        ("C3,G3,D4", "Isus2", "Csus2"),
        ("C3,E3,B3,D4", "IM9", "Cmaj9"),
        ("C3,G3,A3,D4,E4", "Iadd6add9", "C6add9"),
        ("B2,D3,F3,A3", "viiø7", "Bø7"),
        ("C4,D4,E4,F4,G4", "", ""),
    ],
)
def test_added_notes_are_named_at_once_and_stay_so(chord, numeral, symbol):
    listener = Listener()
    listener.locked = Key(0, "major")
    views = views_of(events_of(f"F3,A3,C4 {chord} C3,E3,G3"), listener)
    size = len(chord.split(","))
    shown = [
        view.chords[1] for view in views if view.chords[1:] and view.chords[1].notes[size - 1 :]
    ]
    assert {(each.numeral, each.symbol) for each in shown} == {(numeral, symbol)}
    assert numerals(views[-1]).split()[::2] == ["IV", "I"]


def test_a_chord_after_one_with_added_notes_may_be_an_augmented_sixth():
    view = views_of(events_of(CADENCE + "C3,E3,G3,D4 Ab2,C4,Eb4,F#4 G2,B3,D4,G4"))[-1]
    assert numerals(view).endswith("Iadd9 Ger+6 V") and view.chords[-2].symbol == "A♭7"


def test_a_symbol_has_a_capital_in_french():
    with speaking("fr"):
        assert at_once(events_of("F3,A3,D4")).chords[0].symbol == "Rém/Fa"


def test_a_ninth_that_is_built_up_note_by_note_is_one_chord():
    view = at_once(events_of("G3~ G3~,B3~ G3~,B3~,F4~ G3,B3,F4,A4"))
    assert [chord.symbol for chord in view.chords] == ["G9"]


@pytest.mark.parametrize("pace", [0.6, 6])
def test_a_seventh_becomes_a_german_sixth_when_it_resolves(pace):
    music = CADENCE + "C3,G3,E4,A#4 B2,G3,E4,B4 B2,F#3,D#4,B4 E3,G3,E4,B4"
    views = views_of(events_of(music, pace))
    chords = [view.chords[4] for view in views if view.chords[4:] and view.chords[4].notes[3:]]
    assert changes(str(chord.notes[3]) for chord in chords) == ["Bb4", "A#4"]
    assert chords[0].numeral == "V7/IV"
    assert chords[-1].numeral.startswith("Ger+6")


def test_a_modulation_leaves_the_earlier_chords_in_their_key():
    music = "A2,A3,E4,C5 D3,A3,F#4,C5 G3,B3,G4,B4 C3,C4,E4,A4 D3,B3,D4,G4 D3,A3,C4,F#4 G2,G3,B3,G4"
    views = views_of(events_of(CADENCE + music))
    assert changes(str(view.key) for view in views if view.key) == ["C major", "G major"]
    assert numerals(views[-1]).startswith("I IV V I")
    assert numerals(views[-1]).endswith("ii6 Cad64 V7 I")


def test_after_a_silence_another_example_takes_its_own_side():
    in_e = "E3,B3,G#4,E5 A2,C#4,A4,E5 B2,B3,F#4,D#5 E3,B3,G#4,E5 "
    in_a_flat = "Ab2,C4,Eb4,Ab4 Db3,Db4,F4,Ab4 Eb3,Bb3,Eb4,G4 Ab2,C4,Eb4,Ab4"
    view = views_of(events_of(in_e) + events_of(in_a_flat, start=10))[-1]
    assert (page(view), str(view.key)) == (in_e + in_a_flat, "Ab major")


def test_a_locked_key_names_the_notes_and_the_chords():
    music, listener = "Gb2,Bb3,Db4,Gb4 Cb3,Cb4,Eb4,Gb4 Gb2,Bb3,Db4,Gb4", Listener()
    listener.locked = Key(-7, "major")
    view = views_of(events_of(music), listener)[-1]
    assert (page(view), numerals(view), view.key) == (music, "V I V", Key(-7, "major"))


def test_what_was_settled_under_another_lock_is_dropped():
    listener = Listener()
    for event in events_of(CADENCE):
        listener.hear(event)
    settled = settle(listener.passage(5))
    listener.locked = Key(-1, "major")
    listener.take_in(settled)
    assert numerals(listener.view()) == "V I V/V V"
    listener.locked = None
    assert listener.key == Key(-1, "major")
    assert views_of([Event("release", 6, 0), Event("release", 9, 0)], listener)[-1].key.tonic == 0


def test_nothing_is_settled_twice_or_while_a_chord_is_struck():
    listener = Listener()
    assert listener.passage(0) is None
    listener.hear(Event("strike", 10, 60))
    assert listener.passage(10.01) is None
    listener.take_in(settle(listener.passage(10.2)))
    assert listener.passage(20) is None


def test_a_pedalled_scale_is_no_chord():
    view = pedalled(scale := "C4 D4 E4 F4 G4 A4 B4 C5")
    assert (page(view), len(view.sounding), view.held, view.pedal) == (scale, 8, set(), True)


@pytest.mark.parametrize(
    ("music", "symbol"), [("C3 G3 E4 C5", "C"), ("B2 D3 F3 G3", "G7/B"), ("D2 F#3,A3,D4", "D")]
)
def test_a_pedalled_broken_chord_is_one(music, symbol):
    (chord,) = pedalled(music).chords
    assert ([*map(str, chord.notes)], chord.symbol) == (music.replace(",", " ").split(), symbol)


def test_a_chord_takes_over_from_one_that_the_pedal_still_holds():
    assert page(pedalled("C4,E4,G4 A3,C4,E4 B3,D4,G4")) == "C4,E4,G4 A3,C4,E4 B3,D4,G4"


def test_lifting_the_pedal_damps_all_but_the_keys_that_are_down():
    events = [Event("pedal-down", 0), *events_of("C4 E4 G4~"), Event("pedal-up", 3)]
    assert [*map(str, at_once(events).sounding)] == ["G4"]


def test_legato_is_no_chord_and_a_held_note_is_part_of_one():
    assert page(at_once(events_of("C4 E4 G4", pace=0.3, length=1.2))) == "C4 E4 G4"
    assert page(at_once(events_of("C3~,E4,G4 C3,F4,A4"))) == "C3,E4,G4 C3,F4,A4"


def test_a_repeated_chord_is_shown_again():
    assert page(pedalled("C4,E4,G4 C4,E4,G4")) == "C4,E4,G4 C4,E4,G4"


def test_parallels_are_found_at_the_later_chord():
    music = "C3,G3,E4,C5 F3,A3,F4,C5 G3,B3,G4,D5"
    assert sorted(faults(music)) == [(2, "parallel-fifths"), (2, "parallel-octaves")]
    last = views_of(events_of(music), Listener(faults=True))[-1].chords[-1]
    fifths = next(each for each in last.faults if each.rule == "parallel-fifths")
    assert [*map(str, fifths.sources + fifths.notes)] == ["C5", "F3", "D5", "G3"]
    assert fifths.mistake
    assert not views_of(events_of(music))[-1].chords[-1].faults


@pytest.mark.parametrize(
    "music",
    [
        CADENCE,
        "C3,G3,E4,C5~ G2~,G3~,D4~,C5 G2,G3,D4,B4 C3,G3,E4,C5",
        "C3,E4,G4,C5 F3,D4,A4,D5 G3,E4,G4,C5 G3,D4,G4,B4 C3,E4,G4,C5",
        "C4 D4 B4 C3",
        "C3,C4,E4,G4 G3,B3,F4 C3,C4,E4",
    ],
)
def test_good_playing_never_shows_a_mistake(music):
    views = views_of(events_of(music), Listener(faults=True))
    shown = {fault for view in views for chord in view.chords for fault in chord.faults}
    assert not [each for each in shown if each.mistake or each.rule in ("six-four", "progression")]


def test_no_rule_reaches_across_a_silence():
    events = events_of("C3,G3,E4,C5") + events_of("D3,A3,F4,D5", start=5)
    assert not views_of(events, Listener(faults=True))[-1].chords[-1].faults


STEPS = st.tuples(
    st.sampled_from(["strike"] * 4 + ["release"] * 3 + ["pedal-down", "pedal-up"]),
    st.sampled_from([0, 0, 0.01, 0.1, 0.5, 5]),
    st.sampled_from([0, 127, *range(55, 68)]),
)


@settings(max_examples=25)
@given(st.lists(STEPS, min_size=8, max_size=40), st.sampled_from([None, Key(10, "minor")]))
def test_any_playing_is_shown_at_its_pitch(steps, key):
    listener, events, seconds = Listener(faults=True), [], 0
    listener.locked = key
    for kind, wait, midi in steps:
        events.append(Event(kind, seconds := seconds + wait, midi))
    for view in views_of(events, listener):
        for notes in (view.sounding, *(chord.notes for chord in view.chords)):
            assert all(pitch_class(note.spelling) == note.midi % 12 for note in notes)
            assert [note.midi for note in notes] == sorted({note.midi for note in notes})
    assert all(note.renamed <= 2 for note in listener.recent)
