import gc
import shutil
import signal
import subprocess
import sys
import textwrap
import weakref
from pathlib import Path

import pytest

from spellwright import SpellwrightError
from spellwright_gui.engraving import typesetter
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.outlines import verovio_data
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.typesetter import Typesetter
from tests import scores

WIDTH = 18000
# Verovio dies of this. Reading refuses it, so it is slipped in afterwards.
CRASH = ("<beat-type>4", "<beat-type>0")
NOTE = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>12</duration></note>"


@pytest.fixture
def sheet(tmp_path):
    return Sheet(scores.score(tmp_path, "C4 D4 E4 F4 | G4:4"))


def spoil(monkeypatch, change, times):
    """Damage the next few jobs."""
    job, left = typesetter.Job, iter(range(times))

    def spoiled(*, xml, **others):
        return job(xml=xml if next(left, None) is None else xml.replace(*change), **others)

    monkeypatch.setattr(typesetter, "Job", spoiled)


def test_a_crash_is_one_sentence_and_the_next_job_works(engraver, sheet, monkeypatch):
    spoil(monkeypatch, CRASH, 3)
    setter = Typesetter(engraver, sheet.score, WIDTH)
    with pytest.raises(SpellwrightError, match=r"from measure 1 on.*crashed.*MusicXML"):
        setter.systems_from(sheet, 0)
    assert len(setter.systems_from(sheet, 0)[0].ink().heads) == 5


@pytest.mark.parametrize(("crashes", "warned"), [(1, False), (2, True)])
def test_after_a_crash_the_notes_are_still_drawn(engraver, sheet, monkeypatch, crashes, warned):
    spoil(monkeypatch, CRASH, crashes)
    setter = Typesetter(engraver, sheet.score, WIDTH)
    assert len(setter.systems_from(sheet, 0)[0].ink().heads) == 5
    assert ("without their words" in setter.warning) == warned


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_hang_ends_at_the_time_limit(engraver, sheet, monkeypatch):
    child = engraver.start()
    child.send_signal(signal.SIGSTOP)
    monkeypatch.setattr(typesetter, "SECONDS", 0.2)
    with pytest.raises(SpellwrightError, match="took too long"):
        Typesetter(engraver, sheet.score, WIDTH).systems_from(sheet, 0)
    assert child.poll() is not None


def test_two_children_draw_the_same_lines_as_one(tmp_path, monkeypatch):
    sheet = Sheet(scores.score(tmp_path, " | ".join(["C4 D4 E4 F#4", "G4:4"] * 30)))
    monkeypatch.setattr(typesetter, "NOTES_AT_A_TIME", 60)
    with Engraver() as engraver:
        setter = Typesetter(engraver, sheet.score, WIDTH)
        alone = setter.systems_from(sheet, 0)
        while alone[-1].measures.stop < 60:
            alone += setter.systems_from(sheet, alone[-1].measures.stop)
        together = list(setter.all_systems(sheet))
        children = engraver._children[:]
    assert [child.poll() is not None for child in children] == [True, True]
    assert [(s.measures, s.ink()) for s in together] == [(s.measures, s.ink()) for s in alone]


def test_a_drawn_score_is_freed_without_the_garbage_collector(engraver, tmp_path, qtbot):
    """The command line collects seldom, and would otherwise hold a whole class."""
    sheet = Sheet(scores.score(tmp_path, "C4 D4 E4 F#4"))
    held = weakref.ref(sheet.score)
    gc.disable()
    try:
        assert list(Typesetter(engraver, sheet.score, WIDTH).all_systems(sheet))
        del sheet
        qtbot.waitUntil(lambda: held() is None)
    finally:
        gc.enable()


def test_closing_ends_the_child():
    with Engraver() as engraver:
        child = engraver.start()
    assert child.poll() is not None


def test_a_frozen_program_starts_itself_as_the_engraver(tmp_path, sheet, monkeypatch):
    popen = subprocess.Popen
    windowed = (
        "import sys; assert sys.argv[1:] == ['--engraver']; sys.stdin = sys.stdout = None;"
        "from spellwright_gui.main import main; main()"
    )
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(
        subprocess, "Popen", lambda argv, **k: popen([argv[0], "-c", windowed, *argv[1:]], **k)
    )
    with Engraver() as engraver:
        assert Typesetter(engraver, sheet.score, WIDTH).systems_from(sheet, 0)


def test_an_error_ends_the_child_without_the_handler_that_a_bundle_would_wait_in():
    program = (
        "import sys; sys.excepthook = lambda *_: sys.stderr.write('waiting for a click');"
        "sys.modules['verovio'] = None; from spellwright_gui.engraving.child import serve; serve()"
    )
    done = subprocess.run([sys.executable, "-c", program], input=b"", capture_output=True)
    assert done.returncode == 1
    assert b"verovio" in done.stderr and b"click" not in done.stderr


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has code pages")
def test_verovio_works_from_a_folder_whose_name_is_not_ascii(tmp_path, sheet, monkeypatch):
    home = tmp_path / "José Ωδή"
    unused = shutil.ignore_patterns("Gootville*", "Leland*", "Petaluma*")
    for folder in verovio_data().parent.parent.glob("verovio*"):
        shutil.copytree(folder, home / folder.name, ignore=unused)
    monkeypatch.syspath_prepend(home)
    with Engraver() as engraver:
        systems = Typesetter(engraver, sheet.score, WIDTH).systems_from(sheet, 0)
    assert len(systems[0].ink().heads) == 5


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("hanging", [False, True])
def test_the_child_does_not_outlive_a_killed_parent(sheet, qtbot, hanging):
    program = f"""
        import dataclasses, sys, time
        import spellwright
        from spellwright_gui.engraving import engraver, sheet, typesetter

        class Spoiling(engraver.Engraver):
            def engrave(self, job, broken):
                super().engrave(job)
                print(self.start().pid, flush=True)
                if {hanging}:
                    endless = job.xml.replace("</measure>", "{NOTE}" * 30_000 + "</measure>")
                    super().engrave(dataclasses.replace(job, xml=endless))
                time.sleep(60)

        score = spellwright.load(sys.argv[1])
        typesetter.Typesetter(Spoiling(), score, {WIDTH}).systems_from(sheet.Sheet(score), 0)
    """
    command = [sys.executable, "-c", textwrap.dedent(program), sheet.score.path]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        qtbot.wait(500)
        before = state_of(child)
        parent.kill()
    assert before == ("R" if hanging else "S")
    qtbot.waitUntil(lambda: state_of(child) == "Z", timeout=10_000)


def state_of(process):
    """Running, sleeping, or Z for ended."""
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"
