"""Asks how a MIDI file is to be written down, or only for its metre."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QDoubleSpinBox, QPushButton, QSpinBox, QWidget

from spellwright import MidiOptions, Score
from spellwright.base.sentences import say
from spellwright.transcription.music import Metre
from spellwright.transcription.options import BEAT_TYPES, FINEST_VALUES, LONGEST_PICKUP, MOST_BEATS
from spellwright_gui.dialogs.form import Form, Picker
from spellwright_gui.dialogs.paths import ask_to_open
from spellwright_gui.model.document import Document
from spellwright_gui.widgets import label, row, without_mnemonics

_PICKUP_STEP = 0.5


class MidiDialog(Form):
    """Asks for each of the MIDI options."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        introduction = say("midi-dialog", "Your corrections move with their notes.")
        super().__init__(
            parent,
            say("midi-dialog", "Metre and Rhythm"),
            say("midi-dialog", "Notate Again"),
            introduction if document.corrections else "",
        )
        automatic = say("midi-dialog", "Automatic")
        self._options = options = document.midi
        self._folder, self._beats_file = document.score.path.parent, options.beats
        beats, beat_type = options.metre or (0, 4)
        self.beats = QSpinBox(maximum=MOST_BEATS)
        self.beats.setSpecialValueText(say("midi-dialog", "From the file"))
        self.beats.setAccessibleName(say("midi-dialog", "Beats in a measure"))
        self.beats.setValue(beats)
        self.beat_type = Picker(((each, str(each)) for each in BEAT_TYPES), beat_type)
        self.beat_type.setAccessibleName(say("midi-dialog", "Note value of a beat"))
        self.beats.valueChanged.connect(self._refresh)

        self.pickup = QDoubleSpinBox(minimum=-_PICKUP_STEP, maximum=LONGEST_PICKUP)
        self.pickup.setSingleStep(_PICKUP_STEP)
        self.pickup.setSpecialValueText(automatic)
        self.pickup.setSuffix(" " + say("unit-after-number", "quarter notes"))
        self.pickup.setValue(-_PICKUP_STEP if options.pickup is None else options.pickup)

        values: dict[int | None, str] = {None: automatic}
        values |= {each: _value_names()[each] for each in FINEST_VALUES}
        self.finest = Picker(values.items(), options.finest)

        self.choose_beats = QPushButton(autoDefault=False)
        self.choose_beats.setAccessibleName(say("midi-dialog", "File of beat times"))
        self.choose_beats.setToolTip(
            say("midi-dialog", "For a performance: beat times in the ASAP annotation format")
        )
        self.choose_beats.clicked.connect(self._choose_beats)
        self.forget_beats = QPushButton(say("midi-dialog", "Remove"), autoDefault=False)
        self.forget_beats.clicked.connect(lambda: self._use_beats(None))

        feels = {
            None: automatic,
            True: say("midi-dialog", "Straight eighths under “Swing”"),
            False: say("midi-dialog", "As played"),
        }
        self.swing = Picker(feels.items(), options.swing)
        self.trills = QCheckBox(say("midi-dialog", "Write &trills with their sign"))
        self.trills.setChecked(options.trills)
        self.transposed = QCheckBox(
            say("midi-dialog", "Write transposing instruments in their own &keys")
        )
        self.transposed.setChecked(options.transposed)

        self.form.addRow(say("midi-dialog", "Metre"), _row(self.beats, label("/"), self.beat_type))
        self.form.addRow(say("midi-dialog", "&Pickup"), self.pickup)
        self.form.addRow(say("midi-dialog", "&Finest note"), self.finest)
        self.form.addRow(
            say("midi-dialog", "Beat times"), _row(self.choose_beats, self.forget_beats)
        )
        self.form.addRow(say("midi-dialog", "&Swing"), self.swing)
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
        if path := ask_to_open(
            self,
            say("midi-dialog", "Beat Times"),
            self._folder,
            say("file-kind", "Text"),
            (".txt", ".tsv"),
        ):
            self._use_beats(path)

    def _use_beats(self, path: Path | None) -> None:
        self._beats_file = path
        self._refresh()

    def _refresh(self) -> None:
        file = self._beats_file
        self.choose_beats.setText(
            without_mnemonics(file.name) if file else say("midi-dialog", "Choose a file…")
        )
        self.forget_beats.setEnabled(file is not None)
        self.beat_type.setEnabled(self.beats.value() > 0)


def _row(first: QWidget, *others: QWidget) -> QBoxLayout:
    line = row(first, *others)
    line.setStretch(0, 1)
    return line


class MetreDialog(Form):
    """Asks for the metre from the selected note on, or of the whole piece."""

    def __init__(self, parent: QWidget, score: Score, selected: int | None) -> None:
        super().__init__(
            parent,
            say("midi-dialog", "Change the Metre"),
            say("midi-dialog", "Change"),
            say("midi-dialog", "The barlines will follow."),
        )
        measure = 0 if selected is None else int(score.notes.measure[selected])
        measures = score.notes.measures
        self.beats = QSpinBox(minimum=1, maximum=MOST_BEATS, value=int(measures.beats[measure]))
        self.beats.setAccessibleName(say("midi-dialog", "Beats in a measure"))
        self.beat_type = Picker(((n, str(n)) for n in BEAT_TYPES), int(measures.beat_type[measure]))
        self.beat_type.setAccessibleName(say("midi-dialog", "Note value of a beat"))
        places = (
            {True: say("midi-dialog", "From the selected note, which starts a measure")}
            if selected is not None
            else {}
        )
        self.from_here = Picker(
            (places | {False: say("midi-dialog", "In the whole piece")}).items(), bool(places)
        )
        signature = row(self.beats, label("/"), self.beat_type)
        signature.addStretch()
        self.form.addRow(say("midi-dialog", "Metre"), signature)
        self.form.addRow(say("midi-dialog", "&Where"), self.from_here)
        self.beats.setFocus()
        self.beats.selectAll()

    def metre(self) -> Metre:
        return self.beats.value(), self.beat_type.value()


def _value_names() -> dict[int, str]:
    return {
        4: say("note-value", "Quarter"),
        8: say("note-value", "Eighth"),
        16: say("note-value", "16th"),
        32: say("note-value", "32nd"),
        64: say("note-value", "64th"),
        128: say("note-value", "128th"),
    }
