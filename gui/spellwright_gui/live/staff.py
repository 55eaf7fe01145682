"""The grand staff of the live view, with the key and the chord's name over it."""

from PySide6.QtCore import QEasingCurve, QLineF, QPointF, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from spellwright.base.sentences import say
from spellwright.live.faults import Fault
from spellwright.live.listener import ShownChord
from spellwright.marking.homework.assignment import rule_title
from spellwright.model.marks import Mark
from spellwright.theory.names import short_key_name
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import figures
from spellwright_gui.engraving.outlines import glyph_box
from spellwright_gui.engraving.system import Run, Text
from spellwright_gui.live import notation
from spellwright_gui.live.notation import BASS, BOTTOM, OPENING, TREBLE, SetChord
from spellwright_gui.live.page import Page
from spellwright_gui.theme import is_dark

_FEWEST_MEASURES, _MOST_MEASURES = 5, 9
_SLIDE_MILLISECONDS = 140
# Lengths are in staff spaces.
_TOP, _LEFT, _RIGHT = -11.0, 3.0, 1.6
_HEADING, _SYMBOLS = -7.8, -4.9
_NUMERALS, _RULES, _REASON = BOTTOM + 7.2, BOTTOM + 9.4, BOTTOM + 11.6
"""Baselines."""
_BELOW_BASELINE = 1.4
_HEADING_SIZE, _SYMBOL_SIZE, _NUMERAL_SIZE, _RULE_SIZE, _SENTENCE_SIZE = 2.9, 2.0, 3.0, 1.4, 1.7
_KEY_SHARE = 0.75
"""Of a numeral's size."""
_MEASURE, _BEFORE_HEADS = 9.0, 0.47
"""The least width of a measure, and the share of it that is left for accidentals."""
_CLEAR = 0.4
_LINE, _LEDGER, _BARLINE, _FAULT_LINE = 0.1, 0.17, 0.1, 0.22


class GrandStaff(QWidget):
    """Fills from the left. Once it is full, the chords slide along to leave a measure free."""

    def __init__(self) -> None:
        super().__init__(accessibleName=say("live", "Grand staff"))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(480, 240)
        self.page = Page()
        self._lag = 0.0
        """In measures: how far the chords still have to slide."""
        self._slide = QVariantAnimation(self)
        self._slide.setDuration(_SLIDE_MILLISECONDS)
        self._slide.setEasingCurve(QEasingCurve.Type.OutQuad)
        self._slide.setStartValue(1.0)
        self._slide.setEndValue(0.0)
        self._slide.valueChanged.connect(self._move)

    def show_page(self, page: Page) -> None:
        if page == self.page:
            return
        first, self.page = self._first, page
        if self._first > first:
            self._lag = 1.0
            self._slide.stop()
            self._slide.start()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        space = self._space
        with QPainter(self) as painter:
            pen = _Pen(painter, space * self.devicePixelRatioF())
            painter.fillRect(self.rect(), QColor(pen.palette.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(space, space)
            spare = (self.height() / space - self._depth) / 2
            painter.translate(pen.on_pixel(_LEFT), pen.on_pixel(spare - _TOP))
            pen.draw_headings(self.page, self._length)
            pen.draw_staves(self.page.signature, self._length)
            pen.draw_reason(self.page.chords[1 - self._measures :], self._length)
            painter.setClipRect(QRectF(OPENING, _TOP, self._length - OPENING, self._depth))
            self._draw_chords(painter, pen)

    @property
    def _depth(self) -> float:
        return (_REASON if self.page.with_faults else _NUMERALS) + _BELOW_BASELINE - _TOP

    @property
    def _space(self) -> float:
        """A whole number of pixels, so that the lines are evenly spaced and sharp."""
        least = _LEFT + OPENING + _MEASURE * _FEWEST_MEASURES + _RIGHT
        fitting = min(self.height() / self._depth, self.width() / least)
        return max(int(fitting * self.devicePixelRatioF()), 1) / self.devicePixelRatioF()

    @property
    def _length(self) -> float:
        return self.width() / self._space - _LEFT - _RIGHT

    @property
    def _measures(self) -> int:
        return min(int((self._length - OPENING) / _MEASURE), _MOST_MEASURES)

    @property
    def _first(self) -> int:
        """The number of the chord in the first measure."""
        return max(self.page.chords[-1].number + 2 - self._measures, 0) if self.page.chords else 0

    def _move(self, lag: float) -> None:
        self._lag = lag
        self.update()

    def _draw_chords(self, painter: QPainter, pen: "_Pen") -> None:
        page, first = self.page, self._first
        width = (self._length - OPENING) / self._measures
        before, key = SetChord((), (), ()), None
        for chord in page.chords[-self._measures - 1 :]:
            earlier = tuple(note.pitch for note in before.notes)
            notes = notation.set_chord(chord.notes, page.signature, earlier)
            if chord.number >= first - bool(self._lag):
                sounding = page.sounding if chord is page.chords[-1] else frozenset()
                label = "" if chord.key == key else short_key_name(chord.key, page.naming)
                place = chord.number - first + self._lag + _BEFORE_HEADS
                painter.save()
                painter.translate(pen.on_pixel(OPENING + place * width), 0)
                pen.draw_notes(chord, notes, sounding, width)
                pen.draw_names(chord, label, bool(sounding), width)
                pen.draw_faults(chord, notes, before, width)
                painter.restore()
                key = chord.key if chord.numeral and chord.number >= first else key
            before = notes


class _Pen:
    """Draws in staff spaces. A chord is drawn round the origin, in a measure of some `width`."""

    def __init__(self, painter: QPainter, pixels_a_space: float) -> None:
        self._painter, self._pixels = painter, pixels_a_space
        self.palette = palette = colours.of_page(is_dark())
        self._ink, self._quiet = QColor(palette.ink), QColor(palette.quiet)
        self._sounding = QColor(palette.selection)

    def on_pixel(self, length: float) -> float:
        return round(length * self._pixels) / self._pixels

    def draw_headings(self, page: Page, length: float) -> None:
        if not page.chords:
            lines = lettering.wrapped(Run(_how_to_play(), _SENTENCE_SIZE), 0.66 * length)
            for at, line in enumerate(lines):
                self._write(line, length, _HEADING + (1.25 * at - 0.5) * line.size, 1, self._quiet)
        key = lettering.fitted(Run(page.key, _HEADING_SIZE, bold=True), 0.31 * length)
        self._write(key, 0, _HEADING, 0, self._ink)
        name = lettering.fitted(Run(page.name, _HEADING_SIZE), 0.66 * length)
        self._write(name, length, _HEADING, 1, self._sounding if page.sounding else self._ink)

    def draw_staves(self, signature: int, length: float) -> None:
        for y in (staff.top + line for staff in (TREBLE, BASS) for line in range(5)):
            self._rule(QLineF(0, y, length, y), _LINE)
        self._rule(QLineF(0, 0, 0, BOTTOM), _BARLINE)
        self._painter.setPen(self._ink)
        lettering.draw_glyphs(self._painter, notation.opening(signature))

    def draw_reason(self, chords: tuple[ShownChord, ...], length: float) -> None:
        """Of the latest fault, for as long as its chord is in view."""
        if fault := next((chord.faults[0] for chord in reversed(chords) if chord.faults), None):
            reason = lettering.fitted(Run(fault.reason, _SENTENCE_SIZE), length)
            self._write(reason, length / 2, _REASON, 0.5, _colour_of(fault))

    def draw_notes(
        self, chord: ShownChord, notes: SetChord, sounding: frozenset[int], width: float
    ) -> None:
        barline = (1 - _BEFORE_HEADS) * width
        self._rule(QLineF(barline, 0, barline, BOTTOM), _BARLINE)
        for ledger in notes.ledgers:
            self._rule(QLineF(*ledger), _LEDGER)
        marked = {n.midi: _colour_of(each) for each in reversed(chord.faults) for n in each.notes}
        for note in notes.notes:
            plain = self._sounding if note.pitch.midi in sounding else self._ink
            self._painter.setPen(marked.get(note.pitch.midi, plain))
            lettering.draw_glyphs(self._painter, note.glyphs)
        self._painter.setPen(self._ink)
        lettering.draw_glyphs(self._painter, notes.octave_signs)

    def draw_names(self, chord: ShownChord, key: str, sounding: bool, width: float) -> None:
        """Centred on the noteheads, unless they would then reach out of the measure."""
        middle, room = notation.head_width() / 2, width - 2 * _CLEAR
        colour = self._sounding if sounding else self._ink
        symbol = lettering.fitted(Run(chord.symbol, _SYMBOL_SIZE), room)
        self._write(symbol, middle, _SYMBOLS, 0.5, colour)
        if not chord.numeral:
            return
        numeral, label = figures.lettered(chord.numeral), Run(key and f"{key}: ", _KEY_SHARE, True)
        lead = lettering.width([label])
        size, start = (
            min(_NUMERAL_SIZE, room / (lead + numeral.width)),
            _CLEAR - _BEFORE_HEADS * width,
        )
        x = max(middle - size * (lead + numeral.width / 2), start)
        x = min(x, start + room - size * (lead + numeral.width))
        self._write(label._replace(size=label.size * size), x, _NUMERALS, 0, colour)
        figures.draw(self._painter, numeral, x + lead * size, _NUMERALS, size)

    def draw_faults(
        self, chord: ShownChord, notes: SetChord, before: SetChord, width: float
    ) -> None:
        for fault in chord.faults:
            style = Qt.PenStyle.SolidLine if fault.mistake else Qt.PenStyle.DashLine
            self._painter.setPen(QPen(_colour_of(fault), _FAULT_LINE, style))
            for source, goal in zip(fault.sources, fault.notes, strict=False):
                if (start := before.note(source.midi)) and (end := notes.note(goal.midi)):
                    self._painter.drawLine(
                        QPointF(glyph_box(start.head).right - width + _CLEAR, start.head.y),
                        QPointF(glyph_box(end.glyphs[-1]).left - _CLEAR, end.head.y),
                    )
        for fault in chord.faults[:1]:
            title = Run(rule_title(fault.rule), _RULE_SIZE, italic=True)
            title = lettering.fitted(title, width - 3 * _CLEAR)
            self._write(title, (0.5 - _BEFORE_HEADS) * width, _RULES, 0.5, _colour_of(fault))

    def _write(self, run: Run, x: float, y: float, anchor: float, colour: QColor) -> None:
        self._painter.setPen(colour)
        lettering.draw_text(self._painter, Text(x, y, anchor, [run]))

    def _rule(self, line: QLineF, thickness: float) -> None:
        """A level or upright line, in whole pixels."""
        thickness = max(self.on_pixel(thickness), 1 / self._pixels)
        left, top = (self.on_pixel(at - thickness / 2) for at in (line.x1(), line.y1()))
        width, height = (self.on_pixel(each) + thickness for each in (line.dx(), line.dy()))
        self._painter.fillRect(QRectF(left, top, width, height), self._ink)


def _colour_of(fault: Fault) -> QColor:
    return colours.of_mark(Mark.MISTAKE if fault.mistake else Mark.DOUBT, is_dark())


def _how_to_play() -> str:
    return say(
        "how-to-play",
        "Play a MIDI keyboard, the keys below, or the rows of letters on the computer’s keyboard. "
        "The space bar is the pedal, and Shift holds the notes of a chord.",
    )
