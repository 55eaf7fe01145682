"""Putting the barlines of a MIDI file right: by marks, by the metre, or by tapping along."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMainWindow

from spellwright import Score
from spellwright.base.sentences import say, say_count
from spellwright.transcription.options import BEAT_SCALES, FEWEST_TAPS
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.commands.play import PlayMenu
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.midi import MetreDialog
from spellwright_gui.model import barlines
from spellwright_gui.model.document import Document
from spellwright_gui.playback.performance import Performance
from spellwright_gui.session import Session

_TAP_KEY = "T"
_QUIET_BEATS, _LEAST_QUIET_SECONDS = 4, 2.0
"""When this long has passed without a tap, the user has finished."""


class Tapping(QObject):
    """One key starts the music and then takes the taps. They count once the music stops."""

    said = Signal(str)

    def __init__(self, parent: QObject, session: Session, playing: PlayMenu) -> None:
        super().__init__(parent)
        self._session, self._playing = session, playing
        self._score: Score | None = None
        """The one that is being played for tapping."""
        self._from_second = 0.0
        self._taps: list[float] = []
        self._quiet = QTimer(self, singleShot=True)
        self._quiet.timeout.connect(playing.player.stop)
        playing.player.toggled.connect(self._finish)

    def start_or_tap(self) -> None:
        if self._score is None:
            self._start()
            return
        self._taps.append(self._from_second + self._playing.player.seconds)
        self.said.emit(
            say(
                "taps",
                "Taps: {count}. Go on, or stop to have the barlines follow them.",
                count=len(self._taps),
            )
        )
        if len(self._taps) >= FEWEST_TAPS:
            beat = float(np.median(np.diff(self._taps)))
            self._quiet.start(round(1000 * max(_LEAST_QUIET_SECONDS, _QUIET_BEATS * beat)))

    def _start(self) -> None:
        score = self._session.current.score
        starts, ends = barlines.played(score)
        row = barlines.first_selected(score, self._session.selection)
        self._from_second = float(starts.min() if row is None else starts[row])
        rows = np.flatnonzero(score.notes.struck)
        whole = Performance(score.notes, rows, starts[rows], ends[rows])
        self._playing.play(whole.onwards(self._from_second))
        self._score, self._taps = score, []
        self.said.emit(
            say("start-tapping", "Press {key} on each beat, for as long as you like.", key=_TAP_KEY)
        )

    def _finish(self) -> None:
        score, self._score = self._score, None
        document = self._session.settled
        self._quiet.stop()
        if not (document and document.score is score):
            return
        if len(set(self._taps)) < FEWEST_TAPS:
            self.said.emit(
                say(
                    "few-taps",
                    "It takes at least {least} taps, so nothing has changed.",
                    least=FEWEST_TAPS,
                )
            )
            return
        self.said.emit(
            say_count(
                "tapped",
                "The beat follows your tap.",
                "The beat follows your {count} taps.",
                len(self._taps),
            )
        )
        self._session.notate_again(
            barlines.with_taps(document, self._taps), say("undo-step", "Tap Along")
        )


class BarlinesMenu(Menu[Document]):
    """It is hidden until a MIDI file needs it."""

    def __init__(self, window: QMainWindow, session: Session, tapping: Tapping) -> None:
        super().__init__(window, say("menu", "&Barlines"), lambda: _if_midi(session.settled))
        self._session = session
        self.start_measure = self.add(
            say("command", "&Measure Starts Here"), self._mark_or_unmark, "B",
            when=lambda _: self._row() is not None, checked=self._is_marked,
            tip=say("tip", "Put a barline before the selected note; the rest follow"),
        )  # fmt: skip
        self.change_metre = self.add(
            say("command", "&Change the Metre…"), self._change_metre, "M", when=whenever_open
        )
        self.add(
            say("command", "&Halve the Beat (More Measures)"),
            partial(self._scale, 0.5, say("undo-step", "Halve the Beat")),
            "H",
            when=lambda d: d.midi.beat_scale / 2 in BEAT_SCALES,
        )
        self.add(
            say("command", "&Double the Beat (Fewer Measures)"),
            partial(self._scale, 2, say("undo-step", "Double the Beat")),
            "D",
            when=lambda d: d.midi.beat_scale * 2 in BEAT_SCALES,
        )
        self.add(
            say("command", "&Tap Along"), tapping.start_or_tap, _TAP_KEY,
            when=whenever_open, tip=say("tip", "Play the recording, and take each press as a beat"),
        ).setAutoRepeat(False)  # fmt: skip
        self.add(
            say("command", "&Forget My Marks and Taps"),
            lambda: session.notate_again(
                barlines.forgotten(session.current.midi), say("undo-step", "Forget Barlines")
            ),
            when=lambda d: d.midi != barlines.forgotten(d.midi),
        )
        title = self.menu.menuAction()
        title.setVisible(False)
        session.opened.connect(lambda: title.setVisible(session.current.is_midi))
        self.follow(session.changed, session.selected, session.opener.changed)

    def _row(self) -> int | None:
        return barlines.first_selected(self._session.current.score, self._session.selection)

    def _is_marked(self) -> bool:
        document = _if_midi(self._session.settled)
        row = self._row() if document else None
        return bool(document and row is not None and barlines.is_marked(document, row))

    def _mark_or_unmark(self) -> None:
        document, row = self._session.current, self._row()
        assert row is not None
        if barlines.is_marked(document, row):
            self._session.notate_again(
                barlines.unmark(document, row), say("undo-step", "Remove Barline Mark")
            )
        else:
            self._session.notate_again(
                barlines.start_measure(document, row), say("undo-step", "Start Measure")
            )

    def _change_metre(self) -> None:
        document, row = self._session.current, self._row()
        dialog = MetreDialog(self.window, document.score, row)
        if not ask(dialog):
            return
        if row is not None and dialog.from_here.value():
            options = barlines.start_measure(document, row, dialog.metre())
        else:
            options = barlines.set_metre(document, dialog.metre())
        self._session.notate_again(options, say("undo-step", "Change Metre"))

    def _scale(self, factor: float, name: str) -> None:
        options = self._session.current.midi
        self._session.notate_again(replace(options, beat_scale=options.beat_scale * factor), name)


def _if_midi(document: Document | None) -> Document | None:
    return document if document and document.is_midi else None
