"""The default speller must show each example's lesson."""

from dataclasses import replace

import spellwright
from spellwright.theory.pitch import ascii_name
from spellwright_gui.model.advice import mending
from spellwright_gui.model.examples import EXAMPLES

FIGURED_BASS, TWO_SPELLINGS, CHORALE, PIVOT, RISING_AND_FALLING, DORIAN, MINUET = EXAMPLES


def differences(example):
    score = spellwright.load(example.path)
    analysis = spellwright.analyse(score)
    marks = spellwright.compare(score, analysis).marks
    return [
        (ascii_name(score.spellings[row]), ascii_name(analysis.spellings[row])) for row in marks
    ]


def test_the_chord_and_the_line_are_spelled_as_written():
    assert differences(TWO_SPELLINGS) == []
    assert differences(RISING_AND_FALLING) == []


def test_the_three_slips_of_the_chorale_are_found():
    assert differences(CHORALE) == [("Db", "C#"), ("Gb", "F#"), ("A#", "Bb")]


def test_the_minuet_changes_key_and_has_an_e_sharp():
    score = spellwright.load(MINUET.path)
    analysis = spellwright.analyse(score)
    assert score.warnings == ()
    assert [str(analysis.local_keys[at]) for at in (0, 12, 19, 31)] == [
        "A major",
        "E major",
        "F# minor",
        "A major",
    ]
    assert {ascii_name(s) for s in analysis.spellings[score.notes.midi % 12 == 5]} == {"E#"}


def harmony_of(example):
    score = spellwright.load(example.path)
    return score, spellwright.analyse(score).harmony


def test_one_sound_is_a_german_sixth_and_then_a_dominant_seventh():
    score, harmony = harmony_of(TWO_SPELLINGS)
    sixth, seventh = (harmony.chords[at] for at in harmony.chord_of[score.notes.midi % 12 == 6][:2])
    assert (sixth.measure + 1, sixth.numeral) == (2, "Ger+6")
    assert (seventh.measure + 1, seventh.quality) == (6, "dominant seventh")


def test_a_pivot_leads_to_the_dominant_and_a_cadence_confirms_it():
    _, harmony = harmony_of(PIVOT)
    pivot = next(chord for chord in harmony.chords if chord.pivot)
    assert (str(pivot.pivot.key), str(pivot.key)) == ("C major", "G major")
    assert pivot.measure in PIVOT.pictured
    assert pivot.key in [cadence.key for cadence in harmony.cadences if "authentic" in cadence.kind]


def test_the_chromatic_notes_pass():
    score, harmony = harmony_of(RISING_AND_FALLING)
    chromatic = (score.spellings < 0) | (score.spellings > 6)
    assert {harmony.roles[row].value for row in chromatic.nonzero()[0]} == {"passing"}


def test_the_dorian_tune_has_a_major_subdominant():
    _, harmony = harmony_of(DORIAN)
    assert [str(span.key) for span in harmony.phrases] == ["D dorian"]
    assert [chord.numeral for chord in harmony.chords[:2]] == ["i", "IV"]


def test_the_figured_bass_has_four_faults_and_none_once_they_are_mended():
    score, sheet = spellwright.load(FIGURED_BASS.path), FIGURED_BASS.assignment().given
    found = spellwright.proofread(score, given=sheet, rules="strict")
    faults = [each.rule or each.kind for each in found.mistakes]
    assert faults == ["figure", "parallel-fifths", "numeral", "unresolved-seventh"]
    assert found.doubts == found.warnings == score.warnings == ()
    midi, spellings = score.notes.midi.copy(), score.spellings.copy()
    for row, pitch in (change for each in found.mistakes for change in mending(each)):
        spellings[row], midi[row] = pitch
    numerals = tuple(n._replace(text=n.text.replace("III", "i6")) for n in score.numerals)
    mended = replace(
        score, notes=replace(score.notes, midi=midi), spellings=spellings, numerals=numerals
    )
    again = spellwright.proofread(mended, given=sheet, rules="strict")
    assert (again.mistakes, again.doubts, again.percent) == ((), (), 100)
