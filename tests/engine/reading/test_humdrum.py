"""Humdrum's **kern."""

import pytest

from tests.engine.reading.texts import found, kern, opened, timed

NOTES = {
    "exchanged spines": (
        "**kern,**kern / 2C,4e / *x,*x / 4f,. / 4g,4D / *-,*-",
        "C3@0 E4@0 F4@1 D3@2 G4@2",
    ),
    "an added spine": ("**kern / 4c / *+ / *,**kern / 4d,4f / *-,*-", "C4@0 D4@1 F4@1"),
    "tuplets and breves": (
        "**kern / 12c / 6d / 3%2e / 0f / 4g / *-",
        "C4@0 D4@0.333 E4@1 F4@3.67 G4@11.7",
    ),
    "grace notes": ("**kern,**kern / 2C,4e / .,8qa / .,4g / *-,*-", "C3@0 E4@0 A4@1 G4@1"),
    "a note over a barline": (
        "**kern,**kern / 1C,2e / =2,=2 / .,2f / 4D,4g / *-,*-",
        "C3@0 E4@0 F4@2 D3@4 G4@4",
    ),
    "ties in a chord": ("**kern / [4c 4e / 4c_ 4e / 4c] 4g / *-", "C4@0 E4@0 E4@1 G4@2"),
    "a rest with a place": ("**kern / 4rgg / 4B-- / *-", "Bbb3@1"),
    "a clarinet": ("**kern / *ITrd1c2 / *k[b-] / 4f / 4b- / *-", "F4@0 Bb4@1"),
}


@pytest.mark.parametrize(("lines", "notes"), NOTES.values(), ids=NOTES)
def test_notes(tmp_path, lines, notes):
    score = opened(tmp_path, kern(lines))
    assert (timed(score), score.warnings) == (notes, ())


def test_a_transposing_part_is_written_as_its_player_reads_it(tmp_path):
    score = opened(tmp_path, kern(NOTES["a clarinet"][0]))
    assert found(score, "//step/text() | //fifths/text()") == "1 G C"


def test_lyrics_chord_symbols_and_endings(tmp_path):
    rows = [
        "**kern,**text,**mxhm,**harm / *k[],*,*,* / *d:dor,*,*,* / *>A,*,*,* / =1,=1,=1,=1",
        "1d,A-,D minor,i / =2,=2,=2,=2 / *>A1,*,*,* / 1f,-men,B- major-seventh/D,.",
        "=3:|!,=,=,= / *>A2,*,*,* / 1d;,.,.,. / ==,==,==,== / *-,*-,*-,*-",
    ]
    score = opened(tmp_path, kern(" / ".join(rows)))
    assert found(score, "//lyric/*/text()") == "begin A end men"
    assert found(score, "//kind/text() | //mode/text()") == "dorian minor major-seventh"
    assert found(score, "//ending/@type") == "start stop start discontinue"
    assert score.tree.root.find(".//fermata") is not None
    assert score.warnings == ("Left out of the score: Roman numerals (the **harm spine).",)


def test_a_short_voice_does_not_shift_the_next_measure(tmp_path):
    score = opened(tmp_path, kern("**kern,**kern / =1,=1 / 2C,4e / =2,=2 / 2D,2f / *-,*-"))
    assert timed(score) == "C3@0 E4@0 D3@2 F4@2"
    assert score.warnings[0].endswith("in measure 1.")


def test_music_without_barlines_is_barred_by_its_metre(tmp_path):
    score = opened(tmp_path, kern("**kern / *M2/4 / 2c / 2d / 2e / *-"))
    assert score.notes.measure.tolist() == [0, 1, 2]


def test_a_file_that_stops_early_says_so(tmp_path):
    assert "cut short" in opened(tmp_path, kern("**kern / 4c / 4d")).warnings[0]


def test_a_metronome_mark_has_its_note(tmp_path):
    score = opened(tmp_path, "!!!OMD: Lento [quarter-dot] = 50\n" + kern("**kern / 4c / *-"))
    assert found(score, "//words/text()") == "Lento ♩. = 50"


@pytest.mark.parametrize(
    ("token", "marks"),
    [
        ("ddt", "above flat"),
        ("eeT", "above sharp"),
        ("ddT", ""),
        ("ccW", "below flat"),
        ("g ddm", "above flat"),
        ("ccSSs", ""),
        ("gsSSs", "below sharp"),
        ("a$ss", "above flat below sharp"),
        ("gS", ""),
    ],
)
def test_an_ornament_shows_the_accidentals_that_its_intervals_need(tmp_path, token, marks):
    score = opened(tmp_path, kern(f"**kern / 2{token} / *-"))
    assert found(score, "//accidental-mark/@placement | //accidental-mark/text()") == marks
    assert len(score.tree.root.xpath("//notations/*/*[not(self::accidental-mark)]")) == 1


def test_a_spiccato_is_still_one_without_a_turn(tmp_path):
    assert opened(tmp_path, kern("**kern / 2gs / *-")).tree.root.find(".//spiccato") is not None


def test_hidden_notes_count_and_are_drawn_small(tmp_path):
    score = opened(tmp_path, kern("**kern / 4c / 4dyy / 4ryy / *-"))
    assert (timed(score), score.warnings) == ("C4@0 D4@1", ())
    assert found(score, "//note[type/@size]//step/text() | //note[rest]/@print-object") == "D no"
