"""Declaring a command: its words, its keys, what it does, when it can be used, and its menu."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Qt, SignalInstance
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from spellwright.base.sentences import say
from spellwright_gui import icons

State = TypeVar("State")
Value = TypeVar("Value")
Standard = QKeySequence.StandardKey


def whenever_open(_: object) -> bool:
    """The `when` of a command that needs only a state."""
    return True


class Menu(QObject, Generic[State]):
    """Its commands stand in `menu` in the order in which they are declared.

    A command's `when` is asked of the `state`, and without a state it is disabled. One with no
    `when` is always enabled.
    """

    def __init__(self, window: QMainWindow, title: str, state: Callable[[], State | None]) -> None:
        super().__init__(window)
        self.window, self.menu = window, QMenu(title, window)
        self.action = partial(make_action, window)
        self._state = state
        self._enabling: dict[QAction, Callable[[State], object]] = {}
        self._checking: dict[QAction, Callable[[], object]] = {}
        # Remembered, since each call into Qt gives the GIL away.
        self._enabled: dict[QAction, bool] = {}
        self._checked: dict[QAction, bool] = {}

    def add(
        self,
        text: str,
        run: Callable[[], object],
        *keys: str | Standard,
        when: Callable[[State], object] | None = None,
        checked: Callable[[], object] | None = None,
        menu: QMenu | None = None,
        **looks: str,
    ) -> QAction:
        """`looks` are those of `make_action`."""
        return self._declare(self.action(text, *keys, **looks), run, when, checked, menu)

    def choice(
        self,
        options: Mapping[Value, QAction],
        run: Callable[[Value], object],
        chosen: Callable[[], object],
        when: Callable[[State, Value], object] | None = None,
        menu: QMenu | None = None,
    ) -> Mapping[Value, QAction]:
        """Commands of which one at most is checked: that of the `chosen` value."""
        group = QActionGroup(self.window)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)

        def declare(value: Value) -> None:
            usable = (lambda state: when(state, value)) if when else None
            action = group.addAction(options[value])
            self._declare(action, partial(run, value), usable, lambda: chosen() == value, menu)

        for value in options:
            declare(value)
        return options

    def pick(
        self,
        title: str,
        texts: Mapping[Value, str],
        run: Callable[[Value], object],
        chosen: Callable[[], object],
    ) -> QMenu:
        """A choice in a submenu of its own."""
        menu = self.submenu(title)
        options = {value: self.action(text) for value, text in texts.items()}
        self.choice(options, run, chosen, menu=menu)
        return menu

    def add_full_screen(self) -> QAction:
        window = self.window

        def toggle() -> None:
            window.setWindowState(window.windowState() ^ Qt.WindowState.WindowFullScreen)

        return self.add(
            say("command", "F&ull Screen"), toggle, Standard.FullScreen, "F11",
            checked=window.isFullScreen,
        )  # fmt: skip

    def separate(self) -> None:
        self.menu.addSeparator()

    def submenu(self, title: str) -> QMenu:
        self.menu.addMenu(made := QMenu(title, self.window))
        return made

    def follow(self, *signals: SignalInstance) -> None:
        """Call it last, with all that can change a `when` or a check mark."""
        for signal in signals:
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        state = self._state()
        for action, when in self._enabling.items():
            if (now := state is not None and bool(when(state))) != self._enabled.get(action):
                self._enabled[action] = now
                action.setEnabled(now)
        for action, checked in self._checking.items():
            if (now := bool(checked())) != self._checked.get(action):
                self._checked[action] = now
                action.setChecked(now)

    def _declare(
        self,
        action: QAction,
        run: Callable[[], object],
        when: Callable[[State], object] | None,
        checked: Callable[[], object] | None,
        menu: QMenu | None,
    ) -> QAction:
        (menu or self.menu).addAction(action)
        action.triggered.connect(lambda: run())
        if when:
            self._enabling[action] = when
        if checked:
            action.setCheckable(True)
            self._checking[action] = checked
            action.triggered.connect(self._check_again)
        return action

    def _check_again(self) -> None:
        """Qt has moved a check mark by itself, whatever came of the command."""
        self._checked.clear()
        self.refresh()


def make_action(
    window: QWidget,
    text: str,
    *keys: str | Standard,
    short: str = "",
    tip: str = "",
    icon: str = "",
) -> QAction:
    action = QAction(text, window)
    action.setMenuRole(QAction.MenuRole.NoRole)
    sequences: list[QKeySequence] = []
    for key in keys:
        bound = [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
        # A sequence given twice would be ambiguous, and do nothing.
        sequences += (sequence for sequence in bound if sequence not in sequences)
    action.setShortcuts(sequences)
    tip = tip or action.iconText()
    shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{tip} ({shortcut})" if shortcut else tip)
    if short:
        action.setIconText(short)
    if icon:
        icons.give(action, icon)
        action.setIconVisibleInMenu(False)
    window.addAction(action)
    return action
