"""The Help menu."""

from functools import partial
from html import escape
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QDialogButtonBox, QMainWindow, QMenu, QTextBrowser

from spellwright import __version__
from spellwright.base.sentences import say
from spellwright_gui.actions import Menu, Standard
from spellwright_gui.dialogs.form import Form, ask
from spellwright_gui.language import about_the_translations
from spellwright_gui.widgets import bring_forward, message_box


def help_menu(window: QMainWindow, folder: Path) -> Menu[None]:
    """`folder` holds the log."""
    menu = Menu[None](window, say("menu", "&Help"), lambda: None)
    menu.add(say("command", "&Guide"), partial(_show_guide, window), Standard.HelpContents)
    menu.add(say("command", "&Keys and Mouse"), partial(_show_shortcuts, window))
    menu.add(
        say("command", "Show the &Log"),
        lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(folder)),
    )
    menu.separate()
    about = menu.add(say("command", "&About Spellwright"), partial(_show_about, window))
    about.setMenuRole(QAction.MenuRole.AboutRole)
    return menu


def _show_guide(window: QMainWindow) -> None:
    from spellwright_gui.dialogs.guide import Guide

    bring_forward(window.findChild(Guide) or Guide(window))


def _show_about(window: QMainWindow) -> None:
    box = message_box(window, say("command", "About Spellwright"), f"Spellwright {__version__}")
    box.setIconPixmap(window.windowIcon().pixmap(64))
    paragraphs = (
        say("about", "It proofreads the spelling of a score, and names its keys and chords."),
        say(
            "about",
            "PSE and PS13b follow Augustin Bouquillard and Florent Jacquemard, “Engraving "
            "Oriented Joint Estimation of Pitch Spelling and Local and Global Keys”.",
        ),
        say(
            "about",
            "It engraves with Verovio and is built on Qt through PySide6, with Lucide’s icons and "
            "the Inter typeface. Spellwright is under the MIT licence; Qt, PySide6 and Verovio "
            "are under the LGPL.",
        ),
        about_the_translations(),
    )
    box.setInformativeText("\n\n".join(paragraphs))
    ask(box)


def _show_shortcuts(window: QMainWindow) -> None:
    sections: list[tuple[str, list[tuple[str, str]]]] = [(say("command", "Mouse"), list(_mouse()))]
    menus = {menu.menuAction(): menu for menu in window.findChildren(QMenu)}
    for menu in map(menus.__getitem__, window.menuBar().actions()):
        keys = [_describe(action) for action in menu.actions() if action.shortcuts()]
        sections.append((menu.title().replace("&", ""), keys))
    rows = "".join(
        f"<tr><td colspan='2'><h4>{title}</h4></td></tr>"
        + "".join(f"<tr><td>{escape(a)}</td><td>{escape(b)}</td></tr>" for a, b in entries)
        for title, entries in sections
    )
    text = QTextBrowser()
    text.setHtml(f"<table width='100%' cellpadding='2'>{rows}</table>")
    text.setAccessibleName(say("command", "Keys and mouse"))
    text.setMinimumSize(560, 480)
    dialog = Form(window, say("command", "Keys and Mouse"), say("command", "Close"))
    dialog.buttons.button(QDialogButtonBox.StandardButton.Cancel).hide()
    dialog.form.addRow(text)
    ask(dialog)


def _describe(action: QAction) -> tuple[str, str]:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    return action.text().replace("&", "").removesuffix("…"), keys


def _mouse() -> tuple[tuple[str, str], ...]:
    return (
        (say("command", "Why this spelling"), say("command", "Click a note")),
        (say("command", "Why this key"), say("command", "Click a key label")),
        (say("command", "Change a numeral or a text"), say("command", "Double-click it")),
        (
            say("command", "Select a passage"),
            say("tip", "Drag over it, or Shift-click its last note"),
        ),
        (say("tip", "Correct, or set a cadence or a role"), say("command", "Right-click a note")),
    )
