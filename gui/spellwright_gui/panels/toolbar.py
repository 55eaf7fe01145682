"""The toolbar: the file and the sound on the left, then the view and its algorithm."""

from itertools import chain

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from spellwright.base.sentences import say
from spellwright_gui import icons
from spellwright_gui.commands.analysis import AnalysisMenu
from spellwright_gui.commands.edit import EditMenu
from spellwright_gui.commands.file import FileMenu
from spellwright_gui.commands.play import PlayMenu
from spellwright_gui.commands.view import ViewMenu
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import action_button, column, label, row, segments

_CAPTION_SIZE = 0.88


class Toolbar(QToolBar):
    """Every control has its name underneath, but a button with an icon gives it up for room."""

    def __init__(
        self,
        parent: QWidget,
        file: FileMenu,
        edit: EditMenu,
        view: ViewMenu,
        play: PlayMenu,
        analysis: AnalysisMenu,
    ) -> None:
        super().__init__(say("toolbar", "Toolbar"), parent, movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setIconSize(QSize(icons.SIZE, icons.SIZE))  # It overrules that of its buttons.
        self._control_height = self.fontMetrics().height() + 12
        self._height = self._control_height + self.fontMetrics().height() + 4
        self._tools: list[list[QToolButton]] = []
        self.tempo = play.tempo
        self.tempo.setPrefix("♩ = ")
        self.tempo.setFixedWidth(self.fontMetrics().horizontalAdvance("♩ = 400") + 36)
        self.tempo.setKeyboardTracking(False)
        self.tempo.setAccessibleName(say("toolbar", "Tempo"))
        self.tempo.setToolTip(
            say("toolbar", "Quarter notes a minute at the start. Later tempos keep in step")
        )
        self.tempo.editingFinished.connect(self.tempo.clearFocus)

        self._add_tools(file.choose_score, file.export)
        self.addSeparator()
        self._add_tools(edit.undo, edit.redo)
        self._add_captioned(
            say("toolbar", "Zoom"),
            *(action_button(each, "") for each in (view.zoom_out, view.zoom_in)),
        )
        self.addSeparator()
        self._add_tools(play.play_or_stop)
        self._add_captioned(say("toolbar", "Tempo"), self.tempo)
        self.addSeparator()
        self._add_captioned(say("toolbar", "View"), segments(view.source.values()))
        algorithms = segments(analysis.algorithm.values())
        orderings = segments(analysis.ordering.values()), segments([analysis.published])
        scales = segments([analysis.jazz])
        for control in (algorithms, *orderings, scales):
            control.setProperty("quiet", True)
        self._add_captioned(say("toolbar", "Algorithm"), algorithms)
        ordering = self._add_captioned(say("toolbar", "Ordering"), *orderings)
        for group in (ordering, self._add_captioned(say("caption", "Scales"), scales)):
            analysis.published.enabledChanged.connect(group.setVisible)
            group.setVisible(analysis.published.isEnabled())
        analysis.published.enabledChanged.connect(self._fit)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self._add_tools(view.numerals, *view.drawer.values())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _fit(self) -> None:
        """The icons on the left are the best known, so their names go first."""
        style = Qt.ToolButtonStyle
        for button in chain(*self._tools):
            button.setToolButtonStyle(style.ToolButtonTextUnderIcon)
        for group in self._tools:
            for button in group if self.sizeHint().width() > self.width() else ():
                button.setToolButtonStyle(style.ToolButtonIconOnly)

    def _add_tools(self, *actions: QAction) -> None:
        self._tools.append([action_button(action, "tool") for action in actions])
        for button in self._tools[-1]:
            scale_font(button, _CAPTION_SIZE)
            button.setFixedHeight(self._height)
            self.addWidget(button)

    def _add_captioned(self, caption: str, *controls: QWidget) -> QAction:
        holder, words = QWidget(), label(caption)
        scale_font(words, _CAPTION_SIZE)
        words.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        for control in controls:
            control.setFixedHeight(self._control_height)
        layout = column(row(*controls, spacing=3), words, on=holder, spacing=0)
        layout.setContentsMargins(5, 2, 5, 0)
        holder.setFixedHeight(self._height)
        holder.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        return self.addWidget(holder)
