"""What is shown and how. Most of these choices are remembered."""

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from spellwright_gui import icons
from spellwright_gui.actions import Actions
from spellwright_gui.model.preferences import Drawer, Preferences
from spellwright_gui.panels.workspace import Workspace
from spellwright_gui.session import Session
from spellwright_gui.theme import apply_theme, is_dark


class Viewing(QObject):
    """The commands of the View menu."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        actions: Actions,
        preferences: Preferences,
        workspace: Workspace,
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._actions = window, session, actions
        self._preferences, self._workspace = preferences, workspace
        view = workspace.score.view
        actions.zoom_in.triggered.connect(view.zoom_in)
        actions.zoom_out.triggered.connect(view.zoom_out)
        actions.fit_width.triggered.connect(view.fit_width)
        actions.fit_page.triggered.connect(view.fit_page)
        actions.full_screen.triggered.connect(self._toggle_full_screen)
        actions.source.on_chosen(session.show)
        actions.naming.on_chosen(lambda naming: self._prefer("naming", naming))
        actions.labels.on_chosen(lambda labels: self._prefer("labels", labels))
        actions.theme.on_chosen(lambda theme: self._prefer("theme", theme))
        actions.side_panel.triggered.connect(lambda shown: self._prefer("side_panel", shown))
        actions.large_text.triggered.connect(lambda large: self._prefer("large_text", large))
        actions.numerals.triggered.connect(lambda shown: self._prefer("numerals", shown))
        workspace.inspector.unfolded.connect(lambda shown: self._prefer("figures", shown))
        actions.drawer.on_chosen(self._toggle_drawer)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_preferences)
        session.opened.connect(self._apply_preferences)
        session.changed.connect(self._refresh)
        self._apply_preferences()
        self._refresh()

    def _toggle_full_screen(self) -> None:
        self._window.setWindowState(self._window.windowState() ^ Qt.WindowState.WindowFullScreen)
        self._actions.full_screen.setChecked(self._window.isFullScreen())

    def _toggle_drawer(self, drawer: Drawer) -> None:
        self._prefer("drawer", "closed" if drawer == self._preferences.drawer else drawer)
        QTimer.singleShot(0, self, self._workspace.score.reveal_selection)

    def _prefer(self, name: str, value: object) -> None:
        setattr(self._preferences, name, value)
        self._apply_preferences()

    def _apply_preferences(self) -> None:
        preferred, a, document = self._preferences, self._actions, self._session.document
        a.naming.show(preferred.naming)
        a.labels.show(preferred.labels)
        a.theme.show(preferred.theme)
        a.drawer.show(preferred.drawer)
        a.side_panel.setChecked(preferred.side_panel)
        a.numerals.setChecked(preferred.numerals)
        a.large_text.setChecked(preferred.large_text)
        if apply_theme(preferred.theme):
            # Restyling and repainting in one go would hold the window up for a tenth of a second.
            self._window.setUpdatesEnabled(False)
            QTimer.singleShot(5, self, self._show_theme)
        self._workspace.inspector.arrange(preferred.large_text, preferred.figures)
        self._workspace.score.view.set_dark(is_dark())
        self._workspace.arrange(preferred.side_panel, preferred.drawer)
        if document and (document.labels, document.numerals) != (
            preferred.labels,
            preferred.numerals,
        ):
            self._session.change(labels=preferred.labels, numerals=preferred.numerals)
        if document and document.naming != preferred.naming:
            self._session.name_notes(preferred.naming)

    def _show_theme(self) -> None:
        icons.recolour(self._window)
        self._window.setUpdatesEnabled(True)

    def _refresh(self) -> None:
        document, a = self._session.document, self._actions
        zooms = (a.zoom_in, a.zoom_out, a.fit_width, a.fit_page)
        for control in (*zooms, a.source.group, a.drawer.group, a.side_panel, a.numerals):
            control.setEnabled(document is not None)
        if document:
            a.source.show(document.source)
            a.source.actions["file"].setEnabled(not document.is_midi)
