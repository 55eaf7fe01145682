"""The sheets for writing, for labelling and for drills. test_worksheets.py has the older three."""

import mido
import pytest
from lxml import etree

from spellwright import Key, SpellwrightError, cli, export_worksheet, load, proofread, worksheet
from spellwright.marking.worksheets import sheet_and_key
from spellwright.marking.worksheets.tasks import DRILLS, headings
from spellwright.musicxml.own_task import task_of, version_of
from spellwright.theory.keys import KEYS
from spellwright.theory.pitch import ascii_name
from spellwright_resources import FOLDER
from tests import scores
from tests.figured import with_figures
from tests.schema import musicxml_schema

EXAMPLES = FOLDER / "examples"
CHORALE = (
    "E5:2 F5 E5 | D5:2 D5:2 | C5:4 | C5:2 B4:2 | C5:2 B4:2 | A4:4",
    "C5:2 C5:2 | C5:2 B4:2 | G4:4 | A4:2 A4:2 | A4:2 G#4:2 | E4:4",
    "G4:2 A4:2 | G4:2 G4 F4 | E4:4 | E4:2 F4:2 | E4:2 E4 D4 | C4:4",
    "C3:2 F3:2 | G3:2 G2:2 | C3:4 | A2:2 D3:2 | E3:2 E3:2 | A2:4",
)
TUNE = "G4 A4 B4 C5 | D5:2 B4:2 | C5 B4 A4:2 | G4:4"


def names(score, measure=None):
    notes = score.notes
    rows = [row for row in range(len(notes)) if measure in (None, notes.measure[row])]
    return [ascii_name(int(score.spellings[row]), int(notes.midi[row])) for row in rows]


def figures(score):
    return {each.onset: [figure[:2] for figure in each.figures] for each in score.figures}


def lyrics(score):
    return [each.text for each in score.tree.root.iter("text")]


@pytest.fixture
def chorale(tmp_path):
    return scores.score(tmp_path, *CHORALE)


def test_a_chorale_gives_its_tune_and_is_its_own_key(chorale):
    sheet = worksheet(chorale, "harmonise", measures=range(3, 6))
    assert names(sheet.score) == ["C5", "B4", "C5", "B4", "A4"] and not sheet.warnings
    assert names(sheet.model) == [n for at in range(3, 6) for n in names(chorale, at)]
    assert sheet.score.measure_numbers == ("4", "5", "6") and len(sheet.score.staves) == 2


def test_figures_are_worked_out_from_the_notes(chorale):
    sheet = worksheet(chorale, "figured-bass")
    assert names(sheet.score) == [each[:2] for each in CHORALE[3].replace("|", "").split()]
    found = figures(sheet.score)
    assert found == figures(sheet.model) and 0 not in found
    assert found[4] == [(4, None)] and found[14] == [(6, None), (5, None)]
    assert found[16] == [(6, None), (4, None)] and found[18] == [(None, 1)]


def test_a_bass_keeps_its_own_figures_and_gets_parts_that_obey_them():
    bass = load(EXAMPLES / "figured-bass-sheet.musicxml")
    sheet = worksheet(bass, "figured-bass")
    assert figures(sheet.score) == figures(bass) != {} and names(sheet.score) == names(bass)
    assert sheet.warnings[0].kind == "written-key"
    assert proofread(sheet.model, task="part-writing", given=bass).percent == 100


def test_a_stroke_that_musescore_would_drop_becomes_an_accidental(tmp_path):
    bass = with_figures(scores.score(tmp_path, "D3 E3 D3 F3", fifths=-1), r". 6\ 6\ 4+")
    sheet = worksheet(bass, "figured-bass")
    assert figures(sheet.score) == {1: [(6, 1)], 2: [(6, 0)], 3: [(4, 0)]}
    assert not any(each.stroke for stack in sheet.score.figures for each in stack.figures)


def test_a_sheet_of_numerals_is_marked_at_its_blanks_alone():
    sheet = worksheet(load(EXAMPLES / "to-the-dominant.musicxml"), "numerals", count=3)
    done, empty = (
        proofread(each, task="numerals", given=sheet.score) for each in (sheet.model, sheet.score)
    )
    assert (done.percent, empty.percent) == (100, 0)
    assert [each.kind for each in empty.mistakes] == ["missing"] * 3


def test_numerals_are_given_with_their_key_and_one_note(chorale, tmp_path):
    sheet = worksheet(chorale, "realise", measures=range(3))
    assert len(sheet.score.notes) == 1
    assert [each.text for each in sheet.score.numerals][:2] == ["C: I", "IV"]
    words = iter(("Ib", "IV", "V7", "I"))
    head, *notes = scores.musicxml("E3 F3 G3 C3").split("</note>")
    text = head + "".join(f"<lyric><text>{next(words)}</text></lyric></note>{n}" for n in notes)
    (own := tmp_path / "own.musicxml").write_text(text, encoding="utf-8")
    sheet = worksheet(load(own), "realise")
    assert [each.text for each in sheet.score.numerals] == ["C: Ib", "IV", "V7", "I"]
    assert sorted(name[0] for name in names(sheet.model)[8:12]) in (list("BDFG"), list("BFGG"))


@pytest.mark.parametrize("task", ["harmonise", "figured-bass", "realise"])
def test_the_parts_written_for_a_bare_tune_break_no_rule(tmp_path, task):
    sheet = worksheet(scores.score(tmp_path, TUNE, fifths=1), task)
    found = proofread(sheet.model, task="part-writing", given=sheet.score)
    assert found.percent == 100 and "4 parts" in found.checked[0]


@pytest.mark.parametrize(
    "dominant",
    [
        "G2,F3,B3,A4:4",
        "C5:2 B4:2 / G2,G3,D4:4",
        "G2,G3,E4,C5:2 G2,F3,D4,B4:2",
    ],
)
def test_the_key_to_numerals_with_a_dissonance_passes_its_own_sheet(tmp_path, dominant):
    score = scores.score(tmp_path, f"C3,G3,E4,C5:4 | F3,A3,F4,C5:4 | {dominant} | C3,G3,E4,C5:4")
    sheet = worksheet(score, "realise")
    found = proofread(sheet.model, given=sheet.score)
    assert (found.percent, found.doubts) == (100, ())


def test_a_dictation_tells_nothing_past_its_first_note_and_has_its_sound(tmp_path):
    one, other = (
        worksheet(scores.score(tmp_path, tune, fifths=1), "dictation")
        for tune in (TUNE, "G4 D4:3 | E4:4 | F#4 r:2 A4 | G4:4")
    )
    for sheet, name in ((one, "a.xml"), (other, "b.xml"), (other, "b.mid")):
        export_worksheet(sheet, tmp_path / name)
    assert (tmp_path / "a.xml").read_bytes() == (tmp_path / "b.xml").read_bytes()
    assert names(one.score) == ["G4"] and one.score.signatures == (1,) * 4
    sound = mido.MidiFile(tmp_path / "b.mid")
    assert [m.note for m in sound if m.type == "note_on" and m.velocity] == [67, 62, 64, 66, 69, 67]
    assert sound.length == pytest.approx(16 * 60 / other.model.tempos[0][1], abs=0.01)


def test_blanks_stand_where_the_key_has_its_answers(chorale):
    cadences = worksheet(chorale, "cadences")
    assert lyrics(cadences.model) == ["PAC", "PAC"] and set("".join(lyrics(cadences.score))) == {
        "_"
    }
    roles = worksheet(chorale, "non-chord-tones")
    assert "suspension" in lyrics(roles.model)
    assert len(lyrics(roles.score)) == len(roles.questions)
    assert names(roles.score) == names(roles.model) == names(chorale)


SEMITONES = {
    "major triad": [4, 3], "minor triad": [3, 4], "diminished triad": [3, 3],
    "augmented triad": [4, 4], "dominant seventh": [4, 3, 3], "major seventh": [4, 3, 4],
    "minor seventh": [3, 4, 3], "half-diminished seventh": [3, 3, 4],
    "diminished seventh": [3, 3, 3], "major": [2, 2, 1, 2, 2, 2, 1],
    "natural minor": [2, 1, 2, 2, 1, 2, 2], "harmonic minor": [2, 1, 2, 2, 1, 3, 1],
    "melodic minor": [2, 1, 2, 2, 2, 2, 1],
}  # fmt: skip


@pytest.mark.parametrize(("task", "step"), [("triads", 2), ("sevenths", 2), ("scales", 1)])
def test_chords_and_scales_have_their_semitones_and_letters_in_every_key(task, step):
    sheet = worksheet(None, task, count=999, keys=KEYS, clefs=("tenor", "treble"))
    assert len(sheet.questions) >= 60 and sheet.warnings[0].kind == "little-to-drill"
    for at, question in enumerate(sheet.questions):
        midi = sheet.model.notes.midi[sheet.model.notes.measure == at]
        kind = question.given.split(" ", 1)[1] if task == "scales" else question.given
        assert (midi[1:] - midi[:-1]).tolist() == SEMITONES[kind]
        letters = ["CDEFGAB".index(name[0]) for name in names(sheet.model, at)]
        assert letters == [(letters[0] + step * n) % 7 for n in range(len(midi))]
        assert names(sheet.score, at) == names(sheet.model, at)[:1]


def test_intervals_are_those_that_music21_hears():
    from music21 import interval, pitch

    sheet = worksheet(None, "intervals", count=60, keys=KEYS)
    for at, question in enumerate(sheet.questions):
        notes = [pitch.Pitch(name.replace("b", "-")) for name in names(sheet.model, at)]
        heard = interval.Interval(*notes)
        side = "above" if heard.semitones > 0 else "below"
        assert question.given.split(" ", 1)[1] == f"{heard.niceName.lower()} {side}"
        assert "key" not in question.reason and " of " not in question.reason


def test_signatures_are_asked_once_each_and_never_empty():
    keys = (Key(0, "major"), Key(-3, "major"), Key(0, "minor"), Key(6, "minor"))
    sheet = worksheet(None, "signatures", keys=keys, clefs=("alto",))
    assert sorted(sheet.model.signatures) == [-3, 3] and sheet.score.signatures == (0, 0)
    assert "F♯ minor has F♯, C♯ and G♯." in [each.reason for each in sheet.questions]
    assert sheet.score.tree.root.findtext(".//clef/sign") == "C"


@pytest.mark.parametrize("task", DRILLS)
def test_each_student_has_a_version_whose_key_can_be_made_again(tmp_path, task):
    options = {"count": 3, "keys": (Key(2, "major"), Key(-1, "minor"), Key(5, "minor"))}
    sheets = [worksheet(None, task, seed=seed, **options) for seed in range(4)]
    assert len({each.questions for each in sheets}) > 1
    export_worksheet(sheets[3], tmp_path / "a.xml")
    work = load(tmp_path / "a.xml")
    assert (task_of(work), version_of(work)) == (task, 3)
    for given in (None, sheets[0].score):
        _, key = sheet_and_key(work, given)
        assert (names(key), key.signatures) == (names(sheets[3].model), sheets[3].model.signatures)


@pytest.mark.parametrize("task", headings())
def test_a_sheet_names_its_task_and_has_the_teachers_words(chorale, tmp_path, task):
    score = load(EXAMPLES / "to-the-dominant.musicxml") if task == "spelling" else chorale
    words = "Due <Friday> & no later.\x0b\nUse a pencil."
    sheet = worksheet(None if task in DRILLS else score, task, instructions=words)
    for answers in (False, True):
        export_worksheet(sheet, path := tmp_path / "a.musicxml", answers=answers)
        assert "Due &lt;Friday&gt; &amp; no later." in path.read_text(encoding="utf-8")
        assert task_of(again := load(path)) == task and not again.warnings
    assert task_of(score) is None


def test_the_musicxml_is_valid(chorale, corpus, tmp_path):
    schema = musicxml_schema(corpus("musicxml") / "schema")
    for task in ("figured-bass", "realise", "dictation", "cadences", "triads", "signatures"):
        sheet = worksheet(None if task in DRILLS else chorale, task)
        for answers in (False, True):
            export_worksheet(sheet, tmp_path / "a.xml", answers=answers)
            schema.assertValid(etree.parse(tmp_path / "a.xml"))


def test_what_does_not_go_together_is_refused(chorale, tmp_path):
    for score, task, options, words in (
        (None, "dictation", {}, "needs a score"),
        (chorale, "triads", {}, "takes no score"),
        (chorale, "realise", {"clefs": ("alto",)}, "its score’s keys and clefs"),
        (None, "triads", {"clefs": ("violin",)}, "clef"),
        (None, "scales", {"keys": (Key(9, "major"),)}, "with a signature"),
        (None, "signatures", {"keys": (Key(3, "minor"),)}, "nothing to ask"),
        (chorale, "dictation", {"measures": range(5, 6)}, "more than one note"),
        (chorale, "cadences", {"measures": range(1)}, "no cadences"),
    ):
        with pytest.raises(SpellwrightError, match=words):
            worksheet(score, task, **options)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scores.write(tmp_path / "in.xml", TUNE)
    asked = []

    def run(flags):
        return cli.run(
            ["worksheet", *flags.split()], None, None, lambda _, path, *__: asked.append(path)
        )

    assert run("-o a.xml --task scales --keys Eb,f# --clefs bass --count 2 --answers b.xml") == 0
    assert sorted(name[:2] for name in names(load("a.xml"))) == ["Eb", "F#"]
    assert len(load("b.xml").notes) == 16
    assert run("in.xml -o d.xml --task dictation") == 0
    assert len(load("d sound.mid").notes) == 10 and [each.name for each in asked] == ["d sound.wav"]
    wrong = ("--task dictation", "in.xml --task triads", "--task triads --keys H")
    assert [run(f"-o e.xml {each}") for each in wrong] == [2, 2, 1]
    assert len(capsys.readouterr().err.splitlines()) == 3
