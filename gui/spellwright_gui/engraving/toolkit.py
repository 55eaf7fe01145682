"""Verovio, as the child process drives it."""

from contextlib import chdir

import verovio

from spellwright.base.sentences import say
from spellwright_gui.engraving import mei
from spellwright_gui.engraving.outlines import MUSIC_FONT, glyph_metrics, verovio_data
from spellwright_gui.engraving.svg import read_system
from spellwright_gui.engraving.system import Job, System

_UNITS_PER_PIXEL = 10
_OPTIONS = {
    # One system to a "page", and nothing around it: `pages` stacks the systems.
    "systemMaxPerPage": 1,
    "pageHeight": 60000,
    "pageMarginLeft": 0,
    "pageMarginRight": 0,
    "header": "none",
    "footer": "none",
    "breaksSmartSb": 0.0,
    "condense": "none",
    "expandNever": True,
    "minLastJustification": 0.35,
    # Short notes get more room than usual, for their marks and for accidentals that come later.
    "spacingLinear": 0.42,
    "spacingNonLinear": 0.52,
    "spacingStaff": 11,
    "spacingBraceGroup": 12,
    "lyricSize": 4.2,
    "lyricWordSpace": 1.6,
    "font": MUSIC_FONT,
    "smuflTextFont": "none",
    "svgFormatRaw": True,
    "svgRemoveXlink": True,
}


class Toolkit:
    """One instance of Verovio, set up to engrave single systems."""

    def __init__(self) -> None:
        verovio.enableLog(verovio.LOG_OFF)
        # On Windows, Verovio cannot open a path that is not ASCII.
        with chdir(verovio_data()):
            self._verovio = verovio.toolkit(False)
            self._verovio.setResourcePath(".")
            self._verovio.setOptions(_OPTIONS)
        glyph_metrics()  # Read while the parent is still busy with its first file.

    def break_lines(self, job: Job) -> int:
        """Lays the job out, and returns the measure after the last line that is wanted whole."""
        with chdir(verovio_data()):
            self._lay_out(job)
        page, pages = self._verovio.getPageWithElement, self._pages(job)
        last = next((at for at in reversed(job.wanted) if page(f"m{at}") in pages), None)
        return job.wanted.start if last is None else last + 1

    def systems(self, job: Job) -> list[System]:
        """Those of the job that was just laid out, in order."""
        return [read_system(svg, job) for svg in self.svgs(job)]

    def svgs(self, job: Job) -> list[str]:
        with chdir(verovio_data()):  # Glyphs are read as they are first drawn.
            return [self._verovio.renderToSVG(page) for page in self._pages(job)]

    def _lay_out(self, job: Job) -> None:
        toolkit = self._verovio
        breaks = "line" if job.keep_breaks else "smart"
        text, kind = job.xml, "musicxml"
        if mei.is_needed(job):
            toolkit.setOptions({"breaks": "none"})  # This pass needs no layout.
            self._load(text, kind)
            text, kind = mei.completed(toolkit.getMEI(), job), "mei"
        toolkit.setOptions({"pageWidth": round(job.width / _UNITS_PER_PIXEL), "breaks": breaks})
        self._load(text, kind)

    def _pages(self, job: Job) -> range:
        toolkit = self._verovio
        first = toolkit.getPageWithElement(f"m{job.wanted.start}")
        beyond = toolkit.getPageWithElement(f"m{job.wanted.stop}") or toolkit.getPageCount() + 1
        return range(first, beyond)

    def _load(self, text: str, kind: str) -> None:
        self._verovio.setInputFrom(kind)
        if not self._verovio.loadData(text):
            raise ValueError(say("engraver-fault", "Verovio could not read the excerpt."))
