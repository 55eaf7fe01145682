"""Reads one system from Verovio's SVG.

QtSvg draws that SVG as a blank page, loses its nested text and turns every glyph into a path of
its own. Verovio uses only a few SVG elements, so they are read here into plain `Ink` instead.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import combining
from xml.etree.ElementTree import Element, fromstring

from spellwright_gui.engraving.outlines import (
    MUSIC_FONT,
    bounds,
    glyph_box,
    glyph_metrics,
    numbers,
    read_path,
)
from spellwright_gui.engraving.system import (
    CLEF_WIDTH,
    SPACE,
    Box,
    Glyph,
    Ink,
    Job,
    Outline,
    Run,
    Shape,
    System,
    Text,
    union,
)

_STRAIGHT = re.compile(r"M(-?\d+) (-?\d+) L(-?\d+) (-?\d+)")
_BOLD = {"ending", "fing", "reh", "tempo"}
_ITALIC = {"dir", "dynam", "mNum"}
_ANCHORS = {"middle": 0.5, "end": 1.0}
_TEMPO_RISE = 1.2 * SPACE
_LINE_GAP, _LINE_RISE, _LINE_THICKNESS = 0.25 * SPACE, 0.3 * SPACE, 0.12 * SPACE
_SHORTEST_LINE = 1.5 * SPACE
"""These four are of a figure's line."""
_CIRCLE = 0.5523
"""The length of the handles with which four curves make a unit circle."""
_PRESS, _RELEASE = 0xE650, 0xE655
_PEDAL_GAP = 0.25 * SPACE


class _Context(NamedTuple):
    """What an element inherits from those around it."""

    kind: str = ""
    row: int | None = None
    size: float = 2.25 * SPACE
    bold: bool = False
    italic: bool = False
    figured: bool = False
    turn: tuple[float, ...] = ()
    """An angle and the point to turn about."""


def read_system(svg: str, job: Job) -> System:
    """Notes have the ids `n<row>`, and measures `m<index>`."""
    reader = _SvgReader(job)
    # The inner <svg> is the music. Before it stand the glyphs' outlines, which we have.
    reader.read(
        fromstring(svg[svg.index("<svg", svg.index("<svg") + 1) : svg.rindex("</svg>")]), _Context()
    )
    return reader.system()


class _SvgReader:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.ink = Ink()
        self.boxes: list[Box] = []
        self.tempos: list[tuple[int, int]] = []
        """Those of one line, as indices into the texts and the boxes."""
        self.figures: list[tuple[Text, bool]] = []
        """Those of a figured bass, each with whether it has a line."""
        self.measure = -1
        self.staff_lines: dict[int, list[Box]] = {}

    def system(self) -> System:
        measures = [union(lines) for lines in self.staff_lines.values() if lines]
        staves = union(measures)
        self._raise_tempos()
        self._continue_figures(staves.right)
        self.ink.glyphs = _released_in_time(self.ink.glyphs, staves.right)
        return System(
            measures=range(min(self.staff_lines), max(self.staff_lines) + 1),
            edges=(*(measure.left for measure in measures), staves.right),
            box=union(self.boxes),
            staves=staves,
            ceiling=min(
                (box.top for box in self.boxes if box.right > staves.left + CLEF_WIDTH),
                default=staves.top,
            ),
            packed_ink=self.ink.packed(),
        )

    def _raise_tempos(self) -> None:
        """Verovio sets them so low that a metronome's note looks like a pitch."""
        for text, at in self.tempos:
            left, top, right, bottom = self.boxes[at]
            beside = (box for box in self.boxes if box.left < right and box.right > left)
            above = [box.bottom for box in beside if box.top < top]
            rise = max(min(_TEMPO_RISE, top - max(above, default=-math.inf)), 0)
            self.boxes[at] = Box(left, top - rise, right, bottom - rise)
            self.ink.texts[text] = self.ink.texts[text]._replace(y=self.ink.texts[text].y - rise)

    def _continue_figures(self, end: float) -> None:
        """A line starts after its figure, and reaches to the last note that it is continued to."""
        rows: dict[int, list[tuple[Text, bool]]] = {}
        for figure in sorted(self.figures, key=lambda figure: figure[0].x):
            rows.setdefault(round(figure[0].y / SPACE), []).append(figure)
        for row in rows.values():
            reached = None
            limits = [*(text.x - _LINE_GAP for text, _ in row[1:]), end]
            for (text, lined), limit in zip(row, limits, strict=True):
                width = _text_width(text)
                left = text.x + width + _LINE_GAP if width else reached or text.x
                right = min(left + _SHORTEST_LINE if width else text.x + 1.2 * SPACE, limit)
                if lined and left < right:
                    y = text.y - _LINE_RISE
                    self.ink.lines.setdefault(_LINE_THICKNESS, []).append((left, y, right, y))
                    self.boxes.append(Box(left, y, right, text.y))
                reached = max(left, right) if lined else left

    def read(self, group: Element, context: _Context) -> None:
        for element in group:
            tag = element.tag
            if tag == "g":
                self._group(element, context)
            elif tag == "use":
                self._glyph(element, context)
            elif tag == "text":
                self._text(element, context)
            elif (ends := _STRAIGHT.fullmatch(element.get("d", ""))) and _is_plain(
                element, context
            ):
                self._line(element, tuple(map(float, ends.groups())), context)
            elif outline := _outline(tag, element):
                self._shape(element, _turned(outline, context.turn), context)

    def _group(self, group: Element, context: _Context) -> None:
        if not len(group):
            return
        classes = group.get("class", "").split()
        if group.get("visibility") == "hidden" or "placeholder" in classes:
            return
        kind, name = classes[0] if classes else "", group.get("id", "")
        index = int(name[1:]) if name[1:].isdigit() else None
        if kind == "measure" and index is not None:
            self.measure = index
            self.staff_lines[index] = []
            if index in self.job.gaps and not _sets_up_a_staff(group):
                self._leave_blank(group)
                return
        transform = group.get("transform", "")
        context = _Context(
            kind=kind,
            row=index if kind == "note" else context.row,
            bold=context.bold or kind in _BOLD,
            italic=context.italic or kind in _ITALIC,
            figured=context.figured or kind == "fb",
            turn=tuple(numbers(transform)) if transform.startswith("rotate") else context.turn,
        )
        self.read(group, context)

    def _leave_blank(self, measure: Element) -> None:
        """It keeps its room and its words."""
        lines = measure.iterfind("g[@class='staff']/path")
        self.staff_lines[self.measure] = [bounds(read_path(line.get("d", ""))) for line in lines]
        measure[:] = [each for each in measure if each.get("class") not in ("staff", "barLine")]
        self.read(measure, _Context())

    def _glyph(self, use: Element, context: _Context) -> None:
        code = int(use.attrib["href"][1:].partition("-")[0], 16)
        if code not in glyph_metrics():
            return
        x, y, scale, *_ = numbers(use.attrib["transform"])
        left, top, right, bottom = glyph_metrics()[code].box
        box = Box(x + scale * left, y + scale * top, x + scale * right, y + scale * bottom)
        if context.turn:
            box = bounds(_turned([("M", box)], context.turn))
            x, y = _turned([("M", (x, y))], context.turn)[0][1]
        if context.row is not None and context.kind in ("notehead", "accid"):
            self.ink.note_glyphs.setdefault(context.row, []).append(len(self.ink.glyphs))
        self._cover(box, context)
        self.ink.glyphs.append(Glyph(code, x, y, scale, *context.turn[:1]))

    def _shape(self, element: Element, outline: Outline, context: _Context) -> None:
        dashes = tuple(numbers(element.get("stroke-dasharray", "")))
        if len(outline) == 2 and outline[1][0] == "L" and not dashes:
            self._line(element, outline[0][1] + outline[1][1], context)
            return
        self._cover(bounds(outline), context)
        filled = element.get("fill") != "none" and element.get("fill-opacity") != "0"
        stroke = float(element.get("stroke-width", 0))
        self.ink.shapes.append(Shape(outline, stroke, filled, dashes))

    def _line(self, element: Element, ends: tuple[float, ...], context: _Context) -> None:
        x1, y1, x2, y2 = ends
        box = Box(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
        self._cover(box, context)
        self.ink.lines.setdefault(float(element.get("stroke-width", 0)), []).append(ends)
        if context.kind == "staff":
            self.staff_lines[self.measure].append(box)

    def _cover(self, box: Box, context: _Context) -> None:
        self.boxes.append(box)
        if context.row is not None and context.kind == "notehead":
            other = self.ink.heads.get(context.row)
            self.ink.heads[context.row] = union([box, other]) if other else box

    def _text(self, element: Element, context: _Context) -> None:
        lines = [Text(0.0, 0.0, 0.0, [])]
        for piece in _pieces(element, context):
            if isinstance(piece, Run):
                words = re.sub("|".join(map(re.escape, self.job.unseen)), "", piece.text)
                lines[-1].runs.append(piece._replace(text=words))
            else:
                x, y, anchor, _ = lines[-1]
                anchor = _ANCHORS.get(piece.get("text-anchor", ""), anchor)
                lines.append(Text(float(piece.get("x", x)), float(piece.get("y", y)), anchor, []))
        for line in lines:
            words = "".join(run.text for run in line.runs)
            if context.figured and words.strip():
                sign = self.job.figure_line
                line.runs[:] = [run._replace(text=run.text.replace(sign, "")) for run in line.runs]
                self.figures.append((line, sign in words))
                words = words.replace(sign, "")
            if not words.strip():
                continue
            if context.kind == "mNum":
                words = self.job.measure_names[self.measure]
                line.runs[:] = [line.runs[0]._replace(text=words)]
            if context.kind == "tempo" and sum(bool(each.runs) for each in lines) == 1:
                self.tempos.append((len(self.ink.texts), len(self.boxes)))
            self.ink.texts.append(line)
            self.boxes.append(_text_box(line))


def _sets_up_a_staff(measure: Element) -> bool:
    signs = (each for each in measure.iter("g") if len(each))
    return any(each.get("class") in ("clef", "keySig", "meterSig") for each in signs)


def _is_plain(line: Element, context: _Context) -> bool:
    return not context.turn and "stroke-dasharray" not in line.attrib


def _pieces(span: Element, context: _Context) -> Iterator[Run | Element]:
    """The runs of a text in order, with each element that moves the pen before its runs."""
    if "x" in span.attrib or "y" in span.attrib:
        yield span
    weight, style = span.get("font-weight"), span.get("font-style")
    context = context._replace(
        size=sum(numbers(span.get("font-size", ""))) or context.size,
        bold=context.bold if weight is None else weight == "bold",
        italic=context.italic if style is None else style != "normal",
    )
    if len(span) == 0 and span.text:
        words = span.text.replace("\n", " ")
        if span.get("font-family") == MUSIC_FONT:
            words = re.sub(r"\s", "\N{HAIR SPACE}", words)  # As before a metronome mark's dot.
        yield Run(words, context.size, context.bold, context.italic)
    for child in span.iterfind("tspan"):
        yield from _pieces(child, context)


def _text_width(text: Text) -> float:
    """A generous guess: the true widths are known only where the fonts are."""
    return sum(0.55 * run.size for run in text.runs for each in run.text if not combining(each))


def _text_box(text: Text) -> Box:
    width = _text_width(text)
    tops = [
        glyph_metrics()[ord(letter)].box.top / 1000 * run.size
        if ord(letter) in glyph_metrics()
        else -0.8 * run.size
        for run in text.runs
        for letter in run.text
    ]
    left = text.x - text.anchor * width
    return Box(left, text.y + min(tops), left + width, text.y + 0.25 * text.runs[0].size)


def _outline(tag: str, element: Element) -> Outline:
    def lengths(*names: str) -> list[float]:
        return [float(element.get(name, 0)) for name in names]

    if tag == "path":
        return read_path(element.get("d", ""))
    if tag in ("polygon", "polyline"):
        return read_path(f"M{element.get('points')}{'Z' if tag == 'polygon' else ''}")
    if tag == "rect":
        return read_path(
            "M{} {}h{}v{}H{x}Z".format(*lengths("x", "y", "width", "height"), x=element.get("x"))
        )
    if tag == "ellipse":
        x, y, a, b = lengths("cx", "cy", "rx", "ry")
        p, q = _CIRCLE * a, _CIRCLE * b
        return read_path(
            f"M{x - a} {y}c0 {-q} {a - p} {-b} {a} {-b}s{a} {b - q} {a} {b}"
            f"s{p - a} {b} {-a} {b}s{-a} {q - b} {-a} {-b}Z"
        )
    return []


def _turned(outline: Outline, turn: tuple[float, ...]) -> Outline:
    if not turn:
        return outline
    angle, centre = math.radians(turn[0]), complex(*turn[1:])
    factor = complex(math.cos(angle), math.sin(angle))

    def turned(values: tuple[float, ...]) -> Iterator[float]:
        for x, y in zip(values[::2], values[1::2], strict=True):
            point = centre + factor * (complex(x, y) - centre)
            yield from (point.real, point.imag)

    return [(step, tuple(turned(values))) for step, values in outline]


def _released_in_time(glyphs: list[Glyph], right: float) -> list[Glyph]:
    """Verovio sets a pedal's release where it is timed, even on the next Ped. or past the line."""
    presses = [glyph_box(glyph) for glyph in glyphs if glyph.code == _PRESS]

    def moved(release: Glyph) -> Glyph:
        box = glyph_box(release)
        level = [each for each in presses if each.top < box.bottom and each.bottom > box.top]
        later = [each.left - _PEDAL_GAP for each in level if each.right > box.right]
        earlier = [each.right + _PEDAL_GAP for each in level if each.right <= box.right]
        overlap = box.right - min([*later, right])
        room = box.left - max(earlier, default=0.0)
        return release._replace(x=release.x - max(min(overlap, room), 0.0))

    return [moved(glyph) if glyph.code == _RELEASE else glyph for glyph in glyphs]
