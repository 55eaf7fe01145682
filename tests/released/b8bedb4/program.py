"""Uses every name, flag and field that release b8bedb4 added. Never edit it to make it pass.

It runs in a copy of this folder.
"""

import csv
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from music21 import key, note, roman, stream

import spellwright
from spellwright import Corrections, Key, Role
from spellwright_gui import export_sheets

SONG, SHEET, WORK = "to-the-dominant.musicxml", "figured-bass-sheet.musicxml", "class/Ann.musicxml"
WRITING = ("harmonise", "figured-bass", "realise", "dictation")
DRILLS = ("intervals", "scales", "triads", "sevenths", "signatures")


def streams():
    tune = stream.Stream([note.Note(midi) for midi in (63, 67, 70, 67, 68, 65, 62, 65, 63)])
    score = spellwright.load(tune)
    result = spellwright.to_music21(score, spellwright.analyse(score))
    assert isinstance(result, stream.Score) and score.spellings is None
    assert [each.name for each in result.parts[0].pitches][:3] == ["E-", "G", "B-"]
    assert result[key.Key].first().sharps == -3 and result[roman.RomanNumeral].first().key


def lecture():
    song = spellwright.load(SONG)
    last = spellwright.analyse(song).harmony.cadences[-1].onset
    mine = Corrections(cadences={last: "plagal"}, roles={0: Role("pedal")}, texts={0.0: "Theme"})
    analysis = spellwright.analyse(song, corrections=mine)
    assert analysis.harmony.cadences[-1].kind == "plagal"
    assert analysis.harmony.roles[0].value == "pedal"
    spellwright.export(song, analysis, "api.xlsx")
    assert zipfile.is_zipfile("api.xlsx")


def homework():
    work, sheet = spellwright.load(WORK), spellwright.load(SHEET)
    for rules in ("common", "strict", "rules.json"):
        found = spellwright.proofread(work, task="part-writing", given=sheet, rules=rules)
        earned, to_be_had = found.points
        assert 0 < earned < to_be_had and all(isinstance(each, str) for each in found.checked)
    fault = next(each for each in found.mistakes if each.rule == "parallel-fifths")
    assert fault.kind == "part-writing" and set(fault.voices) < {"soprano", "alto", "tenor", "bass"}
    changes = [change for each in found.mistakes for change in each.mend]
    assert changes and all(each.row >= 0 and each.pitch.midi for each in changes)

    works = spellwright.mark_class("class", task="part-writing", given=sheet, rules="rules.json")
    assert len(works) == 3 and all(0 < each.mark <= 20 for each in works)
    spellwright.export_marks(works, "marks.xlsx")
    assert zipfile.is_zipfile("marks.xlsx")


def worksheets():
    song = spellwright.load(SONG)
    for task in (*WRITING, "cadences"):
        sheet = spellwright.worksheet(song, task, instructions="By Monday.")
        assert sheet.instructions == "By Monday." and len(sheet.model.spellings)
        assert (task in WRITING) == (not sheet.questions)
    marked = spellwright.proofread(sheet.model, None, sheet.model, task=task, given=sheet.score)
    assert marked.percent == 100
    for task in DRILLS:
        sheet = spellwright.worksheet(None, task, count=1, keys=[Key(1, "major")], clefs=["alto"])
        assert sheet.questions[0].answer and sheet.questions[0].reason
    dictation = spellwright.worksheet(song, "dictation", measures=range(2))
    spellwright.export_worksheet(dictation, "sound.mid")
    export_sheets([dictation], "sound.wav")
    assert Path("sound.wav").read_bytes()[:4] == b"RIFF"


def run(*words):
    command = [sys.executable, "-m", "spellwright_gui", *" ".join(words).split()]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, (words, done.stderr)


def command_line():
    run(
        f"check class --task part-writing --given {SHEET} --rules rules.json",
        "--out-dir out --format json",
    )
    run(
        "worksheet -o w.musicxml --task triads --keys C,Bb,f# --clefs treble,tenor",
        "--instructions Write. --answers a.musicxml",
    )
    run("check a.musicxml --task fundamentals --given w.musicxml --reference a.musicxml -o a.json")


def fields():
    report = json.loads(Path("out/Ann.json").read_text(encoding="utf-8"))
    assert report["points"] < report["out_of"] and report["checked"]
    assert all({"points", "out_of"} <= set(each) for each in report["parts"].values())
    faults = [each for each in report["mistakes"] if each["kind"] == "part-writing"]
    assert all({"rule", "voices", "mend", "cost"} <= set(each) for each in faults)
    change = next(change for each in faults for change in each["mend"])
    assert {"measure", "onset", "staff", "written", "right"} <= set(change)
    with Path("out/marks.csv").open(encoding="utf-8-sig", newline="") as table:
        line = next(csv.DictReader(table))
    assert {"part-writing", "numeral", "figure", "signature", "label", "checked"} <= set(line)
    assert float(line["points"]) < float(line["out_of"])
    assert float(line["mark"]) < float(line["total"]) and line["typed"] == "0"
    assert zipfile.is_zipfile("out/marks.xlsx")


if __name__ == "__main__":
    streams()
    lecture()
    homework()
    worksheets()
    command_line()
    fields()
