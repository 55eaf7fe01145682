import json
import shutil
from types import SimpleNamespace

import mido
import pytest

from spellwright import cli, load
from spellwright_resources import FOLDER
from tests import scores

SCALE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4 F#4 D4:2"


def unexpected(*_arguments, **_options):
    raise AssertionError("Qt was not needed")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scores.write(tmp_path / "good.xml", SCALE, fifths=2)
    scores.write(tmp_path / "student.xml", SCALE.replace("C#", "Db"))
    (tmp_path / "bad.xml").write_text("<score-partwise>")
    track = mido.MidiTrack()
    for note in load("good.xml").notes.midi.tolist():
        track += [mido.Message("note_on", note=note), mido.Message("note_off", note=note, time=480)]
    mido.MidiFile(tracks=[track]).save("played.mid")

    def command(line, open_window=unexpected):
        status = cli.run(line.split(), open_window, unexpected)
        output = capsys.readouterr()
        return status, output.out.splitlines(), output.err.splitlines()

    return command


def test_spell_keeps_signatures_unless_asked(run):
    assert run("spell student.xml -o kept.musicxml") == (0, [], [])
    assert run("spell student.xml -o new.musicxml --signatures estimate") == (0, [], [])
    assert (load("kept.musicxml").signatures[0], load("new.musicxml").signatures[0]) == (0, 2)
    assert scores.names(load("new.musicxml")) == scores.names(load("good.xml"))


def test_midi_takes_its_overrides_and_has_no_ground_truth(run, tmp_path):
    assert run("spell played.mid -o out.json --metre 3/4 --pickup 1 --finest 8")[0] == 0
    report = json.loads((tmp_path / "out.json").read_text())
    assert [note["measure"] for note in report["notes"]][:5] == [0, 1, 1, 1, 2]
    assert {note["verdict"] for note in report["notes"]} == {None}
    assert report["measures"][0]["signature"] == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_goes_on_past_a_bad_file(run, tmp_path, jobs):
    status, _, errors = run(f"spell good.xml bad.xml student.xml --out-dir a/b --jobs {jobs}")
    assert (status, len(errors)) == (1, 1)
    assert "bad.xml" in errors[0]
    assert {path.name for path in tmp_path.glob("a/b/*")} == {"good.musicxml", "student.musicxml"}


def test_a_batch_overwrites_neither_a_source_nor_its_own_output(run, tmp_path):
    before = (tmp_path / "student.xml").read_text()
    assert run("spell student.xml --out-dir . --format xml")[0] == 1
    assert (tmp_path / "student.xml").read_text() == before
    scores.write(tmp_path / "good.musicxml", "C4")
    status, _, errors = run("spell good.xml good.musicxml --out-dir out")
    assert (status, len(errors), len(load("out/good.musicxml").notes)) == (1, 1, 11)


@pytest.mark.parametrize(
    "line",
    [
        "spell bad.xml -o out.xml",
        "spell gone.xml -o out.xml",
        "spell good.xml",
        "spell good.xml student.xml -o out.xml",
        "spell good.xml -o out.doc",
        "spell good.xml -o gone/out.xml",
        "spell good.xml -o out.xml --algorithm guess",
        "spell good.xml -o out.xml --algorithm context --published",
        "spell good.xml -o out.xml --reference played.mid",
        "spell good.xml -o out.xml --reference bad.xml",
        "spell played.mid -o out.xml --metre 3/5",
        "spell good.xml --out-dir good.xml",
        "spell good.xml --out-dir out --jobs 0",
        "evaluate played.mid",
    ],
)
def test_a_failure_is_one_line_and_writes_nothing(run, tmp_path, line):
    status, output, errors = run(line)
    assert (status != 0, output, len(errors)) == (True, [], 1)
    assert not list(tmp_path.glob("out*"))


@pytest.mark.parametrize("flags", ["", "--published", "--algorithm ps13b"])
def test_evaluate_reports_each_piece_and_the_total(run, flags):
    status, output, errors = run(f"evaluate . {flags}")
    assert (status, len(errors)) == (1, 1)
    assert "Krumhansl-Schmuckler" in output[0]
    assert [line.split() for line in output[1:]] == [
        ["100.00%", "11", "0", "2#", "2#", "2#", "good.xml"],
        ["90.91%", "11", "1", "0", "2#", "2#", "student.xml"],
        ["95.45%", "22", "1", "50.0%", "50.0%", "total", "of", "2"],
    ]


def test_evaluate_holds_midi_against_a_reference(run):
    status, output, _ = run("evaluate played.mid --reference student.xml")
    assert (status, output[1].split()[:3]) == (0, ["90.91%", "11", "1"])


def test_without_a_command_the_window_opens(run):
    opened = []
    run("good.xml --ordering lex", lambda *arguments: opened.append(arguments))
    path, settings, reference, *_ = opened[0]
    assert (path.name, reference) == ("good.xml", None)
    assert (settings.algorithm, settings.ordering) == ("pse", "lex")
    run("good.xml --scales jazz", lambda *arguments: opened.append(arguments))
    assert (opened[1][1].algorithm, opened[1][1].scales) == ("pse", "jazz")


def test_the_level_of_key_labels_the_measures_and_numerals_come_on_request(run, tmp_path):
    shutil.copy(FOLDER / "examples" / "to-the-dominant.musicxml", "song.xml")
    tonics = []
    for flag in ("", "--keys sections"):
        assert run(f"spell song.xml -o out.json {flag}")[0] == 0
        measures = json.loads((tmp_path / "out.json").read_bytes())["measures"]
        tonics.append({measure["key"]["tonic"] for measure in measures})
    assert tonics == [{"C", "G"}, {"C"}]
    for flag in ("", "--numerals"):
        assert run(f"spell song.xml -o out.xml {flag}")[0] == 0
        assert (b'<kind text="C: I' in (tmp_path / "out.xml").read_bytes()) == bool(flag)
    assert run("spell song.xml good.xml --out-dir analyses --format rntxt")[0] == 0
    assert b"m1 D: I" in (tmp_path / "analyses" / "good.rntxt").read_bytes()


def test_wildcards_are_expanded_where_the_shell_has_not(run, tmp_path):
    (tmp_path / "7b [late]").mkdir()
    scores.write(tmp_path / "7b [late]" / "ann.xml", SCALE)
    arguments = ["spell", "7b [late]/*.xml", "g??d.xml", "--out-dir", "out"]
    assert cli.run(arguments, unexpected, unexpected) == 0
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == ["ann", "good"]
    status, _, errors = run("spell *.krn --out-dir out")
    assert status == 1 and "*.krn" in errors[0]


def test_a_source_is_not_replaced_under_another_of_its_names(run, tmp_path):
    source = scores.write(tmp_path / "tune.MUSICXML", SCALE)
    if not (tmp_path / "tune.musicxml").exists():  # This disk tells the cases apart.
        (tmp_path / "tune.musicxml").hardlink_to(source)
    status, _, errors = run("spell tune.MUSICXML --out-dir .")
    assert status == 1 and "would replace a source" in errors[0]


def test_outputs_that_differ_only_in_case_clash_on_macos(run, tmp_path, monkeypatch):
    scores.write(tmp_path / "Good.musicxml", SCALE)
    monkeypatch.setattr(cli.outputs, "sys", SimpleNamespace(platform="darwin"))
    status, _, errors = run("spell good.xml Good.musicxml --out-dir out")
    assert status == 1 and "already the output" in errors[0]
