"""Playing the score, or one chord of it."""

from PySide6.QtWidgets import QMainWindow, QSpinBox

from spellwright.base.sentences import say
from spellwright.musicxml.landmarks import swung_measures
from spellwright.musicxml.repeats import playing_order
from spellwright_gui import icons
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.model.chords import chord_rows
from spellwright_gui.model.document import Document
from spellwright_gui.panels.score import ScorePanel
from spellwright_gui.playback import performance
from spellwright_gui.playback.player import Player
from spellwright_gui.session import Session

_SLOWEST, _FASTEST, _TEMPO_STEP = 10, 400, 4


class PlayMenu(Menu[Document]):
    """The commands that make a sound. The tempo is the opening one, and later ones keep in step."""

    def __init__(self, window: QMainWindow, session: Session, score: ScorePanel) -> None:
        super().__init__(window, say("menu", "&Play"), lambda: session.document)
        self._session, self._score = session, score
        self._playing_at: int | None = None
        """The tempo, while the piece is playing and not just a chord."""
        self.player = Player(self)
        self.tempo = QSpinBox(minimum=_SLOWEST, maximum=_FASTEST, singleStep=_TEMPO_STEP)
        self.play_or_stop = self.add(
            say("command", "Pla&y"), self._play_or_stop, "Space",
            when=whenever_open, checked=lambda: self._piece_is_playing,
            tip=say("tip", "Play from the selection, or stop"), icon="play",
        )  # fmt: skip
        self.play_chord = self.add(
            say("command", "Hear the Ch&ord"), self._play_chord, "C",
            when=lambda _: session.selection.cursor is not None, icon="volume-2",
        )  # fmt: skip
        self.separate()
        self.add(say("command", "&Faster"), self.tempo.stepUp, "]", when=whenever_open)
        self.add(say("command", "&Slower"), self.tempo.stepDown, "[", when=whenever_open)
        self._repeats = True
        self.add(
            say("command", "Take &Repeats"), self._toggle_repeats, checked=lambda: self._repeats
        )
        self.player.sounding.connect(score.show_playing)
        self.player.toggled.connect(self._show_playing)
        self.tempo.valueChanged.connect(self._change_tempo)
        session.opened.connect(self._start_over)
        self.follow(session.changed, session.selected, self.player.toggled)

    def play(self, piece: performance.Performance) -> None:
        self._playing_at = self.tempo.value()
        self.player.play(piece)

    def sound(self, chords: performance.Performance) -> None:
        """Something short, at a pace of its own."""
        self._playing_at = None
        self.player.play(chords)

    @property
    def _piece_is_playing(self) -> bool:
        return self.player.playing and self._playing_at is not None

    def _start_over(self) -> None:
        self.player.stop()
        self.tempo.setValue(round(performance.opening_tempo(self._session.current.score.tempos)))

    def _play_or_stop(self) -> None:
        document, selection = self._session.document, self._session.selection
        if self._piece_is_playing or document is None:
            self.player.stop()
            return
        score, notes = document.score, document.score.notes
        if selection.rows:
            earliest = notes.onset.searchsorted(notes.onset[min(selection.rows)])
            row = max(earliest, notes.measure.searchsorted(notes.measure[min(selection.rows)]))
        else:
            measure = self._score.first_in_view if selection.label is None else selection.label
            row = notes.measure.searchsorted(measure)
        order = playing_order(score) if self._repeats else range(len(notes.measures))
        whole = performance.of_piece(notes, score.tempos, order, swung_measures(score.tree.parts))
        speed = self.tempo.value() / performance.opening_tempo(score.tempos)
        self.play(whole.onwards(whole.start_of(int(row)), speed))

    def _play_chord(self) -> None:
        document, row = self._session.document, self._session.selection.cursor
        assert document and row is not None
        self.sound(performance.of_chord(document.score.notes, chord_rows(document, row)))

    def _change_tempo(self, tempo: int) -> None:
        if self._playing_at and self.player.playing:
            speed, self._playing_at = tempo / self._playing_at, tempo
            self.player.hurry(speed)

    def _toggle_repeats(self) -> None:
        self._repeats = not self._repeats

    def _show_playing(self) -> None:
        self.play_or_stop.setIconText(
            say("command", "Stop") if self._piece_is_playing else say("command", "Play")
        )
        icons.give(self.play_or_stop, "square" if self._piece_is_playing else "play")
