"""Tries the archive or the installer in dist/ as a teacher gets it.

It runs away from the checkout, with no Python on the PATH, on files under a path with a space and
an accent. A real window is driven by its keys, except on macOS, where it is only started.
Screenshots and PDFs are left in build/<system>/smoke.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import mido
import psutil
import smoke_midi
from desktop import require, wait_for
from smoke_window import FORMATS, Teacher, require_format, text_of

from spellwright import __version__
from spellwright.base.languages import CUSTOMS
from spellwright_resources import FOLDER

ROOT = Path(__file__).resolve().parent.parent
RECORD = ROOT / "build" / sys.platform / "smoke"
MOST_MEGABYTES = 300
HOMEWORK = ROOT / "packaging" / "homework.mscz"
"""The example figured-bass.musicxml, as MuseScore 3 saves it."""


def main():
    shutil.rmtree(RECORD, ignore_errors=True)
    RECORD.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as temporary:
        home = Path(temporary).resolve() / "Salle de répétition"
        home.mkdir()
        {"linux": try_linux, "win32": try_windows, "darwin": try_macos}[sys.platform](home)
    print(f"The app works, and leaves no process behind. Look at {RECORD}")


def try_linux(home):
    from x11 import virtual_desktop

    shutil.unpack_archive(built("-linux-*.tar.gz"), home)
    app, scores, environment = home / "Spellwright", write_scores(home), bare_environment(home)
    program = app / "spellwright"
    with watching(app, home), virtual_desktop() as desktop, smoke_midi.jack() as ports:
        environment |= ports
        try_command_line(program, scores, environment)
        smoke_midi.try_playing(program, environment)
        try_menu_entry(program, home)
        teacher = Teacher(desktop, {**environment, "DISPLAY": desktop.display}, RECORD)
        with teacher.running([program, scores[0]], scores[0].name):
            try_scores(teacher, scores)
        try_class(teacher, program, home)
        try_french(teacher, program)


def try_windows(home):
    import smoke_installer as installer
    from windows_desktop import WindowsDesktop

    setup, scores = built("-setup.exe"), write_scores(home)
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "WINEPATH"))}
    environment["PATH"] = str(Path(os.environ["SYSTEMROOT"], "System32"))
    teacher = Teacher(WindowsDesktop(), environment, RECORD)
    with installer.installed(setup), watching(installer.APP, installer.STATE):
        try_command_line(installer.APP / "spellwright-cli.exe", scores, environment)
        smoke_midi.try_waiting(installer.APP / "spellwright-cli.exe", environment)
        with teacher.running(installer.open_with(scores[0]), scores[0].name):
            try_scores(teacher, scores)
            installer.try_upgrading_while_running(setup)
        wait_for(lambda: not processes(installer.APP), "every process to end", 10)
        installer.try_upgrading(setup)
        try_class(teacher, installer.APP / "Spellwright.exe", home)
        try_french(teacher, installer.APP / "Spellwright.exe")


def try_macos(home):
    subprocess.run(["ditto", "-x", "-k", built("-macos-*.zip"), home], check=True)
    app, scores, environment = home / "Spellwright", write_scores(home), bare_environment(home)
    program = app / "Spellwright.app/Contents/MacOS/Spellwright"
    with watching(app, home):
        try_command_line(program, scores, environment)
        smoke_midi.try_waiting(program, environment)
        with subprocess.Popen([program, scores[0]], env=environment) as window:
            try:
                wait_for(lambda: len(processes(app)) > 1, "the window to start its engraver")
                time.sleep(5)
                require(window.poll() is None, "the window closed by itself")
            finally:
                window.terminate()


def built(ending):
    found = list((ROOT / "dist").glob(f"Spellwright-{__version__}{ending}"))
    require(found, f"dist/ has no Spellwright-{__version__}{ending}; build it first")
    return found[0]


def bare_environment(home):
    """With a sound server that is not there, so that the test is silent."""
    silent = f"unix:{home.parent / 'no-sound'}"
    return {"HOME": str(home), "PATH": str(home), "LANG": "C.UTF-8", "PULSE_SERVER": silent}


@contextmanager
def watching(app, state):
    """Fails if the app is too large, leaves a process, or logs an error."""
    megabytes = sum(path.lstat().st_size for path in app.rglob("*")) / 1e6
    print(f"Unpacked size: {megabytes:.0f} MB")
    require(megabytes <= MOST_MEGABYTES, f"it is larger than {MOST_MEGABYTES} MB")
    try:
        yield
        wait_for(lambda: not processes(app), "every process to end", 10)
    finally:
        for process in processes(app):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        logs = "".join(log.read_text(encoding="utf-8") for log in state.rglob("*.log"))
        print(logs, end="")
    require(not logs, "errors were logged")


def processes(app):
    """By command line, since Wine does not tell a process's file."""
    found = psutil.process_iter(["cmdline"])
    return [p for p in found if p.info["cmdline"] and app in Path(p.info["cmdline"][0]).parents]


def write_scores(home):
    written, played, typed = home / "written.musicxml", home / "played.mid", home / "typed.abc"
    shutil.copy(FOLDER / "examples" / "student-chorale.musicxml", written)
    # A name in a legacy encoding needs chardet's models.
    track = mido.MidiTrack([mido.MetaMessage("track_name", name="Гамма ре мажор")])
    for note in (62, 64, 66, 67, 69, 71, 73, 74):
        track += [mido.Message("note_on", note=note), mido.Message("note_off", note=note, time=480)]
    mido.MidiFile(tracks=[track], charset="cp1251").save(played)
    shutil.copy(HOMEWORK, home)
    typed.write_text("X:1\nT:Scale\nM:4/4\nL:1/4\nK:D\nDEFG|ABcd|]\n")
    return written, played, typed


def write_performance(path):
    """So uneven that its beats must be found."""
    track, chance = mido.MidiTrack(), random.Random(0)
    for note in (50, 62, 66, 69, 45, 61, 64, 69) * 16:
        held, loudness = chance.randint(250, 330), chance.randint(50, 90)
        track.append(mido.Message("note_on", note=note, velocity=loudness))
        track.append(mido.Message("note_off", note=note, time=held))
    mido.MidiFile(tracks=[track]).save(path)
    return path


def try_command_line(program, scores, environment):
    def run(*arguments, status=0):
        done = subprocess.run([program, *arguments], env=environment, capture_output=True)
        said = (done.stdout + done.stderr).decode()
        require(done.returncode == status and "music21:" not in said, f"{arguments} said {said}")
        return said

    home = scores[0].parent
    out, patterns = home / "batch", [home / f"*{score.suffix}" for score in scores]
    for ending in FORMATS:
        run("spell", *patterns, "--out-dir", out, "--format", ending, "--jobs", "2")
        for score in scores:
            require_format(out / f"{score.stem}.{ending}")
    names = [note["name"] for note in json.loads((out / "played.json").read_bytes())["notes"]]
    require(names[2::4] == ["F#4", "C#5"], f"a D major scale was spelled {names}")
    warning = run("spell", write_performance(out / "live.mid"), "-o", out / "live.json")
    require("performance" in warning, f"a performance was not taken for one: {warning}")
    run("check", scores[0], "-o", out / "checked.json")
    require(json.loads((out / "checked.json").read_bytes())["mistakes"], "no slip was found")
    marking = "check", home / HOMEWORK.name, "--task", "part-writing"
    run(*marking, "-o", out / "marked.json")
    mistakes = json.loads((out / "marked.json").read_bytes())["mistakes"]
    rules = [each.get("rule") for each in mistakes]
    require("parallel-fifths" in rules, f"the homework's faults were given as {rules}")
    run(*marking, "--language", "fr", "-o", out / "French.pdf")
    sheet = text_of(shutil.copy(out / "French.pdf", RECORD)).lower()
    french = "quintes" in sheet and "mesure" in sheet and "fifths" not in sheet
    require(french, f"the French sheet says {sheet!a}")
    run("worksheet", scores[0], "-o", out / "sheet.pdf", "--task", "numerals")
    require_format(out / "sheet.pdf")
    run("evaluate", scores[0])
    run("spell", scores[0], "-o", out / "notes.xlsx")  # Its writer is imported by name.
    require(zipfile.is_zipfile(out / "notes.xlsx"), "the workbook is no zip")
    error = run("spell", home / "F♯.mid", "-o", out / "none.json", status=1)
    require("F♯.mid" in error, f"a missing F♯.mid was reported as {error}")
    print("The command line works")


def try_menu_entry(program, home):
    environment = {"HOME": str(home), "PATH": os.defpath}
    subprocess.run([program.with_name("add-to-menu.sh")], env=environment, check=True)
    entry = home / ".local/share/applications/spellwright.desktop"
    require(f'Exec="{program}" %f' in entry.read_text(), "the menu entry names another program")


def try_scores(teacher, scores):
    """The first is open."""
    teacher.see_music("opened")
    teacher.work_on(scores[0])
    for score in scores[1:]:
        teacher.open(score)
        teacher.work_on(score)
    teacher.open(scores[0].with_name(HOMEWORK.name))
    teacher.see_music("musescore")
    teacher.play_live(scores[0].parent)


def try_french(teacher, program):
    """Qt's own catalogues only show in a dialog's buttons, so look at the screenshot."""
    for language in CUSTOMS:
        require(any(program.parent.rglob(f"qtbase_{language}.qm")), f"Qt lacks {language}")
    with teacher.running([program, "--language", "fr"], "Spellwright"):
        teacher.desktop.summon("ctrl+o", "Ouvrir")
        time.sleep(1)
        teacher.look("French")
        teacher.desktop.press("Escape")
        teacher.desktop.wait_for_title("Spellwright")
    print("The window speaks French")


def try_class(teacher, program, home):
    folder = shutil.copytree(FOLDER / "examples" / "Example class", home / "Première année")
    (model,) = folder.glob("Model*")
    students = len(list(folder.glob("Student*")))
    with teacher.running([program, folder, "--reference", model], folder.name):
        teacher.mark(folder, students)


if __name__ == "__main__":
    main()
