import os
import zipfile

import pytest

import spellwright
from spellwright import SpellwrightError
from spellwright.base import limits
from spellwright.marking.classwork import files
from spellwright.marking.classwork.hand_ins import hand_ins_in, is_class
from spellwright_resources import FOLDER
from tests import scores
from tests.classes import ONE_SLIP, RIGHT, TUNE, TWO_SLIPS, moodle, packed, write_folder, write_zip

ATTEMPT = "Week_1_{}_attempt_2026-01-{}-09-15-00{}"
SYSTEMS = {
    "moodle": {
        moodle("Zoë Ash", 12): RIGHT,
        "Zoë Ash_12_assignsubmission_onlinetext/onlinetext.html": b"<p>Here it is.</p>",
        "Émile de_Roy_7_assignsubmission_file_/x.xml": ONE_SLIP,
        "Participant_9_assignsubmission_file_my_work.xml": TWO_SLIPS,
    },
    "canvas": {
        "ashzoe_12_900_a.xml": TWO_SLIPS,
        "ashzoe_LATE_12_1000_a-1.xml": RIGHT,
        "royemile_7_950_my_work.xml": ONE_SLIP,
    },
    "blackboard": {
        ATTEMPT.format("z_ash", 31, "_a.xml"): RIGHT,
        ATTEMPT.format("z_ash", 31, ".txt"): "Name: Zoë Ash (z_ash)\r\nAssignment: 1".encode(),
        ATTEMPT.format("z_ash", 30, "_z.xml"): TWO_SLIPS,
        ATTEMPT.format("e_roy", 29, "_a.xml"): ONE_SLIP,
    },
    "teams": {
        "Work/Submitted files/Zoë Ash/Week 1/Version 10/a.xml": RIGHT,
        "Work/Submitted files/Zoë Ash/Week 1/Version 9/z.xml": TWO_SLIPS,
        "Work/Submitted files/Émile Roy/Week 1/a.xml": ONE_SLIP,
        "Work/Working files/Émile Roy/Week 1/a.xml": TWO_SLIPS,
    },
    "folder": {
        "Week 1/Zoë Ash/theory/a.xml": RIGHT,
        "Week 1/Zoë Ash/a.pdf": b"%PDF",
        "Week 1/Émile Roy.zip": packed({"x/a.xml": ONE_SLIP, "__MACOSX/x/._a.xml": b"x"}),
        "__MACOSX/Week 1/._a.xml": b"x",
        "Week 1/.DS_Store": b"x",
        "Week 1/Thumbs.db": b"x",
    },
}
STUDENTS = {
    "moodle": [("Émile de_Roy", "7", 91.66), ("Participant 9", "9", 83.33), ("Zoë Ash", "12", 100)],
    "canvas": [("ashzoe", "12", 100), ("royemile", "7", 91.66)],
    "blackboard": [("e_roy", "e_roy", 91.66), ("Zoë Ash", "z_ash", 100)],
    "teams": [("Émile Roy", "Émile Roy", 91.66), ("Zoë Ash", "Zoë Ash", 100)],
    "folder": [("Émile Roy", "Émile Roy.zip", 91.66), ("Zoë Ash", "Zoë Ash", 100)],
}


@pytest.fixture(params=["zip", "folder"])
def arrived(request, tmp_path):
    """The members as a zip, and unpacked."""
    if request.param == "zip":
        return lambda members: write_zip(tmp_path / "class.zip", members)
    return lambda members: write_folder(tmp_path / "class", members)


@pytest.fixture
def mark(tmp_path):
    return lambda source: spellwright.mark_class(source, scores.score(tmp_path, TUNE, fifths=2))


def names(source):
    return [each.student for each in hand_ins_in(source)]


def kinds(works):
    return {work.name: work.error and work.error.parts[0].kind for work in works}


@pytest.mark.parametrize("system", SYSTEMS)
def test_names_come_from_the_paths_and_the_latest_attempt_counts(arrived, mark, system):
    works = mark(arrived(SYSTEMS[system]))
    assert [(w.name, w.hand_in.id, w.proofreading.percent) for w in works] == STUDENTS[system]
    assert {work.hand_in.system for work in works} == {system}


def test_a_hand_in_keeps_the_name_under_which_feedback_goes_back(arrived, mark):
    work = mark(arrived(SYSTEMS["canvas"] | {moodle("Ann", 3): RIGHT}))
    assert [each.attempt.label for each in work[:2]] == [
        "Ann_3_assignsubmission_file",
        "ashzoe_LATE_12_1000_a-1.xml",
    ]
    assert work[1].warnings[0].facts == {"file": "a-1.xml", "others": "a.xml"}


def test_of_two_files_the_newer_counts_but_a_score_goes_before_midi(tmp_path, mark):
    midi = (FOLDER / "examples/minuet.mid").read_bytes()
    members = {("Ann/a.xml", 2): RIGHT, ("Ann/z.xml", 1): ONE_SLIP, ("Ann/b.mid", 3): midi}
    source = write_zip(tmp_path / "class.zip", members | {"Ben/a.xml": RIGHT})
    assert mark(source)[0].path == source / "Ann/a.xml"
    folder = write_folder(tmp_path / "class", {"Ann/a.xml": RIGHT, "Ann/z.xml": ONE_SLIP})
    os.utime(folder / "Ann/z.xml", (0, 0))
    assert mark(folder)[0].path.name == "a.xml"


def test_every_hand_in_is_listed_with_what_to_do(arrived, mark):
    handed_in = {
        "a.pdf": b"%PDF", "a.HEIC": b"x", "a.mp3": b"x", "a.docx": b"PK", "a.rar": b"x",
        "a.zip": b"PK", "b.zip": packed({"a.jpg": b"x"}), "c.zip": packed({}), "a": b"", "": b"",
    }  # fmt: skip
    members = {
        moodle(f"S{at}", at, name): data for at, (name, data) in enumerate(handed_in.items())
    }
    assert list(kinds(mark(arrived(members))).values()) == [
        *("pdf", "photo", "recording", "no-score", "archive"),
        *("damaged-zip", "photo", "nothing-handed-in", "empty-file", "nothing-handed-in"),
    ]


def test_another_programs_file_says_how_to_export_it(arrived, mark):
    works = mark(arrived({"A/a.sib": b"x", "B/a.musx": b"PK", "C/a.dorico": b"PK"}))
    for work, program in zip(works, ("Sibelius", "Finale", "Dorico"), strict=True):
        assert program in work.error and "MusicXML" in work.error


def test_a_score_is_known_by_its_start_whatever_it_is_called(arrived, mark):
    abc = b"X:1\nL:1/4\nK:D\nDEFG|ABcd|A2FE|D4|]"
    mxl = packed({"META-INF/container.xml": "<container/>", "s.xml": RIGHT})
    members = {"Kim.txt": abc, "Lee": RIGHT, "Max.zip": mxl, "Ann.abc": abc, "Ann.pdf": b"%PDF"}
    works = mark(arrived(members))
    assert [(w.name, w.proofreading.percent) for w in works] == [
        (name, 100) for name in ("Ann", "Kim", "Lee", "Max")
    ]


def test_two_students_of_one_name_stay_two(arrived):
    source = arrived({moodle("Ann Lee", 1): RIGHT, moodle("Ann Lee", 2): RIGHT})
    assert names(source) == ["Ann Lee (1)", "Ann Lee (2)"]


def test_a_date_in_a_name_is_no_canvas_id(arrived):
    members = {f"{name}_2026_10_5.xml": RIGHT for name in ("ann", "ben")}
    members |= {f"{name}/hw_2026_10_5.xml": RIGHT for name in ("Cy", "Di")}
    assert names(arrived(members)) == ["ann_2026_10_5", "ben_2026_10_5", "Cy", "Di"]


def test_numbered_exercises_are_not_one_canvas_student(arrived):
    assert len(names(arrived({"hw_3_1_ann.xml": RIGHT, "hw_3_2_ben.xml": RIGHT}))) == 2


def test_a_note_beside_the_class_does_not_make_it_one_student(arrived):
    members = {"Notes.txt": b"Due on Monday.", "Week/Zoe/a.xml": RIGHT, "Week/Łukasz/a.xml": RIGHT}
    assert names(arrived(members)) == ["Łukasz", "Notes", "Zoe"]


def test_teams_lists_each_assignment_of_a_student(arrived):
    source = arrived({f"Submitted files/Ann/Week {week}/a.xml": RIGHT for week in (1, 2)})
    assert names(source) == ["Ann (Week 1)", "Ann (Week 2)"]


def test_only_a_whole_word_names_the_model_answer(arrived):
    stems = ("Anna Modell", "Model answer", "ModelAnswer", "week1_model", "Remodel")
    source = arrived({f"{stem}.xml": RIGHT for stem in stems} | {moodle("Max Model", 1): RIGHT})
    named = [each.student for each in hand_ins_in(source) if each.is_named_as_model]
    assert named == ["Model answer", "ModelAnswer", "week1_model"]


@pytest.mark.parametrize(
    ("encoding", "students"),
    [
        ("utf-8", ["Łukasz", "김민준"]),
        ("cp850", ["Jürgen Groß", "Søren", "Zoë"]),
        ("cp866", ["Анна Иванова", "Пётр Смирнов"]),
        ("cp932", ["佐藤花子", "山田太郎"]),
    ],
)
def test_a_zip_need_not_say_how_its_names_are_encoded(tmp_path, encoding, students):
    raw = {
        b"%d" % at * len(each): each for at, each in enumerate(s.encode(encoding) for s in students)
    }
    data = packed({moodle(blank.decode(), at): RIGHT for at, blank in enumerate(raw)})
    for blank, name in raw.items():
        data = data.replace(blank + b"_", name + b"_")
    (tmp_path / "class.zip").write_bytes(data)
    assert sorted(names(tmp_path / "class.zip")) == sorted(students)


def test_a_member_stays_within_its_zip_whatever_it_claims(tmp_path, mark):
    claims = ("../../Ann/a.xml", "/Ben/a.xml", "Cy\\..\\..\\a.xml", "C:/a.xml", "Di/./a.xml")
    source = write_zip(tmp_path / "class.zip", dict.fromkeys(claims, RIGHT))
    works = mark(source)
    assert [work.path.relative_to(source).parts for work in works] == [
        (name, "a.xml") for name in ("Ann", "Ben", "C_", "Cy", "Di")
    ]
    assert [path for path in tmp_path.iterdir() if path.is_dir()] == []


@pytest.mark.parametrize(
    ("limit", "member"),
    [((limits, "UNPACKED_BYTES"), "a.xml"), ((files, "MOST_BYTES"), "a.jpg")],
)
def test_a_zip_that_unpacks_to_too_much_is_refused_unread(tmp_path, monkeypatch, limit, member):
    source = write_zip(tmp_path / "class.zip", {f"{n}/{member}": bytes(6000) for n in "AB"})
    monkeypatch.setattr(*limit, 10_000)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(SpellwrightError, match="unpacks to too much"):
        spellwright.mark_class(source)


def test_one_students_zip_does_not_stop_the_class(tmp_path, monkeypatch, mark):
    members = {
        "Ann/a.zip": packed({"a.xml": bytes(200_000)}),
        "Ben/a.zip": packed({"a.zip": packed({"a.xml": RIGHT})}),
        "Cy/a.zip": packed({"a.xml": RIGHT}, zipfile.ZIP_BZIP2),
        "Di/a.xml": RIGHT,
    }
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    found = kinds(mark(write_zip(tmp_path / "class.zip", members)))
    assert found == {"Ann": "large-zip", "Ben": "archive", "Cy": "damaged-member", "Di": ""}


def test_too_many_files_are_no_class(arrived, monkeypatch):
    monkeypatch.setattr(files, "MOST_FILES", 2)
    with pytest.raises(SpellwrightError, match="more than 2 files"):
        hand_ins_in(arrived({f"{name}/a.xml": RIGHT for name in "ABC"}))


def test_a_damaged_zip_is_refused_alone_and_listed_among_others(tmp_path, mark):
    (source := tmp_path / "Ann.zip").write_bytes(packed(SYSTEMS["moodle"])[:-40])
    with pytest.raises(SpellwrightError, match="damaged or cut short"):
        mark(source)
    own = write_zip(tmp_path / "Ben.zip", {"a.xml": RIGHT, "a.pdf": b"%PDF"})
    assert kinds(mark([source, own])) == {"Ann": "damaged-zip", "Ben": ""}


def test_a_packed_score_is_no_class(tmp_path):
    assert not is_class(write_zip(tmp_path / "a.zip", {"score.xml": RIGHT}))
    assert is_class(write_zip(tmp_path / "b.zip", {moodle("Ann", 1): RIGHT}))


def test_what_was_handed_back_and_links_to_the_class_are_no_students(tmp_path):
    members = {"Ann.xml": RIGHT, "marks.csv": b"x", "Hand back/Ann.pdf": b"x"}
    folder = write_folder(tmp_path / "class", members | {"out/marks.csv": b"x", "out/A.xml": RIGHT})
    if os.name == "posix":
        (folder / "up").symlink_to(tmp_path)
    assert names(folder) == ["Ann"]
