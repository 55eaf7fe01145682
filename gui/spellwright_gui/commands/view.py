"""What is shown and how. Most of these choices are remembered."""

from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QMenu

from spellwright.base.languages import CUSTOMS, speaking, spoken
from spellwright.base.sentences import say
from spellwright.exports.outcome import Undecided
from spellwright_gui import icons
from spellwright_gui.actions import Menu, Standard, whenever_open
from spellwright_gui.dialogs.form import ask
from spellwright_gui.language import about_the_translations, window_language
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import Drawer, Preferences
from spellwright_gui.panels.workspace import Workspace
from spellwright_gui.session import Session
from spellwright_gui.theme import apply_theme, is_dark
from spellwright_gui.widgets import message_box


class ViewMenu(Menu[Document]):
    """Each remembered choice is named by its field of the preferences."""

    def __init__(
        self, window: QMainWindow, session: Session, preferences: Preferences, workspace: Workspace
    ) -> None:
        super().__init__(window, say("menu", "&View"), lambda: session.document)
        self._session, self._preferences, self._workspace = session, preferences, workspace
        view, option = workspace.score.view, self.action
        written = say("tip", "The score as it was written, with its mistakes and doubts")
        estimated = say(
            "tip", "The algorithm’s own spelling, coloured where the ground truth differs"
        )
        sources: dict[Undecided, QAction] = {
            "file": option(say("command", "&Proofread"), "Shift+P", "Shift+F", tip=written),
            "estimate": option(say("command", "&Estimate"), "Shift+E", tip=estimated),
        }
        self.source = self.choice(
            sources,
            session.show,
            lambda: session.document and session.document.source,
            when=lambda d, source: not (d.is_midi and source == "file"),
        )
        self.separate()
        self.numerals = self._switch(
            say("command", "Roman Numeral&s"),
            "numerals",
            "F6",
            when=whenever_open,
            short=say("button", "Numerals"),
            tip=say("tip", "Show the chords and cadences under the lowest staff"),
            icon="numerals",
        )
        self._switch(
            say("command", "&Review and Inspector"), "side_panel", "F7", when=whenever_open
        )
        fit, every = (
            say("tip", "How well each key fits each measure"),
            say("command", "Every algorithm on this piece"),
        )
        drawers: dict[Drawer, QAction] = {
            "map": option(
                say("command", "Key &Map"),
                "F8",
                short=say("button", "Key map"),
                tip=fit,
                icon="chart-gantt",
            ),
            "compare": option(
                say("command", "&Compare Algorithms"),
                "F9",
                short=say("button", "Compare"),
                tip=every,
                icon="scale",
            ),
        }
        self.drawer = self.choice(
            drawers, self._toggle_drawer, lambda: preferences.drawer, when=lambda *_: True
        )
        self.separate()
        self.zoom_in = self.add(
            say("command", "Zoom &In"),
            view.zoom_in,
            Standard.ZoomIn,
            "Ctrl+=",
            when=whenever_open,
            icon="zoom-in",
        )
        self.zoom_out = self.add(
            say("command", "Zoom &Out"),
            view.zoom_out,
            Standard.ZoomOut,
            when=whenever_open,
            icon="zoom-out",
        )
        self.fit_width = self.add(
            say("command", "Fit the &Width"), view.fit_width, "Ctrl+0", when=whenever_open
        )
        self.add(say("command", "Fit the Pa&ge"), view.fit_page, "Ctrl+9", when=whenever_open)
        self._switch(say("command", "&Large Explanations"), "large_text")
        self.add_full_screen()
        self.separate()
        self._pick(
            say("command", "&Key Labels"),
            "labels",
            every=say("command", "On &Every Measure"),
            changes=say("command", "Only at &Changes"),
        )
        self.naming = self._pick(
            say("command", "&Note Names"),
            "naming",
            auto=say("command", "As the &Language"),
            english=say("command", "&English (B, F♯)"),
            german=say("command", "&German (H, Fis)"),
            solfege=say("command", "&Solfège (Si, Fa♯)"),
        )
        self.theme = self._pick(
            say("command", "&Theme"),
            "theme",
            system=say("command", "As the &System"),
            light=say("command", "&Light"),
            dark=say("command", "&Dark"),
        )
        self.pick(
            say("command", "L&anguage"),
            {"system": say("command", "As the &System")}
            | {language: customs.name for language, customs in CUSTOMS.items()},
            self._choose_language,
            lambda: preferences.language,
        )
        workspace.inspector.unfolded.connect(lambda shown: self._prefer("figures", shown))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_preferences)
        session.opened.connect(self._apply_preferences)
        self._apply_preferences()
        self.follow(session.changed)

    def _switch(self, text: str, name: str, *keys: str, **details: Any) -> QAction:
        on = partial(getattr, self._preferences, name)
        return self.add(text, lambda: self._prefer(name, not on()), *keys, checked=on, **details)

    def _pick(self, title: str, name: str, **texts: str) -> QMenu:
        chosen = partial(getattr, self._preferences, name)
        return self.pick(title, texts, partial(self._prefer, name), chosen)

    def _choose_language(self, language: str) -> None:
        self._prefer("language", language)
        if (chosen := window_language(self._preferences)) != spoken():
            with speaking(chosen):  # Whoever chooses a language can read it.
                text = say("next-start", "The language changes when Spellwright is next started.")
                box = message_box(self.window, "Spellwright", text)
                box.setInformativeText("" if chosen == "en" else about_the_translations())
            ask(box)

    def _toggle_drawer(self, drawer: Drawer) -> None:
        self._prefer("drawer", "closed" if drawer == self._preferences.drawer else drawer)
        QTimer.singleShot(0, self, self._workspace.score.reveal_selection)

    def _prefer(self, name: str, value: object) -> None:
        setattr(self._preferences, name, value)
        self._apply_preferences()

    def _apply_preferences(self) -> None:
        preferred, document = self._preferences, self._session.document
        if apply_theme(preferred.theme):
            # Restyling and repainting in one go would hold the window up for a tenth of a second.
            self.window.setUpdatesEnabled(False)
            QTimer.singleShot(5, self, self._show_theme)
        self._workspace.inspector.arrange(preferred.large_text, preferred.figures)
        self._workspace.score.view.set_dark(is_dark())
        self._workspace.arrange(preferred.side_panel, preferred.drawer)
        wanted = preferred.labels, preferred.numerals
        if document and (document.labels, document.numerals) != wanted:
            self._session.change(labels=preferred.labels, numerals=preferred.numerals)
        if document and document.naming != preferred.naming:
            self._session.name_notes(preferred.naming)

    def _show_theme(self) -> None:
        icons.recolour(self.window)
        self.window.setUpdatesEnabled(True)
