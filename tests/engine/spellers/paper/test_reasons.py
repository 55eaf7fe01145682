from spellwright.model.corrections import Corrections
from spellwright.spellers.paper import spell_ps13b, spell_pse
from spellwright.theory.keys import Key
from tests.engine.spellers.paper import music

C_MAJOR = Key(0, "major")


def reasons(spell, text, spellings=None, **settings):
    pins = Corrections(spellings or {}, {0: C_MAJOR}, C_MAJOR)
    return spell(music.task(music.notes(text), pins=pins, **settings)).reasons


def figures(explanation):
    return [(music.names([o.choice]), " ".join(o.figures)) for o in explanation.options]


def test_each_alternative_shows_the_cost_of_its_best_measure():
    # G♭ is remote from C major, and the G after it needs its natural back, which is free.
    lex = reasons(spell_pse, "C4 F#4 G4", ordering="lex").why_spelling(1)
    assert figures(lex) == [("F#", "1 1 0 0 0"), ("Gb", "1 1 1 0 0")]
    loss = lex.options[1].reason
    assert (loss.kind, loss.facts) == ("more-remote-accidentals", {"own": 1, "best": 0})
    assert loss.endswith("chromatic scale: 1 against 0.")
    added = reasons(spell_pse, "C4 F#4 G4", ordering="sum").why_spelling(1)
    assert figures(added) == [("F#", "2 0 0 0"), ("Gb", "2 1 0 0")]
    assert (len(lex.columns), len(added.columns)) == (5, 4)


def test_a_passing_note_rule_owns_up():
    why = reasons(spell_pse, "F4 F#4 F4").why_spelling(1)
    assert figures(why) == [("Gb", "2 1 0 0"), ("F#", "2 0 0 0")]
    assert why.options[0].reason.facts["note"] == "an upper neighbour note"
    assert why.options[1].reason.kind == "overruled"


def test_ps13b_shows_no_costs_that_it_did_not_weigh():
    for published, scale in [(True, "global"), (False, "local")]:
        why = reasons(spell_ps13b, "C4 F#4 G4", published=published).why_spelling(1)
        assert figures(why) == [("F#", ""), ("Gb", "")]
        assert [o.reason.kind for o in why.options] == [
            f"in-{scale}-scale",
            f"not-in-{scale}-scale",
        ]


def test_a_pin_is_named_as_the_reason_through_a_chord_and_a_tie():
    pinned = reasons(spell_pse, "F#3+F#4 | ~F#3", {0: -6})
    own, doubled, tied = map(pinned.why_spelling, range(3))
    assert own.options[0].reason.kind == tied.options[0].reason.kind == "spelling-pinned"
    assert doubled.options[0].reason.kind == "doubled"
    assert tied.facts[0].kind == "tied"


def test_a_very_long_measure_is_explained_without_figures():
    why = reasons(spell_pse, "C4 " * 301).why_spelling(0)
    assert (why.columns, why.options[0].choice) == ((), 0)
    assert why.method.kind == "too-long-to-weigh"


def test_keys_come_with_their_three_ranks_best_first():
    task = music.task(music.notes("C4 E4 G4 F4 | G4 F#4 G4 D4 |"), published=True)
    analysis = spell_pse(task)
    options = analysis.reasons.why_key(1).options
    ranks = [tuple(map(int, option.figures)) for option in options]
    assert options[0].choice == analysis.local_keys[1]
    assert all(3 * cost + 3 * previous + 2 * home == total for cost, previous, home, total in ranks)
    assert [rank[3] for rank in ranks] == sorted(rank[3] for rank in ranks)
    assert analysis.reasons.why_key(2).options[0].reason.kind == "key-carries-on"


def test_the_mode_correction_owns_up():
    notes = music.notes("C3+E4+G4 G#4 A4 B4 | G2+D4+F4 B4 | C3+E4+G4 C5")
    analysis = spell_pse(music.task(notes))
    turned, ranked = analysis.reasons.why_key(0).options[:2]
    assert (turned.choice, ranked.choice) == (C_MAJOR, Key(3, "minor"))
    assert turned.reason.kind == "mode-corrected"
    assert analysis.reasons.why_spelling(0).facts[0].kind == "spelled-in-relative"


def test_a_pinned_key_is_named_as_the_reason():
    assert reasons(spell_pse, "F#4 C#5").why_key(0).options[0].reason == "You chose this key."
