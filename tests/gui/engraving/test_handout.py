import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QFontDatabase, QPageSize
from PySide6.QtPrintSupport import QPrinter

import spellwright
from spellwright.model.marks import Mark
from spellwright_gui import export_pdf
from spellwright_gui.engraving import lettering
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.handout import Handout, print_handout, write_pdf
from tests import scores

pytestmark = pytest.mark.usefixtures("qapp")
RUN = " ".join(f"{name}:0.25" for name in ["A4", "C#5", "E5", "G#4"] * 4)


@pytest.fixture
def sheet(tmp_path):
    score = scores.score(tmp_path, "A4:4 | F#4:4 | Bb4:4", title="<b>Żółć & Ωδή</b>")
    names = ("A major", "F♯ minor", "B♭ major")
    return Sheet(score, key_labels=names, marks={0: Mark.WRONG, 2: Mark.MENDED})


@pytest.fixture
def path(tmp_path):
    return tmp_path / "handout.pdf"


def text_of(path):
    return " ".join(" ".join(page.extract_text().split()) for page in PdfReader(path).pages)


def test_an_annotated_page_has_real_text(sheet, path):
    write_pdf(Handout(sheet, summary="All is well."), path)
    text = text_of(path)
    for words in ("<b>Żółć & Ωδή</b>", "A major", Mark.WRONG.legend, "All is well."):
        assert words in text
    assert Mark.SPOILED.legend not in text
    assert not PdfReader(path).pages[0].images
    assert "F♯ minor" in text


def test_a_clean_page_has_no_findings(sheet, path):
    write_pdf(Handout(sheet, annotated=False, summary="All is well."), path)
    text = text_of(path)
    assert "Żółć" in text
    assert not any(words in text for words in ("major", Mark.WRONG.legend, "All is well."))


def test_a_range_has_only_its_own_labels_and_marks(sheet, path):
    write_pdf(Handout(sheet, range(1, 3)), path)
    text = text_of(path)
    assert "minor" in text and Mark.MENDED.legend in text
    assert "A major" not in text and Mark.WRONG.legend not in text


def test_japanese_and_a_metronome_mark_are_drawn(tmp_path, path):
    if not QFontDatabase.families(QFontDatabase.WritingSystem.Japanese):
        pytest.skip("no Japanese font is installed")
    mark = (
        "<direction><direction-type><metronome><beat-unit>quarter</beat-unit>"
        "<per-minute>72</per-minute></metronome></direction-type></direction>"
    )
    xml = scores.musicxml("C4:4").replace("<note>", mark + "<note>")
    xml = xml.replace("</note>", "<lyric><text>さくら&lt;</text></lyric></note>")
    (tmp_path / "song.musicxml").write_text(xml, encoding="utf-8")
    write_pdf(Handout(Sheet(spellwright.load(tmp_path / "song.musicxml"))), path)
    text = text_of(path).replace(" ", "")
    assert "さくら<" in text and "=72" in text


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_the_paper_has_its_size(sheet, path, paper, points):
    write_pdf(Handout(sheet), path, paper)
    box = PdfReader(path).pages[0].mediabox
    assert (box.width, box.height) == points


def test_full_pages_are_small_and_can_come_from_a_worker(tmp_path, path):
    score = scores.score(tmp_path, *["|".join([RUN] * 16)] * 2)
    sheet = Sheet(score, key_labels=("A major",) * 16, marks=dict.fromkeys(range(99), Mark.WRONG))
    shares = []
    with ThreadPoolExecutor() as worker:
        worker.submit(write_pdf, Handout(sheet), path, "a4", shares.append).result()
    count = len(PdfReader(path).pages)
    assert count > 1 and path.stat().st_size < 200_000 * count
    assert text_of(path).count("A major") == 16
    assert shares == sorted(shares) and shares[-1] == 1


def test_without_the_music_font_glyphs_are_outlines(sheet, path, monkeypatch):
    monkeypatch.setattr(lettering, "music_font", lambda: None)
    write_pdf(Handout(sheet, annotated=False), path)
    page = PdfReader(path).pages[0]
    assert "\ue050" not in page.extract_text()
    assert page.get_contents().get_data().count(b" c\n") > 30


def test_cancelling_leaves_the_old_file(sheet, path):
    def cancel(share):
        if share == 1:
            raise InterruptedError

    path.write_bytes(b"old")
    with pytest.raises(InterruptedError):
        write_pdf(Handout(sheet), path, progress=cancel)
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize("bad", [{"paper": "a3"}, {"measures": range(2, 9)}, {"naming": "latin"}])
def test_bad_options_are_refused(sheet, path, bad):
    analysis = spellwright.analyse(sheet.score, spellwright.Settings(algorithm="ps13b"))
    with pytest.raises(spellwright.SpellwrightError, match="must be"):
        export_pdf(sheet.score, analysis, path, **bad)
    assert not path.exists()


def test_a_printer_gets_pages_of_its_own_size(sheet, path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path))
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A5))
    print_handout(Handout(sheet), printer)
    assert PdfReader(path).pages[0].mediabox.width == 420
    assert "A major" in text_of(path)


def test_a_page_is_set_in_our_own_fonts(sheet, path):
    write_pdf(Handout(sheet), path)
    used = PdfReader(path).pages[0]["/Resources"]["/Font"].values()
    names = " ".join(font["/BaseFont"] for font in used)
    assert "LiberationSerif" in names and "Leipzig" in names


def test_a_print_cancelled_at_the_last_moment_sends_no_page(sheet, path):
    def cancel(share):
        if share == 1:
            raise InterruptedError

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path))
    with pytest.raises(InterruptedError):
        print_handout(Handout(sheet), printer, cancel)
    assert not path.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_plain_script_and_its_workers_need_no_display(tmp_path):
    scores.write(tmp_path / "in.musicxml", "A4 B4 C#5 D5 | E5 G#4 A4:2", fifths=3)
    script = """
        import multiprocessing, spellwright, spellwright_gui

        def export(name):
            score = spellwright.load("in.musicxml")
            analysis = spellwright.analyse(score, spellwright.Settings(algorithm="ps13b"))
            spellwright_gui.export_pdf(score, analysis, name, annotate=True, naming="german")

        with multiprocessing.get_context("fork").Pool(1) as pool:
            pool.map(export, ["worker.pdf"])
        export("script.pdf")
    """
    (tmp_path / "script.py").write_text(textwrap.dedent(script))
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, check=True)
    assert all("A-Dur" in text_of(tmp_path / name) for name in ("worker.pdf", "script.pdf"))


@pytest.mark.parametrize("numerals", [False, True])
def test_numerals_and_cadences_are_printed_on_request(numerals, tmp_path, path):
    score = scores.score(tmp_path, "C3,G3,E4,C5:4 | F3,A3,F4,D5:2 G2,G3,D4,B4:2 | C3,G3,E4,C5:4")
    export_pdf(score, spellwright.analyse(score), path, numerals=numerals)
    text = text_of(path)
    assert ("ii" in text) == ("authentic cadence" in text) == numerals
    assert "C major" not in text
