"""PSE and PS13b as wholes."""

import gc
import random
import weakref
from dataclasses import replace

import numpy as np
import pytest

import spellwright
from spellwright.model.corrections import Corrections
from spellwright.spellers.paper import spell_ps13b, spell_pse, states, tables
from spellwright.spellers.paper.tables import global_candidates
from spellwright.theory import pitch
from spellwright.theory.keys import KEYS, Key, number_of
from tests.engine.spellers.paper import music

both = pytest.mark.parametrize("spell", [spell_pse, spell_ps13b], ids=["pse", "ps13b"])

D_MAJOR = "D4+F#4+A4 E4 F#4 G4 | A4 B4 C#5 D5 | A3+E4+G4 C#4 E4 A4 | D3+F#4+A4 D4"
G_MINOR = "G3+Bb3+D4 A4 Bb4 C5 | D5 Eb5 F#4 G4 | D3+F#4+A4 C5 Bb4 A4 | G2+Bb3+D4 G4"


def written(text):
    return " ".join(note[:-1] for note in text.replace("+", " ").replace("|", " ").split())


@both
@pytest.mark.parametrize("ordering", ["sum", "lex"])
@pytest.mark.parametrize(("text", "key"), [(D_MAJOR, Key(2, "major")), (G_MINOR, Key(1, "minor"))])
def test_a_plain_phrase_gets_its_spelling_and_key(spell, ordering, text, key):
    analysis = spell(music.task(music.notes(text), ordering=ordering))
    assert music.names(analysis.spellings) == written(text)
    assert (analysis.key, analysis.local_keys[-1]) == (key, key)
    assert analysis.signatures == (key.signature,) * 4
    assert analysis.key_fit[1, number_of(key)] == 1
    assert analysis.key_fit[1].min() == 0


@both
def test_the_mode_correction_turns_keys_and_no_spelling(spell):
    notes = music.notes(D_MAJOR + " | D3+F#4+A4 A#4 B4 A4 | D3+F#4+A4 D4")
    published, everyday = spell(music.task(notes, published=True)), spell(music.task(notes))
    assert (published.key, everyday.key) == (Key(5, "minor"), Key(2, "major"))
    assert np.array_equal(published.spellings, everyday.spellings)


@both
def test_empty_measures_keep_the_key_and_its_mode(spell):
    analysis = spell(music.task(music.notes(f"| {G_MINOR} | | | Bb3+D4+F4 | Bb2+D4+F4 | |")))
    keys = analysis.local_keys
    assert (keys[0], keys[5:7], keys[9:]) == (analysis.key, (keys[4],) * 2, (keys[8],) * 2)
    assert not analysis.key_fit[0].any()


@both
def test_staves_have_keys_of_their_own_only_as_published(spell):
    notes = music.notes("Db5 Eb5 F5 Gb5 | Ab5 Bb5 C6 Db6", "E3 F#3 G#3 A3 | B3 C#4 D#4")
    published = spell(music.task(notes, published=True))
    assert {staff: key.signature for staff, key in published.staff_keys.items()} == {0: -5, 1: 4}
    assert published.key == published.staff_keys[0]
    assert spell(music.task(notes)).staff_keys is None


def test_ps13b_takes_the_global_scale_as_published_and_else_the_local_one():
    notes = music.notes("C4 E4 G4 F4 | E4 G#4 B4 D5")
    pins = Corrections(key=Key(0, "major"), local_keys={1: Key(3, "minor")})
    assert spell_ps13b(music.task(notes, pins=pins, published=True)).spellings[5] == -4
    assert spell_ps13b(music.task(notes, pins=pins)).spellings[5] == 8


def test_the_orderings_weigh_the_local_key_differently():
    # G♯ is in force, so it prints nothing. But the local key wants A♭.
    notes = music.notes("G#4 C5 G#4 C5 G#4")
    pins = Corrections(key=Key(3, "major"), local_keys={0: Key(0, "minor")})
    assert spell_pse(music.task(notes, pins=pins, ordering="lex")).spellings[0] == 8
    assert spell_pse(music.task(notes, pins=pins, ordering="sum")).spellings[0] == -4


def test_a_passing_note_is_rewritten_unless_it_is_pinned_or_doubled():
    def second_note(text, **pinned):
        pins = Corrections(key=Key(0, "major"), **pinned)
        analysis = spell_ps13b(music.task(music.notes(text), pins=pins, published=True))
        return music.names([analysis.before_rewrite[1], analysis.spellings[1]])

    assert second_note("F4 F#4 F4") == "F# Gb"
    assert second_note("F4 F#4 F4", spellings={1: 6}) == "F# F#"
    assert second_note("E4 F#4+Ab4+F#5") == "F# F#"


@both
def test_a_tie_chain_keeps_one_spelling_into_another_key(spell):
    notes = music.notes("D4 A4 F#4 | ~F#4 Db4 Ab4 | ~F#4")
    analysis = spell(music.task(notes, signatures=(2, -5, -5)))
    assert music.names(analysis.spellings) == "D A F# F# Db Ab F#"
    assert np.array_equal(analysis.before_rewrite, analysis.spellings)


@both
@pytest.mark.parametrize("published", [False, True])
def test_each_stretch_is_spelled_under_its_kept_signature(spell, published):
    notes = music.notes("C#4+E#4+G#4 F#4 B#4 | Db4+F4+Ab4 Gb4 C5 | G#3+B#3+D#4 F##4 G#4")
    analysis = spell(music.task(notes, signatures=(7, -5, 8), published=published))
    assert music.names(analysis.spellings) == "C# E# G# F# B# Db F Ab Gb C G# B# D# F## G#"
    assert analysis.signatures == tuple(key.signature for key in analysis.local_keys) == (7, -5, 8)
    assert analysis.key.signature == 7


def test_the_estimate_is_the_plainer_of_two_enharmonic_keys():
    notes = music.notes("G#3+B3+D#4 A#4 B4 C#5 | D#5 E5 F##4 G#4 | G#3 C##4 D#4 G#3")
    assert spell_ps13b(music.task(notes)).key == Key(8, "minor")


@both
def test_a_pinned_key_is_taken_and_the_notes_follow(spell):
    notes = music.notes("Db4+F4+Ab4 Gb4 C5 | Db4 Eb4 F4")
    analysis = spell(music.task(notes, pins=Corrections(key=Key(7, "major"))))
    assert (analysis.key, analysis.signatures) == (Key(7, "major"), (7, 7))
    assert music.names(analysis.spellings) == "C# E# G# F# B# C# D# E#"


@both
def test_a_pinned_key_leaves_kept_signatures_as_they_are(spell):
    pins = Corrections(key=Key(1, "minor"), local_keys={1: Key(-2, "major")})
    analysis = spell(music.task(music.notes(G_MINOR), signatures=(-1,) * 4, pins=pins))
    assert (analysis.key, analysis.local_keys[1]) == (pins.key, pins.local_keys[1])
    assert analysis.signatures == (-1,) * 4


def test_a_pinned_note_constrains_its_chord_and_its_measure():
    notes = music.notes("C4 G#3+G#4 C4 G#4")
    keys = {"key": Key(0, "major"), "local_keys": {0: Key(0, "major")}}
    for spelling in (8, -4):
        analysis = spell_pse(music.task(notes, pins=Corrections(spellings={1: spelling}, **keys)))
        assert analysis.spellings.tolist() == [0, spelling, spelling, 0, spelling]


@both
@pytest.mark.parametrize("seed", range(8))
def test_what_holds_for_any_notes(spell, seed):
    rng = random.Random(seed)
    notes = music.random_notes(rng, rng.choice([1, 2, 40]), 6, staves=rng.choice([1, 3, 40]))
    signatures = tuple(rng.randint(-14, 14) for _ in range(6)) if seed % 2 else None
    row = rng.randrange(len(notes))
    spelling = rng.choice(range(7 * int(notes.midi[row]) % 12 - 24, 24, 12))
    pins = Corrections({row: spelling}, {rng.randrange(6): Key(rng.randint(-12, 12), "minor")})
    task = music.task(notes, signatures, pins, published=seed % 4 < 2)
    shares = []
    spell(replace(task, pins=Corrections()))
    analysis = spell(replace(task, progress=shares.append))

    assert np.array_equal(pitch.pitch_class(analysis.spellings), notes.midi % 12)
    assert analysis.spellings[row] == spelling
    assert all(analysis.local_keys[at] == key for at, key in pins.local_keys.items())
    keys = (analysis.key, *analysis.local_keys)
    assert {type(n) for n in (*analysis.signatures, *(key.tonic for key in keys))} == {int}
    assert analysis.key_fit.shape == (6, 24)
    assert 0 <= analysis.key_fit.min() <= analysis.key_fit.max() <= 1
    assert shares == pytest.approx(sorted(shares))
    assert shares[-1] == 1
    # A new table has nothing cached, so this also shows that the cache changes nothing.
    octave_up = spell(replace(task, notes=replace(notes, midi=notes.midi + 12)))
    assert np.array_equal(octave_up.spellings, analysis.spellings)
    assert octave_up.local_keys == analysis.local_keys
    for row in range(0, len(notes), 5):
        assert analysis.reasons.why_spelling(row).options[0].choice == analysis.spellings[row]
    for measure, key in enumerate(analysis.local_keys):
        assert analysis.reasons.why_key(measure).options[0].choice == key


@pytest.mark.parametrize("notes_at_once", [1, 12], ids=["run", "clusters"])
def test_a_long_chromatic_measure_keeps_few_states(notes_at_once, monkeypatch):
    rng, counts, advance = random.Random(0), [], states.Stepper.advance
    rows = [
        (0, n // notes_at_once, False, n % 12 + 12 * rng.randrange(3, 7), 0, False)
        for n in range(300)
    ]

    def counting(stepper, before, step):
        counts.append(len(before))
        return advance(stepper, before, step)

    monkeypatch.setattr(states.Stepper, "advance", counting)
    notes = music.table(rows)
    assert np.array_equal(
        pitch.pitch_class(spell_pse(music.task(notes)).spellings), notes.midi % 12
    )
    assert sum(counts) < 300 * len(KEYS) * 200


@both
def test_raising_from_progress_cancels_and_spoils_nothing(spell):
    def cancel(_share):
        raise InterruptedError

    task = music.task(music.notes(D_MAJOR))
    with pytest.raises(InterruptedError):
        spell(replace(task, progress=cancel))
    assert music.names(spell(task).spellings) == written(D_MAJOR)


def test_the_cache_does_not_keep_a_score_alive():
    notes = music.notes(D_MAJOR)
    spell_pse(music.task(notes))
    alive = weakref.ref(notes)
    del notes
    gc.collect()
    assert alive() is None


def test_the_first_table_of_the_papers_example(corpus):
    notes = spellwright.load(corpus("asap-paper") / "Bach/Fugue/bwv_864/xml_score.musicxml").notes
    method = tables.Method(music.task(notes, published=True), searches=True)
    upper = np.flatnonzero(notes.staff == 0)
    _, table = tables.solve(method, upper, float)
    weights = dict(zip(map(str, KEYS), table.sum(axis=0)[:, 0], strict=True))
    assert [weights[key] for key in ("A major", "F# minor", "C major")] == [38, 33, 169]
    candidates = global_candidates(method.task, KEYS, table, method.margin(len(upper)))
    assert [str(KEYS[place]) for place in candidates.keys[0]] == ["F# minor", "A major"]
