"""Uses every name, flag and field that release 994954e added. Never edit it to make it pass.

It runs in a copy of this folder.
"""

import csv
import json
import pickle
import subprocess
import sys
from pathlib import Path

import spellwright
from spellwright import (
    Corrections,
    Finding,
    Key,
    MidiOptions,
    Proofreading,
    Settings,
    Work,
    Worksheet,
)
from spellwright_gui import export_pdf, export_sheets

SONG, MODEL = "to-the-dominant.musicxml", "class/Model answer.abc"
KINDS = ["spelling", "pitch", "rhythm", "missing", "extra", "other"]


def harmony():
    options = MidiOptions(swing=False, trills=True, transposed=True, beat_scale=1)
    assert options == MidiOptions(
        swing=False, trills=True, transposed=True, downbeats=(), metre_changes=(), taps=()
    )
    assert spellwright.load("minuet.mid", options).pieces == ()
    tune = spellwright.load("dorian-tune.musicxml", piece=1)
    assert tune.piece == 1 and spellwright.analyse(tune).key.church_mode == "dorian"
    assert Key(2, "minor", "dorian").signature == 0

    song = spellwright.load(SONG)
    settings = Settings(signatures="none", double_accidentals=False, keys="sections")
    assert set(spellwright.analyse(song, settings).signatures) == {0}
    mine = Corrections(key_changes={8.0: Key(1, "major")}, numerals={0.0: "V/IV"})
    analysis = spellwright.analyse(song, corrections=mine)
    found = analysis.harmony
    for span in (*found.phrases, *found.sections):
        assert span.onset < span.end and isinstance(span.key, Key)
    chord, cadence = found.chords[0], found.cadences[-1]
    assert (chord.onset, chord.measure, chord.numeral, chord.overruled) == (0, 0, "V/IV", True)
    assert (chord.root, chord.bass, chord.members, chord.inversion) == (0, 0, (0, 4, 1), 0)
    assert chord.quality == "major" and chord.end > 0 and chord.key == Key(0, "major")
    assert all(each.pivot.key and each.pivot.numeral for each in found.chords if each.pivot)
    assert cadence.kind == "perfect authentic" and cadence.key == Key(0, "major")
    assert cadence.onset > 0 and cadence.measure > 0
    assert len(found.chord_of) == len(found.roles) == len(song.spellings)
    assert found.roles[0].value == "chord tone"
    assert analysis.harmony_of(song.spellings).chords
    for name in ("api.rntxt", "api.musicxml"):
        spellwright.export(song, analysis, name, numerals=True)
    export_pdf(song, analysis, "api.pdf", numerals=True)


def marking():
    model, student = spellwright.load(MODEL), spellwright.load("class/Student 01.abc")
    result = spellwright.proofread(student, None, model, naming="german")
    assert isinstance(result, Proofreading) and 0 < result.percent < 100 and result.notes
    assert result.doubts == result.warnings == ()
    finding = next(each for each in result.mistakes if each.kind == "spelling")
    assert isinstance(finding, Finding) and isinstance(finding.reason, str)
    assert json.loads(json.dumps(finding.reason)) == finding.reason
    assert pickle.loads(pickle.dumps(result)) == result
    assert finding.written.midi == finding.right.midi == student.notes.midi[finding.row]
    assert finding.written.spelling != finding.right.spelling
    assert min(finding.measure, finding.onset, finding.staff) >= 0
    assert spellwright.proofread(model, analysis=spellwright.analyse(model)).percent == 100

    shares = []
    works = spellwright.mark_class("class", model, naming="english", progress=shares.append)
    work = works[0]
    assert isinstance(work, Work) and shares[-1] == 1
    assert (work.path.name, work.error, work.warnings) == ("Student 01.abc", "", ())
    assert work.name and len(work.score.spellings) == len(student.spellings)
    common, made_by = spellwright.common_mistakes(works)[0]
    assert len(made_by) == 2 and common in work.proofreading.mistakes
    work = work.without_mistake(common).with_mistake(0, "other", reason="Why?", right=None)
    work = work.with_mistake(1, "rhythm", right_rhythm="half").with_comment("Look.", on=0)
    spellwright.export_marks([work, *works[1:]], "api.csv")
    export_sheets([work], "sheets.pdf", paper="letter", naming="solfege")

    for task in ("spelling", "keys", "numerals"):
        sheet = spellwright.worksheet(
            model, task, count=2, seed=3, measures=range(8), analysis=None, naming="english"
        )
        assert isinstance(sheet, Worksheet) and (sheet.task, sheet.seed) == (task, 3)
        assert isinstance(sheet.title, str) and sheet.instructions and len(sheet.warnings) < 3
        assert all(q.answer and q.reason and q.row >= 0 for q in sheet.questions)
        assert len(sheet.score.spellings)
    spellwright.export_worksheet(sheet, "key.musicxml", answers=True)
    export_sheets([sheet], "key.pdf", answers=True)


def run(*words):
    command = [sys.executable, "-m", "spellwright_gui", *" ".join(words).split()]
    done = subprocess.run([w.replace("+", " ") for w in command], capture_output=True)
    assert done.returncode == 0, (words, done.stderr)


def command_line():
    run(
        "spell minuet.mid -o m.rntxt --downbeat 0,3/4 --beat-scale 1 --no-swing --trills",
        "--transposed --no-double-accidentals --signatures none --keys sections --piece 1",
    )
    run(f"spell {SONG} -o song.json --numerals --swing")
    run(
        "check class --reference class/Model+answer.abc --out-dir out --format json",
        "--class-pdf class.pdf --naming english --paper a4 --jobs 1",
    )
    run("check class/Student+01.abc -o checked.musicxml")
    run(
        f"worksheet {SONG} -o w.musicxml --task spelling --count 2 --measures 1-8",
        "--seed 2 --versions 2 --answers a.musicxml",
    )


def fields():
    report = json.loads(Path("song.json").read_text(encoding="utf-8"))
    span = {"measure", "onset", "duration", "key"}
    assert {"chord", "role"} <= set(report["notes"][0])
    assert span <= set(report["phrases"][0]) and span <= set(report["sections"][0])
    chord = {"numeral", "root", "quality", "bass", "inversion", "pivot", "overruled"}
    assert span | chord <= set(report["chords"][0])
    assert {"measure", "onset", "kind", "key"} <= set(report["cadences"][0])

    (path,) = Path("out").glob("Student 01*.json")
    report = json.loads(path.read_text(encoding="utf-8"))
    assert {"title", "notes", "percent", "mistakes", "doubts", "warnings"} <= set(report)
    finding = {"measure", "number", "onset", "staff", "kind", "written", "right", "reason"}
    assert all(finding <= set(each) for each in report["mistakes"])
    with Path("out/marks.csv").open(encoding="utf-8-sig", newline="") as table:
        columns = set(next(csv.reader(table)))
    assert {"name", "file", "notes", "mistakes", *KINDS, "doubts", "percent"} <= columns
    assert {"comment", "error"} <= columns


if __name__ == "__main__":
    harmony()
    marking()
    command_line()
    fields()
