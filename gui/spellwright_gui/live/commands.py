"""The menus of the live view, and the bar that repeats them for the mouse."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from spellwright.base.sentences import say
from spellwright.live.takes import takes_in
from spellwright.theory.keys import KEYS, Key
from spellwright.theory.names import key_name
from spellwright_gui.actions import Menu
from spellwright_gui.dialogs import paths
from spellwright_gui.live.session import LiveSession
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.widgets import action_button, without_mnemonics

_LISTED_TAKES = 12
_TEMPOS = (40, 44, 48, 52, 56, 60, 66, 72, 80, 88, 96, 104, 112, 120, 132, 144, 160, 176, 200)
_METRES = ((2, 4), (3, 4), (4, 4), (2, 2), (3, 8), (6, 8), (9, 8), (12, 8))


class TakeMenu(Menu[LiveSession]):
    """What becomes of the playing."""

    def __init__(
        self,
        window: QMainWindow,
        session: LiveSession,
        open_take: Callable[[Path, Key | None], None],
    ) -> None:
        super().__init__(window, say("menu", "&File"), lambda: session)
        self._session, self._open = session, open_take
        self.open_as_score = self.add(
            say("command", "&Open as a Score"), self._open_as_score, "Ctrl+Return",
            when=lambda _: session.take.notes,
        )  # fmt: skip
        self.start_again = self.add(say("command", "Start &Again"), session.start_again, "Ctrl+N")
        self.earlier = self.submenu(say("command", "&Earlier Takes"))
        self.earlier.aboutToShow.connect(self._list_takes)
        self.separate()
        self.add(say("command", "&Close"), window.close, "Ctrl+W")
        self.follow(session.changed)

    def _open_as_score(self) -> None:
        if path := self._session.take_to_open():
            self._open(path, self._session.listener.locked)

    def _list_takes(self) -> None:
        takes = [path for path in takes_in(self._session.folder) if path != self._session.take.path]
        self.earlier.clear()
        for path in takes[:_LISTED_TAKES]:
            self.earlier.addAction(without_mnemonics(path.stem), partial(self._open, path, None))
        self.earlier.addSeparator()
        self.earlier.addAction(say("command", "&Open…"), self._choose).setEnabled(bool(takes))

    def _choose(self) -> None:
        title = self.earlier.menuAction().iconText()
        if path := paths.ask_to_open(self.window, title, self._session.folder, "MIDI", [".mid"]):
            self._open(path, None)


class ShowMenu(Menu[LiveSession]):
    """What the class sees. `shared` are menus of the main window that hold here too."""

    def __init__(
        self,
        window: QMainWindow,
        session: LiveSession,
        preferences: Preferences,
        shared: Sequence[QMenu],
    ) -> None:
        super().__init__(window, say("menu", "&View"), lambda: session)
        self._session, self._preferences = session, preferences
        self.key_menu = self.submenu(say("command", "&Key"))
        self._keys: dict[Key | None, QAction] = {key: self.action("") for key in (None, *KEYS)}
        self._keys[None].setText(say("command", "&Follow the Music"))
        self.choice(self._keys, session.lock, lambda: session.listener.locked, menu=self.key_menu)
        titles = {"major": say("command", "Ma&jor"), "minor": say("command", "Mi&nor")}
        modes = {mode: self.key_menu.addMenu(title) for mode, title in titles.items()}
        for key in KEYS:  # All thirty would not fit a small screen.
            self.key_menu.removeAction(self._keys[key])
            modes[key.mode].addAction(self._keys[key])
        self.name_keys()
        self.faults = self.add(
            say("command", "&Part-Writing Faults"), self._toggle_faults, "F6",
            checked=lambda: session.listener.faults,
        )  # fmt: skip
        self.full_screen = self.add_full_screen()
        self.separate()
        for menu in shared:
            self.menu.addMenu(menu)
        session.show_faults(preferences.live_faults)
        self.refresh()

    def name_keys(self) -> None:
        for key in KEYS:
            self._keys[key].setText(key_name(key, self._session.listener.naming))

    def _toggle_faults(self) -> None:
        self._preferences.live_faults = not self._preferences.live_faults
        self._session.show_faults(self._preferences.live_faults)


class InputMenu(Menu[LiveSession]):
    """The click, and the keyboards."""

    def __init__(
        self,
        window: QMainWindow,
        session: LiveSession,
        preferences: Preferences,
        move_keys: Callable[[int], None],
    ) -> None:
        super().__init__(window, say("menu", "&Play"), lambda: session)
        self._session, self._preferences = session, preferences
        self._tempo, self._metre = 72, (4, 4)
        self.click = self.add(
            say("command", "&Metronome"), self._toggle_click, "Ctrl+M",
            checked=lambda: session.metronome.click,
        )  # fmt: skip
        self.tempo_menu = self.pick(
            say("command", "&Tempo"), {tempo: str(tempo) for tempo in _TEMPOS},
            lambda tempo: self._set_click(tempo, self._metre), lambda: self._tempo,
        )  # fmt: skip
        self.metre_menu = self.pick(
            say("command", "Time &Signature"), {each: "{}/{}".format(*each) for each in _METRES},
            lambda metre: self._set_click(self._tempo, metre), lambda: self._metre,
        )  # fmt: skip
        self.separate()
        self.add(say("command", "Letter Keys an Octave &Lower"), partial(move_keys, -1), "Left")
        self.add(say("command", "Letter Keys an Octave &Higher"), partial(move_keys, 1), "Right")
        self.separate()
        self._ports = self.submenu(say("command", "MIDI &Keyboard"))
        self._ports.aboutToShow.connect(self._list_ports)
        session.sounds_keyboards = preferences.live_sound
        self.add(
            say("command", "Sound &for a Silent Keyboard"), self._toggle_sound,
            when=lambda _: session.sound.audible, checked=lambda: session.sounds_keyboards,
        )  # fmt: skip
        self.refresh()

    def _toggle_click(self) -> None:
        if self._session.metronome.click:
            self._session.metronome.stop()
        else:
            self._session.metronome.start(self._tempo, self._metre)

    def _set_click(self, tempo: int, metre: tuple[int, int]) -> None:
        self._tempo, self._metre = tempo, metre
        if self._session.metronome.click:
            self._session.metronome.start(tempo, metre)

    def _toggle_sound(self) -> None:
        wanted = not self._session.sounds_keyboards
        self._session.sounds_keyboards = self._preferences.live_sound = wanted

    def _list_ports(self) -> None:
        keyboards, status = self._session.keyboards, self._session.status
        self._ports.clear()
        for port in dict.fromkeys([None, *(status.ports if status else ()), keyboards.port]):
            text = say("command", "&All Keyboards") if port is None else without_mnemonics(port)
            action = self._ports.addAction(text, partial(setattr, keyboards, "port", port))
            action.setCheckable(True)
            action.setChecked(port == keyboards.port)


class LiveBar(QToolBar):
    """Nothing in it takes the focus, since the computer's keys are for playing."""

    def __init__(self, takes: TakeMenu, show: ShowMenu, play: InputMenu) -> None:
        super().__init__(movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setStyleSheet("QToolBar { spacing: 5px; padding: 5px 8px; }")
        spare = QWidget()
        spare.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        key, tempo, metre = map(_Dropdown, (show.key_menu, play.tempo_menu, play.metre_menu))
        parts = (key, show.faults, None, play.click, tempo, metre, spare)
        for part in (*parts, takes.start_again, takes.open_as_score, None, show.full_screen):
            if part is None:
                self.addSeparator()
                continue
            widget = action_button(part) if isinstance(part, QAction) else part
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.addWidget(widget)


class _Dropdown(QToolButton):
    """Bears the name of its menu and of the choice in it."""

    def __init__(self, menu: QMenu) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setProperty("role", "dropdown")
        self.setMenu(menu)
        menus = [menu, *menu.findChildren(QMenu)]
        self._choices = [action for each in menus for action in each.actions()]
        for action in self._choices:
            action.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        name = self.menu().menuAction().iconText()
        for choice in (each.iconText() for each in self._choices if each.isChecked()):
            self.setText(say("setting", "{name}: {choice}", name=name, choice=choice))
