"""Corrections and pins, with undo and redo."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMainWindow

from spellwright.base.sentences import say
from spellwright.marking.places import measure_phrase, moment_name
from spellwright_gui.actions import Menu, Standard
from spellwright_gui.commands.lecture import Lecture
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.harmony import KeyDialog, NumeralDialog
from spellwright_gui.model import edits
from spellwright_gui.model.document import Document
from spellwright_gui.model.history import History, Step
from spellwright_gui.model.places import onset_within
from spellwright_gui.model.review import Review
from spellwright_gui.model.selection import Selection, of_notes
from spellwright_gui.session import Session


class EditMenu(Menu[Document]):
    """The commands that change the corrections."""

    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window, say("menu", "&Edit"), lambda: session.settled)
        self._session = session

        def selected(document: Document) -> bool:
            return bool(document.findings and session.selection)

        def in_a_chord(document: Document) -> bool:
            row = session.selection.cursor
            return row is not None and document.chord_of(row) is not None

        self.undo = self.add(
            say("command", "&Undo"), partial(session.edit, History.undo), Standard.Undo,
            when=lambda d: d.history.to_undo, short=say("button", "Undo"), icon="undo-2",
        )  # fmt: skip
        self.redo = self.add(
            say("command", "&Redo"), partial(session.edit, History.redo), Standard.Redo,
            when=lambda d: d.history.to_redo, short=say("button", "Redo"), icon="redo-2",
        )  # fmt: skip
        self.separate()
        before = len(self.menu.actions())
        self.cycle = self.add(
            say("command", "&Next Spelling"), partial(self._apply, edits.cycle), "J",
            when=selected, tip=say("tip", "Respell the selected notes"),
        )  # fmt: skip
        self.other_side = self.add(
            say("command", "Move to the En&harmonic Side"),
            partial(self._apply, edits.move_to_other_side),
            "Shift+J",
            when=selected,
            tip=say("tip", "Write the selected passage in its enharmonic key"),
        )
        self.separate()
        self.add(
            say("command", "Accept the Sugg&estion"),
            partial(self._decide, edits.accept),
            "E",
            when=selected,
            tip=say("tip", "Spell the selected notes as the proofreader or the algorithm does"),
        )
        self.add(
            say("command", "Keep as &Written"), self._keep, "F",
            when=lambda d: selected(d) and not d.is_midi,
        )  # fmt: skip
        self.add(
            say("command", "Take the Referen&ce’s"),
            partial(self._decide, edits.take_reference),
            "R",
            when=lambda d: selected(d) and d.reference,
            tip=say("tip", "Settle the selected notes as the reference spells them"),
        )
        self.correct_all = self.add(
            say("command", "Correct All &Mistakes"),
            lambda: session.correct(edits.correct_all(session.current, session.review)),
            when=lambda _: session.review.correctable,
            short=say("button", "Correct all"),
            tip=say("tip", "Correct every mistake, and no doubt"),
        )
        self.dismiss = self.add(
            say("command", "&Dismiss the Finding"), self._dismiss, "X",
            when=lambda _: session.finding, short=say("button", "Dismiss"),
            tip=say("tip", "Take the finding away, and give its points back"),
        )  # fmt: skip
        self.separate()
        self.add(
            say("command", "Pin the &Local Key…"), self._pin_local_key, "Shift+K", when=selected
        )
        self.add(
            say("command", "Pin the Key of the &Piece…"),
            self._pin_key,
            "Ctrl+K",
            when=lambda d: d.findings,
        )
        self.overrule = self.add(
            say("command", "Change the Numer&al…"),
            self._overrule,
            "V",
            when=in_a_chord,
            icon="pencil",
        )
        self.lecture = Lecture(self, session)
        remove = partial(self._apply, edits.remove)
        self.add(say("command", "Remo&ve Correction"), remove, "Del", "Backspace", when=selected)
        self.separate()
        self.corrections = self.menu.actions()[before:]
        """These are in the score's context menu too."""
        self.follow(session.changed, session.selected, session.opener.changed)
        session.changed.connect(self._name_steps)

    def _name_steps(self) -> None:
        history = self._session.current.history
        back, on = history.to_undo, history.to_redo
        self.undo.setText(
            say("undo", "&Undo {step}", step=back) if back else say("command", "&Undo")
        )
        self.redo.setText(say("redo", "&Redo {step}", step=on) if on else say("command", "&Redo"))

    def _apply(self, edit: Callable[[Document, Selection], Step]) -> None:
        assert self._session.current
        self._session.correct(edit(self._session.current, self._session.selection))

    def _dismiss(self) -> None:
        """It goes on to the next finding."""
        session = self._session
        finding, line = session.finding, session.review.line_at(session.selection)
        assert finding and line is not None
        session.correct(edits.dismiss(session.current, finding))
        left = len(session.review.listed)
        session.select(session.review.selection_of(min(line, left - 1)) if left else Selection())

    def _keep(self) -> None:
        """To keep a note of harmony homework is to dismiss what was found in it."""
        if self._session.finding:
            self._dismiss()
        else:
            self._decide(edits.keep_file)

    def _decide(self, decision: Callable[[Document, Review, Selection], Step]) -> None:
        """Deciding one listed note goes on to the next, so that proofreading is a key a note."""
        session = self._session
        assert session.current
        selection, review = session.selection, session.review
        session.correct(decision(session.current, review, selection))
        lines = {
            review.line_of.get(row) for row in selection.struck_rows(session.current.score.notes)
        }
        if len(lines) == 1 and (line := lines.pop()) is not None and not review.listed:
            settled = session.current.corrections.spellings
            left = ([row for row in group if row not in settled] for group in review.groups[line:])
            if rows := next(filter(None, left), None):
                session.select(of_notes(rows))

    def _pin_local_key(self) -> None:
        """From a selected beat onwards, or in the selected measures."""
        document, selection = self._session.current, self._session.selection
        notes = document.score.notes
        measures = selection.measures(notes)
        first, last = (measure_phrase(document.score, at) for at in (measures[0], measures[-1]))
        within = say("pin-in-measures", "From {first} to {last}", first=first, last=last)
        if len(measures) == 1:
            within = say("pin-in-measure", "In {measure}", measure=first)
        row = min(selection.rows, default=None)
        start = float(notes.measures.onset[measures[0]])
        onset = start if row is None else onset_within(notes, row)
        moment = moment_name(document.score, onset, measures[0])
        onwards = say("pin-onwards", "From {moment} until the next change", moment=moment)
        at_a_beat = len(set(notes.onset[list(selection.rows)].tolist())) == 1
        extents = (onwards, within) if at_a_beat else (within, onwards)
        chord = document.chord_of(row) if row is not None and at_a_beat else None
        key = chord.key if chord else document.shown.local_keys[measures[0]]
        dialog = KeyDialog(self.window, document, key, *extents)
        if not ask(dialog):
            return
        if extents[dialog.extent()] == onwards:
            self._session.correct(edits.pin_key_from(document, onset, dialog.key.value()))
        else:
            self._session.correct(edits.pin_local_key(document, measures, dialog.key.value()))

    def _pin_key(self) -> None:
        document = self._session.current
        dialog = KeyDialog(self.window, document, document.shown.key)
        if ask(dialog):
            self._session.correct(edits.pin_key(document, dialog.key.value()))

    def _overrule(self) -> None:
        document, row = self._session.current, self._session.selection.cursor
        assert row is not None
        chord = document.chord_of(row)
        assert chord
        dialog = NumeralDialog(
            self.window, document, chord, onset_within(document.score.notes, row)
        )
        if ask(dialog):
            self._session.correct(edits.overrule(document, dialog.onset(), dialog.value()))
