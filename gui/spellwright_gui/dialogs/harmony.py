"""Asks for the teacher's own key or numeral."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QLineEdit, QRadioButton, QWidget

from spellwright import Key, SpellwrightError
from spellwright.base.sentences import say
from spellwright.harmony.naming.numerals import parsed, written
from spellwright.marking.places import moment_name
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK
from spellwright.theory.keys import KEYS, MOST_SHARPS, SCALES, shifted
from spellwright.theory.names import signature_name
from spellwright_gui.dialogs.form import Form, Picker
from spellwright_gui.inspector.chord_row import NumeralLabel
from spellwright_gui.model.document import Document
from spellwright_gui.widgets import column, label, without_mnemonics


class KeyDialog(Form):
    """Asks which key to pin, and where there is a choice, for how long."""

    def __init__(self, parent: QWidget, document: Document, key: Key, *extents: str) -> None:
        """`extents` are the places on offer, the usual one first. With none it is the piece."""
        introduction = (
            say("harmony-dialog", "Set the key. The analysis follows.")
            if extents
            else say("harmony-dialog", "Set the key of the piece. The analysis follows.")
        )
        super().__init__(
            parent, say("harmony-dialog", "Pin a Key"), say("harmony-dialog", "Pin"), introduction
        )
        self._document = document
        scales: dict[str | None, str] = {
            None: say("scale", "Major or minor"),
            "dorian": say("scale", "Dorian"),
            "phrygian": say("scale", "Phrygian"),
            "lydian": say("scale", "Lydian"),
            "mixolydian": say("scale", "Mixolydian"),
            "aeolian": say("scale", "Aeolian"),
            "locrian": say("scale", "Locrian"),
            "harmonic minor": say("scale", "Harmonic minor"),
            "melodic minor": say("scale", "Melodic minor"),
            "major blues": say("scale", "Major blues"),
            "minor blues": say("scale", "Minor blues"),
        }
        self.scale = Picker(scales.items(), key.scale_name if key.scale_name in scales else None)
        self.key = Picker(self._keys().items(), key)
        self.key.setMaxVisibleItems(len(KEYS) + 1)
        self.scale.currentIndexChanged.connect(self._change_scale)
        self.form.addRow(say("harmony-dialog", "&Key"), self.key)
        self.form.addRow(say("harmony-dialog", "&Scale"), self.scale)
        self.extents = [QRadioButton(without_mnemonics(each)) for each in extents]
        if extents:
            self.extents[0].setChecked(True)
            self.form.addRow(say("harmony-dialog", "Where"), column(*self.extents))

    def extent(self) -> int:
        return next(at for at, button in enumerate(self.extents) if button.isChecked())

    def _keys(self) -> dict[Key | None, str]:
        keys = KEYS
        if scale := self.scale.value():
            keys = tuple(shifted(SCALES[scale], s) for s in range(-MOST_SHARPS, MOST_SHARPS + 1))
        options: dict[Key | None, str] = {
            None: say("harmony-dialog", "No pin: let the algorithm decide")
        }
        for each in keys:
            options[each] = f"{self._document.key_name(each)} ({signature_name(each.signature)})"
        return options

    def _change_scale(self) -> None:
        """The tonic stays if it can."""
        before, options = self.key.value(), self._keys()
        alike = (each for each in options if each and before and each.tonic == before.tonic)
        self.key.offer(options.items(), next(alike, None))


class NumeralDialog(Form):
    """Asks for a Roman numeral, and takes only one that can be read."""

    def __init__(self, parent: QWidget, document: Document, chord: Chord, onset: float) -> None:
        """`onset` is the selected note's. Inside the chord, a new one may start there."""
        where = moment_name(document.score, chord.onset, chord.measure)
        introduction = say(
            "name-chord", "Name the chord at {where}, in {key}.", where=where,
            key=document.key_name(chord.key),
        )  # fmt: skip
        super().__init__(
            parent,
            say("harmony-dialog", "Change a Numeral"),
            say("harmony-dialog", "Change"),
            introduction,
        )
        self._key, self._onsets = chord.key, (chord.onset, onset)
        self.numeral = QLineEdit(
            document.corrections.numerals.get(chord.onset, chord.numeral), maxLength=24
        )
        self.numeral.selectAll()
        self._engraved, self.remark = NumeralLabel(), label(muted=True, wrap=True)
        self.remark.setFixedSize(22 * self.fontMetrics().height(), 3 * self.fontMetrics().height())
        self.remark.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.form.addRow(say("harmony-dialog", "&Numeral"), self.numeral)
        self.form.addRow(say("harmony-dialog", "Engraved"), self._engraved)
        self.splits = QCheckBox(
            say(
                "split-chord",
                "&Start a new chord at {where}",
                where=moment_name(document.score, onset),
            )
        )
        self.form.addRow("", self.remark)
        self.form.addRow("", self.splits)
        self.form.setRowVisible(self.splits, chord.onset + SLACK < onset < chord.end)
        self.numeral.textChanged.connect(self._check)
        self._check()

    def onset(self) -> float:
        return self._onsets[self.splits.isChecked()]

    def value(self) -> str | None:
        """As a textbook writes it. None if the field is empty."""
        text = self.numeral.text().strip()
        return written(parsed(text, self._key.mode), self._key.mode) if text else None

    def _check(self) -> None:
        try:
            numeral, problem = self.value(), ""
        except SpellwrightError as error:
            numeral, problem = None, str(error)
        self._engraved.set_text(numeral or "")
        self.remark.setText(
            problem
            or say(
                "harmony-dialog",
                "Such as ii6, V65/V, viio7/ii, N6, Ger+6 or Cad64. Leave it empty for the one "
                "that was found.",
            )
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not problem)
