"""The smoke test's work at the real window, by its keys alone."""

import csv
import json
import shutil
import subprocess
import time
from contextlib import contextmanager

import numpy as np
from desktop import require, wait_for
from pypdf import PdfReader

from spellwright.spellers import SPELLERS

# What to type to choose a format in the Export dialog, and what the file must hold.
FORMATS = {
    "json": ("j", [b'"notes"']),
    "musicxml": ("m", [b"</score-partwise>"]),
    "pdf": ("p", [b"%PDF", b"Leipzig", b"LiberationSerif"]),
}


def require_format(path):
    for sign in FORMATS[path.suffix[1:]][1]:
        require(sign in path.read_bytes(), f"{path.name} lacks {sign}")


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(pdf).pages)


class Teacher:
    """Leaves a screenshot of each step, and the PDFs, in `record`."""

    def __init__(self, desktop, environment, record):
        self.desktop, self.environment, self.record = desktop, environment, record

    @contextmanager
    def running(self, command, title):
        app = subprocess.Popen(command, env=self.environment)
        try:
            self.desktop.wait_for_title(title)
            yield app
        except SystemExit:
            self.look("failure")
            raise
        self.desktop.press("ctrl+q")
        require(app.wait(60) == 0, "the app did not close cleanly")

    def look(self, name):
        self.desktop.screenshot().save(self.record / f"{name}.png")

    def see_music(self, name):
        wait_for(lambda: time.sleep(1) or shows_a_staff(self.desktop.screenshot()), "a staff")
        self.look(name)

    def open(self, score):
        """From the folder of the last file."""
        self.desktop.summon("ctrl+o", "Open")
        self.desktop.enter_name(score.name)
        self.desktop.wait_for_title(score.name)

    def work_on(self, score):
        def export(name):
            return self._export(score.with_name(f"{score.stem}-{name}"), score.name)

        for number, algorithm in enumerate(SPELLERS, 1):
            self.desktop.press(f"ctrl+{number}")
            time.sleep(1)
            used = json.loads(export(f"{algorithm}.json").read_bytes())["algorithm"]
            require(used == algorithm, f"{algorithm} was chosen, but {used} ran")
        self.desktop.press("ctrl+1", "Right")  # The inspector needs the harmony's weights.
        export("out.musicxml")
        shutil.copy(export("out.pdf"), self.record)
        self.see_music(score.stem)
        print(f"Worked on {score.name}")

    def play_live(self, folder):
        """A chord on the computer's keys, kept as a score. `folder` is the last file's."""
        desktop = self.desktop
        desktop.press("ctrl+l")
        desktop.wait_for_title("Live View")
        time.sleep(1)
        desktop.press("z+e+t")
        self.see_music("live")
        desktop.press("ctrl+Return")
        year = time.strftime("%Y-")  # A take is named by its date.
        desktop.wait_for_title(year)
        self.see_music("take")
        target = self._export(folder / "take.json", year)
        names = {note["name"] for note in json.loads(target.read_bytes())["notes"]}
        require(names == {"C3", "E4", "G4"}, f"a chord of C major was kept as {names}")
        print("Played in the live view, and opened the take")

    def mark(self, folder, students):
        """The class is open."""
        self.desktop.summon("ctrl+e", "Export Sheets")
        self.desktop.press("Return")
        out = folder / "Hand back"
        whole = wait_for(lambda: next(out.glob("Whole*.pdf"), None), "the class's sheets", 300)
        sheets = list(out.glob("*.pdf"))
        require(len(sheets) == students + 1, f"{students} students got {len(sheets) - 1} sheets")
        for sheet in sheets:
            require_format(sheet)
        with (out / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            require(len(list(csv.DictReader(file))) == students, "marks.csv lacks a student")
        shutil.copy(whole, self.record)
        shutil.copy(out / "marks.csv", self.record)
        self.desktop.wait_for_title(folder.name)
        self.desktop.press("n")
        self.see_music("class")
        self.desktop.press("ctrl+w")
        self.desktop.wait_for_title("Spellwright")
        print(f"Marked a class of {students}")

    def _export(self, target, title):
        """`title` starts that of the window. The dialog is in the folder of the last file."""
        desktop = self.desktop
        desktop.summon("ctrl+e", "Export")
        options = desktop.active()
        desktop.press("alt+o", FORMATS[target.suffix[1:]][0], "Return")
        wait_for(lambda: desktop.active() != options and desktop.front() == "Export", "a name")
        desktop.enter_name(target.name)
        wait_for(target.exists, target.name)
        desktop.wait_for_title(title)
        require_format(target)
        return target


def shows_a_staff(screenshot):
    """Whether it has five long dark lines, evenly spaced."""
    grey = np.asarray(screenshot.convert("L"), dtype=int)
    thin = np.minimum(grey[:-4], grey[4:]) - grey[2:-2] > 40
    rows = np.flatnonzero(thin.sum(axis=1) > 120)
    gaps = np.diff(rows[np.diff(rows, prepend=-9) > 2])
    fours = (gaps[at : at + 4] for at in range(len(gaps) - 3))
    return any(four.min() >= 4 and four.max() <= min(four.min() + 2, 30) for four in fours)
