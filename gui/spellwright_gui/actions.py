"""Every command of the window, with its words and its shortcut."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QWidget

from spellwright import Settings
from spellwright.exports.outcome import Undecided
from spellwright.model.settings import Level, Ordering, Signatures
from spellwright.spellers import SPELLERS
from spellwright.theory.names import Naming
from spellwright_gui import icons
from spellwright_gui.model.findings import ORDERING_TITLES, title_of, variants
from spellwright_gui.model.preferences import Drawer, Labels, Theme

Value = TypeVar("Value")
Standard = QKeySequence.StandardKey


class Choice(Generic[Value]):
    """Actions of which one at most is checked."""

    def __init__(self, parent: QWidget, actions: Mapping[Value, QAction]) -> None:
        self.actions = actions
        self.group = QActionGroup(parent)
        self.group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for action in actions.values():
            action.setCheckable(True)
            self.group.addAction(action)

    def on_chosen(self, handle: Callable[[Value], None]) -> None:
        """`handle` must lead to `show`, since a second click unchecks an action."""
        values = {action: value for value, action in self.actions.items()}
        self.group.triggered.connect(lambda action: handle(values[action]))

    def show(self, chosen: Value | None) -> None:
        for value, action in self.actions.items():
            action.setChecked(value == chosen)


class Actions:
    """All of the window's actions, by name."""

    def __init__(self, window: QWidget) -> None:
        self._window, self._make = window, partial(make_action, window)
        self._define_file()
        self._define_edit()
        self._define_barlines()
        self._define_go()
        self._define_play()
        self._define_analysis()
        self._define_view()
        self.shortcuts = self._make("&Keys and Mouse", Standard.HelpContents)
        self.show_log = self._make("Show the &Log")
        self.about = self._make("&About Spellwright")
        self.about.setMenuRole(QAction.MenuRole.AboutRole)

    def _define_file(self) -> None:
        make = self._make
        self.open = make(
            "&Open…", Standard.Open, tip="Open a MusicXML or MIDI file", icon="folder-open"
        )
        self.mark_class = make("Mar&k a Class…", "Ctrl+Shift+O", tip="Open a folder of homework")
        self.open_reference = make(
            "Compare with a Re&ference…",
            "Ctrl+R",
            tip="Take the right spelling from another score of the same piece",
        )
        self.drop_reference = make("Remove the Reference")
        self.choose_piece = make("Choose a Tune or Movement…")
        self.midi_options = make(
            "&Metre and Rhythm…",
            short="Metre and rhythm…",
            tip="Set the metre, the pickup, the finest note value or the beats",
        )
        self.remarks = make("&Remarks on This File")
        self.save = make("&Save", Standard.Save, tip="Save as MusicXML, with your corrections")
        self.save_as = make("Save &As…", "Ctrl+Shift+S")
        self.export = make(
            "&Export…", "Ctrl+E", tip="Write a PDF, MusicXML, JSON or CSV file", icon="file-output"
        )
        self.worksheet = make("Make a &Worksheet…", tip="An exercise with its answer key")
        self.print = make("&Print…", Standard.Print)
        self.quit = make("&Quit", "Ctrl+Q", "Ctrl+W")
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)

    def _define_edit(self) -> None:
        make = self._make
        self.undo = make("&Undo", Standard.Undo, short="Undo", icon="undo-2")
        self.redo = make("&Redo", Standard.Redo, short="Redo", icon="redo-2")
        self.select_all = make("&Select All Notes", Standard.SelectAll)
        self.deselect = make("Select Nothing", "Esc")
        self.cycle = make("&Next Spelling", "J", tip="Respell the selected notes")
        self.other_side = make(
            "Move to the En&harmonic Side",
            "Shift+J",
            tip="Write the selected passage in its enharmonic key",
        )
        self.accept = make(
            "Accept the Sugg&estion",
            "E",
            tip="Spell the selected notes as the proofreader or the algorithm does",
        )
        self.keep_file = make("Keep as &Written", "F")
        self.correct_all = make(
            "Correct All &Mistakes", short="Correct all", tip="Correct every mistake, and no doubt"
        )
        self.take_reference = make(
            "Take the Referen&ce’s",
            "R",
            short="Take reference’s",
            tip="Settle the selected notes as the reference spells them",
        )
        self.remove = make("Remo&ve Correction", "Del", "Backspace")
        self.pin_local_key = make("Pin the &Local Key…", "Shift+K")
        self.overrule = make("Change the Numer&al…", "V", icon="pencil")
        self.pin_key = make("Pin the Key of the &Piece…", "Ctrl+K")

    def _define_barlines(self) -> None:
        make = self._make
        self.start_measure = make(
            "&Measure Starts Here",
            "B",
            tip="Put a barline before the selected note; the rest follow",
        )
        self.start_measure.setCheckable(True)
        self.change_metre = make("&Change the Metre…", "M")
        self.halve_beat = make("&Halve the Beat (More Measures)", "H")
        self.double_beat = make("&Double the Beat (Fewer Measures)", "D")
        self.tap = make("&Tap Along", "T", tip="Play the recording, and take each press as a beat")
        self.tap.setAutoRepeat(False)
        self.forget_barlines = make("&Forget My Marks and Taps")
        self.barlines = (
            *(self.start_measure, self.change_metre, self.halve_beat, self.double_beat),
            *(self.tap, self.forget_barlines),
        )

    def _define_go(self) -> None:
        make = self._make
        self.next_finding = make("&Next to Review", "N", icon="chevron-down")
        self.previous_finding = make("&Previous to Review", "P", icon="chevron-up")
        self.right = make("Next Note", "Right")
        self.left = make("Previous Note", "Left")
        self.up = make("Note Above", "Up")
        self.down = make("Note Below", "Down")
        self.extend_right = make("Extend to the Next Note", "Shift+Right")
        self.extend_left = make("Extend to the Previous Note", "Shift+Left")
        self.arrows = (
            self.right,
            self.left,
            self.up,
            self.down,
            self.extend_right,
            self.extend_left,
        )
        for arrow in self.arrows:  # Lists and tables keep their own arrow keys.
            self._window.removeAction(arrow)
            arrow.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.why_key = make("&Key of This Measure", "K")
        self.go_to_measure = make("Go to &Measure…", "Ctrl+G")

    def _define_play(self) -> None:
        make = self._make
        self.play = make("Pla&y", "Space", tip="Play from the selection, or stop", icon="play")
        self.play.setCheckable(True)
        self.play_chord = make("Hear the Ch&ord", "C", icon="volume-2")
        self.faster = make("&Faster", "]")
        self.slower = make("&Slower", "[")
        self.repeats = make("Take &Repeats")
        self.repeats.setCheckable(True)
        self.repeats.setChecked(True)

    def _define_analysis(self) -> None:
        make = self._make
        self.algorithm = self._choice(
            {
                name: make(speller.title, f"Ctrl+{number}", tip=f"Spell with {speller.title}")
                for number, (name, speller) in enumerate(SPELLERS.items(), 1)
            }
        )
        tips: dict[Ordering, str] = {
            "sum": "The paper’s method, adding accidentals and notes outside the key",
            "lex": "The paper’s method, counting accidentals before notes outside the key",
        }
        self.ordering: Choice[Ordering] = self._choice(
            {
                name: make(f"{title} Ordering", short=title, tip=tips[name])
                for name, title in ORDERING_TITLES.items()
            }
        )
        self.rival = self._choice(
            {place: make(title_of(each)) for place, each in enumerate(variants(Settings()))}
        )
        self.no_rival = make("Stop &Comparing", short="Stop comparing")
        self.published = make(
            "As &Published",
            short="As published",
            tip="The paper’s method exactly as it is printed, each staff alone",
        )
        self.published.setCheckable(True)
        self.signatures: Choice[Signatures] = self._choice(
            {
                "keep": make(
                    "&Keep the File’s Signatures",
                    short="Keep",
                    tip="Use the key signatures that the file has",
                ),
                "estimate": make(
                    "&Estimate the Signatures",
                    short="Estimate",
                    tip="Work out the key signatures from the notes",
                ),
                "none": make(
                    "Write &No Signatures",
                    short="None",
                    tip="Write every sharp and flat before its note, as in atonal music",
                ),
            }
        )
        self.level: Choice[Level] = self._choice(
            {
                "phrases": make(
                    "Keys of P&hrases",
                    short="Phrases",
                    tip="Label the keys as a harmony class does",
                ),
                "sections": make(
                    "Keys of Sec&tions", short="Sections", tip="Label only the keys that last"
                ),
            }
        )
        self.no_doubles = make(
            "Avoid &Double Accidentals", tip="Write G for F double sharp, as beginners’ editions do"
        )
        self.no_doubles.setCheckable(True)

    def _define_view(self) -> None:
        make = self._make
        self.source: Choice[Undecided] = self._choice(
            {
                "file": make(
                    "&Proofread",
                    "Shift+P",
                    "Shift+F",
                    tip="The score as it was written, with its mistakes and doubts",
                ),
                "estimate": make(
                    "&Estimate",
                    "Shift+E",
                    tip="The algorithm’s own spelling, coloured where the ground truth differs",
                ),
            }
        )
        self.zoom_in = make("Zoom &In", Standard.ZoomIn, "Ctrl+=", icon="zoom-in")
        self.zoom_out = make("Zoom &Out", Standard.ZoomOut, icon="zoom-out")
        self.fit_width = make("Fit the &Width", "Ctrl+0")
        self.fit_page = make("Fit the Pa&ge", "Ctrl+9")
        self.full_screen = make("F&ull Screen", Standard.FullScreen, "F11")
        self.full_screen.setCheckable(True)
        self.side_panel = make("&Review and Inspector", "F7")
        self.side_panel.setCheckable(True)
        self.numerals = make(
            "Roman Numeral&s",
            "F6",
            short="Numerals",
            tip="Show the chords and cadences under the lowest staff",
            icon="numerals",
        )
        self.numerals.setCheckable(True)
        self.large_text = make("&Large Explanations")
        self.large_text.setCheckable(True)
        self.drawer: Choice[Drawer] = self._choice(
            {
                "map": make(
                    "Key &Map",
                    "F8",
                    short="Key map",
                    tip="How well each key fits each measure",
                    icon="chart-gantt",
                ),
                "compare": make(
                    "&Compare Algorithms",
                    "F9",
                    short="Compare",
                    tip="Every algorithm on this piece",
                    icon="scale",
                ),
            }
        )
        self.labels: Choice[Labels] = self._choice(
            {"every": make("On &Every Measure"), "changes": make("Only at &Changes")}
        )
        self.naming: Choice[Naming] = self._choice(
            {
                "english": make("&English (B, F♯)"),
                "german": make("&German (H, Fis)"),
                "solfege": make("&Solfège (Si, Fa♯)"),
            }
        )
        self.theme: Choice[Theme] = self._choice(
            {"system": make("As the &System"), "light": make("&Light"), "dark": make("&Dark")}
        )

    def _choice(self, actions: Mapping[Value, QAction]) -> Choice[Value]:
        return Choice(self._window, actions)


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
