"""Asks for the teacher's rules, and what things cost."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import get_args

from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QGridLayout,
    QPushButton,
    QTabWidget,
    QWidget,
)

from spellwright import SpellwrightError
from spellwright.base.sentences import Sentence, say
from spellwright.marking.homework.assignment import (
    CHORD_POINTS,
    COMMON,
    CONNECTION_POINTS,
    MOST_SLIP_COST,
    MOST_WEIGHT,
    OF_ONE_CHORD,
    RULE_NAMES,
    SLIP_NAMES,
    STRICT,
    Rule,
    Rules,
    Weight,
    rule_title,
    rules_named,
    write_rules,
)
from spellwright.marking.places import singer_title
from spellwright.model.findings import ItemKind, part_name
from spellwright.music.voices import VOICES
from spellwright.theory.names import Naming, pitch_name
from spellwright.theory.pitch import plainest_first
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Button, Form, Picker
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import column, label, row

_OFFERED_PITCHES = range(24, 97)
"""C1 to C7."""
_COST_STEP = 0.25
_SUFFIXES = (".json",)


def rules_title(rules: Rules) -> Sentence:
    if rules == COMMON:
        return say("rules-title", "Common rules")
    if rules == STRICT:
        return say("rules-title", "Strict rules")
    return say("rules-title", "Your own rules")


class RulesDialog(Form):
    """Run it with `ask`, and then read `value`. Files of rules are first looked for in `folder`."""

    def __init__(
        self, parent: QWidget, rules: Rules, naming: Naming, folder: Path, slips_first: bool = False
    ) -> None:
        super().__init__(parent, say("rules", "Rules and Points"), say("rules", "Apply"))
        self._naming, self._folder = naming, folder
        names = (*RULE_NAMES, *SLIP_NAMES)
        self.weights = {name: Picker(_weights().items(), "mistake") for name in names}
        self.costs = {name: QDoubleSpinBox(singleStep=_COST_STEP) for name in names}
        self.factors: dict[ItemKind, QDoubleSpinBox] = {
            kind: QDoubleSpinBox(singleStep=_COST_STEP, maximum=MOST_WEIGHT)
            for kind in get_args(ItemKind)
        }
        self.tabs = QTabWidget(documentMode=True)
        self.ranges = {voice: (Picker[int]([], 0), Picker[int]([], 0)) for voice in VOICES}
        self.parts = Picker(_parts().items(), None)
        self.lenient = QCheckBox(say("rules", "&Milder cases are only doubts"))
        self.lenient.setToolTip(say(
            "rules", "Such are parallels across a fermata or made by a passing note, and a note "
            "within a step of its voice’s range.",
        ))  # fmt: skip
        self.remark = label(wrap=True)
        self.remark.setFixedHeight(2 * self.fontMetrics().height())
        self._lay_out()
        self.tabs.setCurrentIndex(int(slips_first))
        self._show(rules)
        for picker in self.findChildren(Picker):
            picker.activated.connect(self._check)

    def value(self) -> Rules:
        rules, slips = (
            {name: Rule(self.weights[name].value(), self.costs[name].value()) for name in names}
            for names in (RULE_NAMES, SLIP_NAMES)
        )
        return Rules(
            rules=rules,
            slips=slips,
            weights={kind: box.value() for kind, box in self.factors.items()},
            ranges={v: (low.value(), high.value()) for v, (low, high) in self.ranges.items()},
            lenient=self.lenient.isChecked(),
            parts=self.parts.value(),
        )

    def _lay_out(self) -> None:
        self.common = _button(say("rules", "&Common"))
        self.strict = _button(say("rules", "S&trict"))
        self.load = _button(say("rules", "&Load…"))
        self.save = _button(say("rules", "&Save As…"))
        self.common.clicked.connect(partial(self._show, COMMON))
        self.strict.clicked.connect(partial(self._show, STRICT))
        self.load.clicked.connect(self._load)
        self.save.clicked.connect(self._save)
        start = label(say("rules", "Start from"))
        self.form.addRow(row(start, self.common, self.strict, None, self.load, self.save))
        connections = self._table(
            say("rules", "From chord to chord (2 points)"),
            (name for name in RULE_NAMES if name not in OF_ONE_CHORD),
        )
        chords = self._table(
            say("rules", "Within a chord (1 point)"),
            (name for name in RULE_NAMES if name in OF_ONE_CHORD),
        )
        _add_heading(chords, say("rules", "Ranges"), say("rules", "From"), say("rules", "To"))
        for voice, (low, high) in self.ranges.items():
            title = singer_title(voice)
            low.setAccessibleName(say("rules", "{voice}: lowest note", voice=title))
            high.setAccessibleName(say("rules", "{voice}: highest note", voice=title))
            _add_line(chords, label(title), low, high)
        parts = label(say("rules", "&Parts asked for"))
        parts.setBuddy(self.parts)
        writing, points = QWidget(), QWidget()
        both = row(column(connections, None), column(chords, None), spacing=32)
        column(both, row(parts, self.parts, None, self.lenient, spacing=10), on=writing)
        slips = self._table(say("rules", "In tasks with one right answer"), SLIP_NAMES)
        factors = _grid(say("rules", "Points for"), say("rules", "Multiplied by"))
        for kind, box in self.factors.items():
            box.setAccessibleName(part_name(kind))
            _add_line(factors, label(part_name(kind)), box)
        row(column(slips, None), column(factors, None), on=points, spacing=32)
        self.tabs.addTab(writing, say("rules", "Part-&writing"))
        self.tabs.addTab(points, say("rules", "&Other tasks, and weights"))
        self.form.addRow(self.tabs)
        self.form.addRow(self.remark)

    def _table(self, heading: Sentence, names: Iterable[str]) -> QGridLayout:
        grid = _grid(heading, say("rules", "Counts as"), say("rules", "Cost"))
        for name in names:
            title, weight, cost = rule_title(name), self.weights[name], self.costs[name]
            weight.setAccessibleName(title)
            cost.setAccessibleName(say("rules", "{rule}: cost in points", rule=title))
            _add_line(grid, words := label(title), weight, cost)
            for each in (words, weight, cost) if name in RULE_NAMES else ():
                each.setToolTip(_meaning(name))
        return grid

    def _show(self, rules: Rules) -> None:
        for kind, box in self.factors.items():
            box.setValue(rules.weights[kind])
        for name, (weight, cost) in {**rules.rules, **rules.slips}.items():
            self.weights[name].offer(_weights().items(), weight)
            worth = CHORD_POINTS if name in OF_ONE_CHORD else CONNECTION_POINTS
            self.costs[name].setRange(0, MOST_SLIP_COST if name in SLIP_NAMES else max(worth, cost))
            self.costs[name].setValue(cost)
        for voice, pickers in self.ranges.items():
            for picker, midi in zip(pickers, rules.ranges[voice], strict=True):
                offered = sorted({*_OFFERED_PITCHES, midi}, reverse=True)
                picker.offer(((each, self._name(each)) for each in offered), midi)
        self.lenient.setChecked(rules.lenient)
        self.parts.offer(_parts().items(), rules.parts)
        self._check()

    def _name(self, midi: int) -> str:
        spelling = plainest_first(midi)[0]
        return pitch_name(spelling, midi, self._naming)

    def _check(self) -> None:
        rules = self.value()
        for name, rule in {**rules.rules, **rules.slips}.items():
            self.costs[name].setEnabled(rule.weight == "mistake")
        usable = all(low <= high for low, high in rules.ranges.values())
        self.buttons.button(Button.Ok).setEnabled(usable)
        self.save.setEnabled(usable)
        self.remark.setText(
            say("rules", "A mistake costs points. A doubt is shown, and costs nothing.")
            if usable
            else say("empty-range", "A range must not end below the note that it starts from.")
        )

    def _load(self) -> None:
        title, kind = say("rules", "Load Rules"), say("rules", "Rules")
        if path := paths.ask_to_open(self, title, self._folder, kind, _SUFFIXES):
            try:
                self._show(rules_named(path))
            except SpellwrightError as error:
                self.remark.setText(str(error))

    def _save(self) -> None:
        title, kind = say("rules", "Save Rules"), say("rules", "Rules")
        if path := paths.ask_to_write(self, title, self._folder / "rules.json", kind, _SUFFIXES):
            try:
                write_rules(self.value(), path)
                said = say("rules-saved", "The rules are saved as “{file}”.", file=path.name)
                self.remark.setText(said)
            except SpellwrightError as error:
                self.remark.setText(str(error))


def _button(text: str) -> QPushButton:
    return QPushButton(text, autoDefault=False)


def _grid(heading: str, *titles: str) -> QGridLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(4)
    grid.setHorizontalSpacing(10)
    _add_heading(grid, heading, *titles)
    return grid


def _add_line(grid: QGridLayout, *cells: QWidget) -> None:
    line = grid.rowCount()
    for at, cell in enumerate(cells):
        grid.addWidget(cell, line, at)


def _add_heading(grid: QGridLayout, heading: str, *titles: str) -> None:
    scale_font(words := label(heading), 1, bold=True)
    words.setMinimumHeight(words.fontMetrics().height() + 10)
    _add_line(grid, words, *(label(each, muted=True) for each in titles))


def _weights() -> dict[Weight, Sentence]:
    return {
        "mistake": say("weight", "Mistake"),
        "doubt": say("weight", "Doubt"),
        "off": say("weight", "Off"),
    }


def _parts() -> dict[int | None, Sentence]:
    return {
        None: say("parts", "As the scores show"),
        2: say("parts", "Two"),
        3: say("parts", "Three"),
        4: say("parts", "Four"),
    }


def _meaning(rule: str) -> Sentence:
    return {
        "parallel-fifths": say(
            "rule-meaning", "Two voices move the same way from one perfect fifth to another."
        ),
        "parallel-octaves": say(
            "rule-meaning", "Two voices move the same way from one octave or unison to another."
        ),
        "doubled-leading-note": say(
            "rule-meaning", "Two voices have the leading note of V, vii° or an applied chord."
        ),
        "doubled-seventh": say("rule-meaning", "Two voices have the seventh of a chord."),
        "missing-third": say("rule-meaning", "No voice has the third of the chord."),
        "unresolved-seventh": say(
            "rule-meaning", "The seventh of a chord does not fall a step when the chord changes."
        ),
        "unresolved-leading-note": say(
            "rule-meaning", "In an outer voice, the leading note does not rise from V to I or vi."
        ),
        "spacing": say(
            "rule-meaning", "More than an octave lies between soprano and alto, or alto and tenor."
        ),
        "melodic-interval": say(
            "rule-meaning",
            "A voice moves by an augmented second or fourth, a seventh, or more than an octave.",
        ),
        "range": say("rule-meaning", "A note lies outside the range of its voice."),
        "contrary-perfects": say(
            "rule-meaning", "Two voices go from fifth to fifth, or octave to octave, opposite ways."
        ),
        "hidden-perfects": say(
            "rule-meaning",
            "The outer voices move the same way into a fifth or octave, and the soprano leaps.",
        ),
        "unequal-fifths": say(
            "rule-meaning", "A diminished fifth over the bass moves to a perfect one."
        ),
        "crossing": say("rule-meaning", "A voice lies above the voice that should be over it."),
        "overlap": say("rule-meaning", "A voice moves past the note that its neighbour just had."),
        "false-relation": say(
            "rule-meaning", "A note in one voice is followed by its altered form in another."
        ),
        "six-four": say(
            "rule-meaning",
            "A six-four is not cadential, passing, neighbouring or arpeggiated, or its bass is "
            "not doubled.",
        ),
        "progression": say(
            "rule-meaning", "V goes back to IV or ii in root position, or a phrase has no cadence."
        ),
    }[rule]
