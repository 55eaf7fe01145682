"""Where the actions stand: in the menus, in the toolbar and in the score's context menu."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from spellwright_gui.actions import Actions, Choice
from spellwright_gui.widgets import label

Entry = QAction | QMenu | Choice[Any] | None
"""None is a separator."""


def add_menus(window: QMainWindow, a: Actions, recent: QMenu, examples: QMenu) -> None:
    def menu(title: str, *entries: Entry) -> QMenu:
        return _fill(QMenu(title, window), *entries)

    for each in (
        menu(
            "&File",
            *(a.open, recent, examples, None),
            *(a.open_reference, a.drop_reference, a.midi_options, a.remarks, None),
            *(a.save, a.save_as, a.export, a.print, None, a.quit),
        ),
        menu("&Edit", a.undo, a.redo, None, *_corrections(a), None, a.select_all, a.deselect),
        menu(
            "&View",
            *(a.source, None, a.side_panel, a.drawer, None),
            *(a.zoom_in, a.zoom_out, a.fit_width, a.fit_page, a.large_text, a.full_screen, None),
            menu("&Key Labels", a.labels),
            menu("&Note Names", a.naming),
            menu("&Theme", a.theme),
        ),
        menu(
            "&Go",
            *(a.play, None, a.next_finding, a.previous_finding, None),
            *(*a.arrows, None, a.why_key, a.go_to_measure),
        ),
        menu(
            "&Analysis",
            *(a.algorithm, None, a.ordering, a.published, None, a.signatures, None),
            *(menu("&Mark Differences From", a.rival), a.no_rival),
        ),
        menu("&Help", a.shortcuts, a.show_log, None, a.about),
    ):
        window.menuBar().addMenu(each)


def context_menu(parent: QWidget, a: Actions) -> QMenu:
    return _fill(QMenu(parent), *_corrections(a), None, a.why_key, a.play)


def toolbar(parent: QWidget, a: Actions) -> QToolBar:
    bar = QToolBar("Toolbar", parent, movable=False)
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    bar.addActions([a.open, a.export, a.play])
    for caption, actions in (
        ("Show", a.source.group.actions()),
        ("Algorithm", a.algorithm.group.actions()),
        ("", [*a.ordering.group.actions(), a.published]),
        ("Signatures", a.signatures.group.actions()),
    ):
        bar.addSeparator()
        if caption:
            bar.addWidget(label(caption, muted=True))
        bar.addActions(actions)
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(gap)
    bar.addActions(a.drawer.group.actions())
    for action in bar.actions():
        if action.text():
            bar.widgetForAction(action).setAccessibleName(action.text().replace("&", ""))
    return bar


def _corrections(a: Actions) -> tuple[Entry, ...]:
    return (
        *(a.cycle, a.other_side, None),
        *(a.take_estimate, a.keep_file, a.take_reference, None),
        *(a.pin_local_key, a.pin_key, a.remove),
    )


def _fill(menu: QMenu, *entries: Entry) -> QMenu:
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, Choice):
            menu.addActions(entry.group.actions())
        elif isinstance(entry, QMenu):
            menu.addMenu(entry)
        else:
            menu.addAction(entry)
    return menu
