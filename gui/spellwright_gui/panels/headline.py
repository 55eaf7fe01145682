"""The title of the piece, with its key, its signatures and the accuracy."""

from PySide6.QtWidgets import QFrame, QMenu, QToolButton

from spellwright.base.sentences import say
from spellwright_gui.commands.analysing import AnalysisMenu
from spellwright_gui.commands.opening import FileMenu
from spellwright_gui.model import summary
from spellwright_gui.session import Session
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import ElidedLabel, action_button, column, label, row, tool_button

_MOST_FACTS = 4


class Headline(QFrame):
    """The line above the score."""

    def __init__(self, session: Session, file: FileMenu, analysis: AnalysisMenu) -> None:
        super().__init__()
        self.setAccessibleName("Summary of the piece")
        self.setProperty("role", "ruled")
        self._session = session
        self._title, self._byline = ElidedLabel(), ElidedLabel()
        self._byline.setProperty("role", "muted")
        scale_font(self._title, 1.12, bold=True)
        scale_font(self._byline, 0.9)
        self._facts = [(label(muted=True), label()) for _ in range(_MOST_FACTS)]
        self._notation = action_button(file.midi_options)

        line = row(column(self._title, self._byline, spacing=0), on=self, spacing=26)
        line.setStretch(0, 1)
        line.setContentsMargins(14, 5, 12, 6)
        for caption, value in self._facts:
            scale_font(value, 1.12, bold=True)
            scale_font(caption, 0.9)
            line.addLayout(column(value, caption, spacing=0))
        line.addLayout(row(self._notation, self._options_button(analysis)))
        session.changed.connect(self._refresh)

    def _options_button(self, analysis: AnalysisMenu) -> QToolButton:
        button = tool_button("Options", "Options of the estimate")
        button.setProperty("role", "dropdown")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(button)
        menu.addActions(list(analysis.signatures.values()))
        menu.addSeparator()
        menu.addAction(analysis.no_doubles)
        button.setMenu(menu)
        return button

    def _refresh(self) -> None:
        document = self._session.current
        self._title.setText(" ".join(document.title.split()))
        model = document.reference
        reference = (
            say("reference-file", "reference: {file}", file=model.path.name) if model else ""
        )
        byline = (" ".join(document.score.composer.split()), reference)
        self._byline.setText(" · ".join(filter(None, byline)) or document.score.path.name)
        self._notation.setVisible(document.is_midi)
        facts = summary.headline(document)
        for place, labels in enumerate(self._facts):
            texts = facts[place] if place < len(facts) else ("", "")
            for each, text in zip(labels, texts, strict=True):
                each.setText(text)
                each.setVisible(bool(text))
