"""Notes that do not sound as written, lengths that mislead, and what was saved about them."""

import re
import shutil

import pytest

from spellwright import Key, analyse, export, load, mark_class, proofread
from spellwright.marking.classwork.decisions import row_at
from tests import scores
from tests.musicxml_cases import FILES, case, edited, exported, note

SAVED = FILES / "saved-by-1.1"
OCTAVE_DOWN = {"</chromatic>": "</chromatic><octave-change>-1</octave-change>"}
OCTAVE_CLEF = {"</line>": "</line><clef-octave-change>-1</clef-octave-change>"}


def hidden(name):
    return {note(name): note(name).replace("<note>", '<note print-object="no">')}


def headed(name, shape):
    pitch = f"{note(name).removeprefix('<note>')}</pitch>"
    return {pitch: f"{pitch}<notehead>{shape}</notehead>"}


def test_invisible_notes_only_play_a_trill():
    model, student = case("hidden-trill-model"), case("hidden-trill-student")
    assert proofread(student, reference=model).percent == 100
    assert proofread(model, reference=student).percent == 100
    assert [term.kind for term in model.warnings[0].facts["kinds"].facts["items"]] == ["invisible"]


def test_an_invisible_voice_changes_no_key_and_is_exported_as_it_stands(tmp_path):
    score = case("hidden-spacer-voice")
    analysis = analyse(score)
    assert analysis.key == Key(4, "major")
    assert analysis.spellings.tolist() == score.spellings.tolist()
    path = "//note[@print-object='no']/pitch/*/text()"
    assert exported(score, tmp_path)[0].xpath(path) == score.tree.root.xpath(path) != []


def test_an_invisible_note_that_carries_a_tie_sounds_on(tmp_path):
    start = '<note print-object="no"><pitch><step>E</step>'
    xml = scores.musicxml("C4:2 E4~ ~E4~ | ~E4:4").split("<note><pitch><step>E</step>")
    text = xml[0] + start.replace(' print-object="no"', "") + xml[1] + start + xml[2]
    (tmp_path / "a.xml").write_text(text + "<note><pitch><step>E</step>" + xml[3])
    assert load(tmp_path / "a.xml").notes.struck_row.tolist() == [0, 1, 1, 1]


def test_a_note_without_a_head_sounds_and_so_does_a_score_of_invisible_notes(tmp_path):
    assert len(edited(tmp_path, "C4 D4", changes=headed("D4", "none")).notes) == 2
    assert len(edited(tmp_path, "C4:4", changes=hidden("C4")).notes) == 1


def test_a_note_with_neither_head_nor_stem_is_invisible(tmp_path):
    before, _, after = scores.musicxml("C4 D4").rpartition("</note>")
    unseen = "<stem>none</stem><notehead>none</notehead>"
    (tmp_path / "a.xml").write_text(f"{before}{unseen}</note>{after}")
    assert scores.names(load(tmp_path / "a.xml")) == "C4"


def test_a_touching_pitch_does_not_sound():
    chords = analyse(case("artificial-harmonics")).harmony.chords
    assert [chord.numeral for chord in chords] == ["I", "V7", "I", "V", "I"]


@pytest.mark.parametrize(
    ("music", "midi"), [("A4,D5", [69]), ("D5", [74]), ("Bb4,D5", [70, 74])], ids=str
)
def test_a_bare_diamond_is_touched_only_a_fourth_above_a_note(tmp_path, music, midi):
    assert edited(tmp_path, music, changes=headed("D5", "diamond")).notes.midi.tolist() == midi


@pytest.mark.parametrize(
    ("music", "changes", "first"),
    [
        ("G3 C4 E4", OCTAVE_CLEF, 55),
        ("G4 C5 E5", OCTAVE_CLEF, 55),
        ("G3 C4 E4", {}, 43),
        ("G3 C4 E4", OCTAVE_CLEF | {"Part 1": "Guitar"}, 43),
        ("G2 C4 E4", OCTAVE_CLEF | {"Part 1": "Guitar"}, 43),
    ],
)
def test_the_octave_of_a_clef_and_a_transposition_counts_once(tmp_path, music, changes, first):
    score = edited(tmp_path, music, transpose=(0, 0), changes=OCTAVE_DOWN | changes)
    assert score.notes.midi[0] == first
    assert exported(score, tmp_path)[1].notes.midi.tolist() == score.notes.midi.tolist()


@pytest.mark.parametrize("late", ["<attributes>.*?</attributes>", "<divisions>.*?</divisions>"])
def test_notes_ahead_of_the_first_attributes_take_their_divisions(tmp_path, late):
    xml = scores.musicxml("C5 D5 E5:2 / C4:4 | C4:4")
    moved = re.search(late, xml)[0]
    wrapped = moved if "<attributes>" in moved else f"<attributes>{moved}</attributes>"
    (tmp_path / "a.xml").write_text(
        xml.replace(moved, "").replace("<backup>", wrapped + "<backup>")
    )
    score = load(tmp_path / "a.xml")
    assert (score.notes.onset.tolist(), score.warnings) == ([0, 0, 1, 2, 4], ())


@pytest.mark.parametrize(("opening", "length"), [('"1" implicit="yes"', 1), ('"0"', 1), ('"1"', 4)])
def test_a_full_measure_rest_leaves_a_pickup_short(tmp_path, opening, length):
    xml = scores.musicxml("G4 | C5:4", "r:4 | C3:4").replace('number="1"', f"number={opening}")
    (tmp_path / "a.xml").write_text(xml.replace("<rest/>", '<rest measure="yes"/>'))
    assert load(tmp_path / "a.xml").notes.measures.length.tolist() == [length, 4]


def corrected(score):
    notes = score.notes
    return [(notes.onset[row], notes.midi[row]) for row in sorted(score.corrections.spellings)]


@pytest.mark.parametrize(
    ("name", "notes"), [("corrected", [(0, 66), (2, 61)]), ("late-attributes", [(1, 66)])]
)
def test_corrections_saved_before_these_readings_land_on_their_notes(tmp_path, name, notes):
    score = load(SAVED / f"{name}.musicxml")
    assert corrected(score) == notes
    assert "lost-corrections" not in [warning.kind for warning in score.warnings]
    export(score, analyse(score), tmp_path / "again.musicxml")
    assert corrected(load(tmp_path / "again.musicxml")) == notes


def test_a_marking_saved_before_these_readings_lands_on_its_notes(tmp_path):
    (work,) = mark_class(shutil.copytree(SAVED / "class", tmp_path / "class"))
    score, comments = work.score, work.decisions.note_comments
    commented = {text: score.notes.midi[row_at(score, place)] for place, text in comments.items()}
    assert commented == {"The visible A.": 69, "The tenor's D.": 62}
    (added,) = work.proofreading.mistakes
    assert (added.written.midi, added.right.midi) == (57, 54)
    ((dismissed, _),) = work.decisions.dismissed
    assert score.spellings[row_at(score, dismissed)] == -6
