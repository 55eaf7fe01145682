"""Asks how a MIDI file is to be written down, or only for its metre."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QDoubleSpinBox, QPushButton, QSpinBox, QWidget

from spellwright import MidiOptions, Score
from spellwright.transcription.music import Metre
from spellwright.transcription.options import BEAT_TYPES, FINEST_VALUES, LONGEST_PICKUP, MOST_BEATS
from spellwright_gui.dialogs.form import Form, Picker
from spellwright_gui.dialogs.paths import ask_to_open
from spellwright_gui.model.document import Document
from spellwright_gui.widgets import label, row, without_mnemonics

_VALUE_NAMES = {4: "Quarter", 8: "Eighth", 32: "32nd"}
_AUTOMATIC = "Automatic"
_PICKUP_STEP = 0.5


class MidiDialog(Form):
    """Asks for each of the MIDI options."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        introduction = "Your corrections move with their notes."
        super().__init__(
            parent, "Metre and Rhythm", "Notate Again", introduction if document.corrections else ""
        )
        self._options = options = document.midi
        self._folder, self._beats_file = document.score.path.parent, options.beats
        beats, beat_type = options.metre or (0, 4)
        self.beats = QSpinBox(maximum=MOST_BEATS)
        self.beats.setSpecialValueText("From the file")
        self.beats.setAccessibleName("Beats in a measure")
        self.beats.setValue(beats)
        self.beat_type = Picker(((each, str(each)) for each in BEAT_TYPES), beat_type)
        self.beat_type.setAccessibleName("Note value of a beat")
        self.beats.valueChanged.connect(self._refresh)

        self.pickup = QDoubleSpinBox(minimum=-_PICKUP_STEP, maximum=LONGEST_PICKUP)
        self.pickup.setSingleStep(_PICKUP_STEP)
        self.pickup.setSpecialValueText(_AUTOMATIC)
        self.pickup.setSuffix(" quarter notes")
        self.pickup.setValue(-_PICKUP_STEP if options.pickup is None else options.pickup)

        values: dict[int | None, str] = {None: _AUTOMATIC}
        values |= {each: _VALUE_NAMES.get(each, f"{each}th") for each in FINEST_VALUES}
        self.finest = Picker(values.items(), options.finest)

        self.choose_beats = QPushButton(autoDefault=False)
        self.choose_beats.setAccessibleName("File of beat times")
        self.choose_beats.setToolTip("For a performance: beat times in the ASAP annotation format")
        self.choose_beats.clicked.connect(self._choose_beats)
        self.forget_beats = QPushButton("Remove", autoDefault=False)
        self.forget_beats.clicked.connect(lambda: self._use_beats(None))

        feels = {None: _AUTOMATIC, True: "Straight eighths under “Swing”", False: "As played"}
        self.swing = Picker(feels.items(), options.swing)
        self.trills = QCheckBox("Write &trills with their sign")
        self.trills.setChecked(options.trills)
        self.transposed = QCheckBox("Write transposing instruments in their own &keys")
        self.transposed.setChecked(options.transposed)

        self.form.addRow("Metre", _row(self.beats, label("/"), self.beat_type))
        self.form.addRow("&Pickup", self.pickup)
        self.form.addRow("&Finest note", self.finest)
        self.form.addRow("Beat times", _row(self.choose_beats, self.forget_beats))
        self.form.addRow("&Swing", self.swing)
        self.form.addRow("", self.trills)
        self.form.addRow("", self.transposed)
        self._refresh()

    def options(self) -> MidiOptions:
        old = self._options
        pickup = self.pickup.value() if self.pickup.value() >= 0 else None
        if pickup is not None:  # It takes the place of the marked barlines.
            old = replace(old, downbeats=(), metre_changes=())
        return replace(
            old,
            taps=() if self._beats_file else old.taps,
            metre=(self.beats.value(), self.beat_type.value()) if self.beats.value() else None,
            pickup=pickup,
            finest=self.finest.value(),
            beats=self._beats_file,
            swing=self.swing.value(),
            trills=self.trills.isChecked(),
            transposed=self.transposed.isChecked(),
        )

    def _choose_beats(self) -> None:
        if path := ask_to_open(self, "Beat Times", self._folder, "Text", (".txt", ".tsv")):
            self._use_beats(path)

    def _use_beats(self, path: Path | None) -> None:
        self._beats_file = path
        self._refresh()

    def _refresh(self) -> None:
        file = self._beats_file
        self.choose_beats.setText(without_mnemonics(file.name) if file else "Choose a file…")
        self.forget_beats.setEnabled(file is not None)
        self.beat_type.setEnabled(self.beats.value() > 0)


def _row(first: QWidget, *others: QWidget) -> QBoxLayout:
    line = row(first, *others)
    line.setStretch(0, 1)
    return line


class MetreDialog(Form):
    """Asks for the metre from the selected note on, or of the whole piece."""

    def __init__(self, parent: QWidget, score: Score, selected: int | None) -> None:
        super().__init__(parent, "Change the Metre", "Change", "The barlines will follow.")
        measure = 0 if selected is None else int(score.notes.measure[selected])
        measures = score.notes.measures
        self.beats = QSpinBox(minimum=1, maximum=MOST_BEATS, value=int(measures.beats[measure]))
        self.beats.setAccessibleName("Beats in a measure")
        self.beat_type = Picker(((n, str(n)) for n in BEAT_TYPES), int(measures.beat_type[measure]))
        self.beat_type.setAccessibleName("Note value of a beat")
        places = (
            {True: "From the selected note, which starts a measure"} if selected is not None else {}
        )
        self.from_here = Picker((places | {False: "In the whole piece"}).items(), bool(places))
        signature = row(self.beats, label("/"), self.beat_type)
        signature.addStretch()
        self.form.addRow("Metre", signature)
        self.form.addRow("&Where", self.from_here)
        self.beats.setFocus()
        self.beats.selectAll()

    def metre(self) -> Metre:
        return self.beats.value(), self.beat_type.value()
