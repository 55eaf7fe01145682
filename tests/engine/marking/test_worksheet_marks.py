"""Each answer key earns everything and each untouched sheet nothing, also after MuseScore."""

import json
import os
import shutil
import subprocess

import pytest

from spellwright import export_worksheet, load, proofread, worksheet
from spellwright.marking.worksheets.tasks import DRILLS, headings
from spellwright.musicxml.own_task import task_of
from spellwright_resources import FOLDER
from tests import scores
from tests.engine.marking.test_set_homework import CHORALE


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheets")
    hymn = load(FOLDER / "examples" / "Example class" / "Model answer.abc")
    sources = {"non-chord-tones": scores.score(folder, *CHORALE)} | dict.fromkeys(DRILLS)
    for task in headings():
        sheet = worksheet(sources.get(task, hymn), task, seed=3)
        export_worksheet(sheet, folder / f"{task} sheet.musicxml")
        export_worksheet(sheet, folder / f"{task} key.musicxml", answers=True)
    return folder


@pytest.fixture(scope="module")
def through_musescore(folder):
    if not shutil.which("mscore3"):
        pytest.skip("needs MuseScore 3")
    names = [f"{task} {side}" for task in headings() for side in ("sheet", "key")]
    steps = ((".musicxml", ".mscz"), (".mscz", ".xml"))
    jobs = [{"in": name + old, "out": name + new} for old, new in steps for name in names]
    (folder / "jobs.json").write_text(json.dumps(jobs), encoding="utf-8")
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = ["mscore3", "-j", "jobs.json"]
    subprocess.run(command, cwd=folder, env=offscreen, check=True, capture_output=True)
    return folder


def marks(folder, task, ending):
    sheet, key = (load(folder / f"{task} {side}.musicxml") for side in ("sheet", "key"))
    works = [load(folder / f"{task} {side}{ending}") for side in ("sheet", "key")]
    assert [task_of(work) for work in works] == [task, task]
    found = [proofread(work, given=sheet, reference=key) for work in works]
    assert all(each.points[1] for each in found)
    return [each.percent for each in found]


@pytest.mark.parametrize("task", headings())
def test_as_written(folder, task):
    assert marks(folder, task, ".musicxml") == [0, 100]


@pytest.mark.parametrize("task", headings())
def test_as_musescore_saves_it_and_exports_it_again(through_musescore, task):
    assert [marks(through_musescore, task, each) for each in (".mscz", ".xml")] == [[0, 100]] * 2
