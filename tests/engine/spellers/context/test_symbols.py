from dataclasses import replace

import pytest

from spellwright import Settings, analyse
from spellwright.model.notes import ChordSymbol
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from tests import scores
from tests.engine.spellers.context.music import MAJOR, MINOR, SEVENTH, joined, names, spell
from tests.musicxml_cases import case


def lead_sheet(tmp_path, tune, chords, fifths=0):
    """A root and a shape for each measure, or None for N.C."""
    score = scores.score(tmp_path, tune, fifths=fifths)
    symbols = tuple(
        ChordSymbol(4.0 * index, root, root, tuple(root + step for step in shape))
        for index, (root, shape) in enumerate(chord or (0, ()) for chord in chords)
    )
    return replace(score, notes=replace(score.notes, symbols=symbols))


def cadence(tonic):
    chords = [(tonic, MAJOR), (tonic - 1, MAJOR), (tonic + 1, SEVENTH), (tonic, MAJOR)] * 2
    measures = [
        " ".join(
            pitch.ascii_name(root + step, 60 + pitch.pitch_class(root + step))
            for step in (0, 4, 1, 4)
        )
        for root, _ in chords
    ]
    return joined(*measures), chords


@pytest.mark.parametrize("signatures", [None, (0,) * 8])
def test_a_chord_tone_is_spelled_as_its_symbol_has_it(tmp_path, signatures):
    tune = "C4 E4 G4 C5 | G#4:4 | G4:4 | Ab4:4 | G4:4 | D#4:4 | Db4:4 | C4:4"
    chords = [(0, MAJOR), (4, SEVENTH), (0, MAJOR), (-1, MINOR), (0, MAJOR), (5, SEVENTH)]
    score = lead_sheet(tmp_path, tune, [*chords, (-5, (*MAJOR, 5)), (0, MAJOR)])
    analysis = spell(score, signatures)
    assert names(analysis.spellings) == names(score.spellings)
    assert "symbol" in analysis.reasons.why_spelling(4).options[0].reason


@pytest.mark.parametrize("tonic", [-7, -6, -5, 5, 6, 7])
def test_the_symbols_choose_the_side(tmp_path, tonic):
    score = lead_sheet(tmp_path, *cadence(tonic))
    analysis = spell(score)
    assert names(analysis.spellings) == names(score.spellings)
    assert set(analysis.signatures) == {tonic}


def test_the_symbols_give_way_to_a_pinned_key_or_a_kept_signature(tmp_path):
    score = lead_sheet(tmp_path, *cadence(7))
    for analysis in (spell(score, key=Key(-5, "major")), spell(score, (-5,) * 8)):
        assert names(analysis.spellings) == names(score.spellings - 12)
    pinned = spell(score, local_keys={3: Key(-5, "major")})
    assert names(pinned.spellings[12:16]) == names(score.spellings[12:16] - 12)


def test_a_pinned_note_overrules_its_symbol(tmp_path):
    score = lead_sheet(tmp_path, *cadence(4))
    assert names(spell(score, spellings={1: -4}).spellings[:3]) == "E Ab B"


def test_a_symbol_asks_for_no_double_accidental(tmp_path):
    chords = [(-2, MAJOR), (0, (0, -3, -6, -9)), (-2, MAJOR)]
    score = lead_sheet(tmp_path, "Bb4 D5 F5 D5 | C5 A4:3 | Bb4:4", chords, -2)
    assert names(spell(score).spellings) == names(score.spellings)


def test_no_chord_is_no_evidence(tmp_path):
    tune, _ = cadence(3)
    bare = spell(scores.score(tmp_path, tune))
    assert spell(lead_sheet(tmp_path, tune, [None])).confidence.tolist() == bare.confidence.tolist()


def test_an_altered_fifth_on_a_white_key_keeps_that_name(tmp_path):
    chords = [(-1, MAJOR), (3, (0, 4, 8)), (2, MINOR), (-1, MAJOR)]
    score = lead_sheet(tmp_path, "F4 A4 C5 A4 | A4 F4 F4 E4 | D4:4 | F4:4", chords, -1)
    assert names(spell(score).spellings) == names(score.spellings)


@pytest.mark.parametrize("signatures", ["keep", "estimate"])
def test_a_correct_lead_sheet_with_borrowed_chords_is_left_alone(signatures):
    score = case("melody-against-chord")
    analysis = analyse(score, Settings(signatures=signatures))
    assert names(analysis.spellings) == names(score.spellings)


def test_a_chromatic_note_between_chord_tones_is_named_by_where_it_leads(tmp_path):
    tune = "F2 A2 C3 B2 | Bb2 D3 F3 F#3 | G3 Bb2 D3 Db3 | C3 E3 G3 Gb3 | F3:4"
    chords = [(-1, SEVENTH), (-2, SEVENTH), (1, (*MINOR, -2)), (0, SEVENTH), (-1, MAJOR)]
    score = lead_sheet(tmp_path, tune, chords, -1)
    assert names(spell(score, score.signatures).spellings) == names(score.spellings)


def test_a_moving_line_has_plain_names_on_white_keys(tmp_path):
    tune = "F4 A4 C5 A4 | Db4 F4 B4 Ab4 | Cb5:4 | C5 G4 E4 G4 | F4:4"
    chords = [(-1, MAJOR), (-5, SEVENTH), (-5, SEVENTH), (0, SEVENTH), (-1, MAJOR)]
    score = lead_sheet(tmp_path, tune, chords, -1)
    assert names(spell(score).spellings) == names(score.spellings)


@pytest.mark.parametrize("tonic", [-7, -6, 6, 7])
def test_a_remote_key_keeps_its_own_scale(tmp_path, tonic):
    def note(step):
        return pitch.ascii_name(tonic + step, 60 + pitch.pitch_class(tonic + step))

    tune = joined(*(" ".join(map(note, steps)) for steps in [(0, 2, 4, -1), (1, 3, 5, 0)] * 4))
    chords = [(tonic, MAJOR), (tonic + 1, SEVENTH)] * 3 + [(tonic, MAJOR)] * 2
    score = lead_sheet(tmp_path, tune, chords)
    assert names(spell(score).spellings) == names(score.spellings)


def test_an_altered_fifth_may_follow_its_line(tmp_path):
    tune = "C4 E4 G4 E4 | E4 F#4 G4 C4 | C5 A4 F4 D4 | C4:4"
    chords = [(0, MAJOR), (0, (0, 4, -6, -2)), (-1, MAJOR), (0, MAJOR)]
    score = lead_sheet(tmp_path, tune, chords)
    assert names(spell(score).spellings) == names(score.spellings)
