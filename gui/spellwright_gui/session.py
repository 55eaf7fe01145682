"""Holds the document and the selection, keeps the findings up to date, and tells the views."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from spellwright import Finding, MidiOptions, Score, Settings, SpellwrightError, load
from spellwright.base.languages import spoken
from spellwright.base.sentences import say
from spellwright.exports.outcome import Undecided
from spellwright.marking.homework.assignment import Assignment
from spellwright.model.analysis import Progress
from spellwright.model.settings import Level
from spellwright.theory.names import Naming
from spellwright_gui.jobs import Worker
from spellwright_gui.model import barlines, edits
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import example_at
from spellwright_gui.model.findings import Findings, Trial, run_trial, title_of, variants
from spellwright_gui.model.history import History, Step
from spellwright_gui.model.review import not_yet, review_of
from spellwright_gui.model.selection import Selection, of_notes

_PAUSE_MILLISECONDS = 300
"""After a correction, so that it is drawn first and a run of them is analysed once. A new score
waits at most as long for its first page."""


class Session(QObject):
    """The one owner of the open document, and of the workers that analyse it."""

    several_pieces = Signal()
    """The file just opened holds several tunes or movements, and none was asked for."""
    opened = Signal()
    """The document has a new score. `changed` follows."""
    closed = Signal()
    """There is no document any more. `changed` does not follow."""
    changed = Signal()
    selected = Signal()
    refused = Signal(str)
    working = Signal()
    """A worker has started, advanced or ended."""

    def __init__(self, parent: QObject, settings: Settings) -> None:
        super().__init__(parent)
        self.document: Document | None = None
        self.review = not_yet()
        self.selection = Selection()
        self._first_settings = settings
        self._starts_estimated = settings != Settings(keys=settings.keys)
        self._comparing = False

        self.workers = tuple(Worker(self) for _ in range(4))
        self.writer, self.opener, self._analyst, self._examiner = self.workers
        for worker in self.workers:
            worker.changed.connect(self.working)
            worker.refused.connect(self.refused)
        self._analyst.abandoned.connect(self._return_to_last_settings)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._analyse)

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or any(worker.busy for worker in self.workers)

    @property
    def current(self) -> Document:
        assert self.document, "the commands that lead here are disabled until a score is open"
        return self.document

    @property
    def settled(self) -> Document | None:
        """The document, unless it is about to be replaced and any work on it would be lost."""
        return None if self.opener.busy else self.document

    @property
    def finding(self) -> Finding | None:
        """The selected one, in harmony homework."""
        line = self.review.line_at(self.selection)
        return self.review.listed[line] if self.review.listed and line is not None else None

    def open(
        self,
        path: Path,
        midi: MidiOptions | None = None,
        reference: Path | None = None,
        piece: int | None = None,
    ) -> None:
        def read(_: Progress) -> tuple[Score, Assignment | None]:
            example, score = example_at(path), _load(path, midi, piece)
            if example and spoken() != "en":
                score = replace(score, title=example.words.title)
            return score, example.assignment() if example else None

        def show(result: tuple[Score, Assignment | None]) -> None:
            (score, assignment), last = result, self.document
            source = self._first_source(score)
            self._begin(
                Document(
                    score=score,
                    history=History.starting_from(score.corrections, midi),
                    settings=last.settings if last else self._first_settings,
                    source="file" if assignment else source,
                    assignment=assignment,
                    naming=last.naming if last else "auto",
                )
            )
            if reference:
                self.set_reference(reference)
            elif score.pieces and piece is None:
                self.several_pieces.emit()

        activity = say("opening", "Opening {file}", file=path.name)
        self.opener.start(activity, read, show)

    def close(self) -> None:
        self._first_settings = self.current.settings
        self._pause.stop()
        for worker in (self.opener, self._analyst, self._examiner):
            worker.drop()
        self.document, self.review, self.selection = None, not_yet(), Selection()
        self.closed.emit()

    def notate_again(self, midi: MidiOptions, name: str = "") -> None:
        """Read the open MIDI file with other options. The corrections move to their new places."""

        def recorded(old: Document, score: Score) -> History:
            carried = edits.carried_over(old.corrections, old.score, score)
            title = name or say("undo-step", "Metre and Rhythm")
            return old.history.record(Step(carried, title, midi))

        self._notate(midi, recorded)

    def set_reference(self, path: Path | None) -> None:
        """Compare with another score, or with the file again. If that fails, nothing changes."""
        document = self.current

        def align(progress: Progress) -> tuple[Score | None, Findings]:
            reference = _load(path) if path else None
            trying = replace(document, reference=reference, findings=None, trials={})
            return reference, trying.find(progress)

        def show(result: tuple[Score | None, Findings]) -> None:
            self._analyst.drop()
            self._examiner.drop()
            self.document = replace(self.current, reference=result[0], trials={}, proofreading=None)
            if path and not document.is_midi:  # What is to be marked is the student's spelling.
                self.document = replace(self.document, source="file")
            self._take(result[1])

        activity = say(
            "comparing", "Comparing with {file}", file=(path or document.score.path).name
        )
        self.opener.start(activity, align, show)

    def assign(self, assignment: Assignment | None) -> None:
        """Mark the score as harmony homework, or with None proofread its spelling again."""
        if assignment != self.current.assignment:
            self.document = replace(self.current, assignment=assignment, proofreading=None)
        self.show("file")

    def assign_with(self, assignment: Assignment, sheet: Path | None, model: Path | None) -> None:
        """With another given sheet or model answer. If one cannot be read, nothing changes."""
        before = self.current.model_answer

        def read(_: Progress) -> tuple[Score | None, Score | None]:
            return _load(sheet) if sheet else assignment.given, _load(model) if model else before

        def take(scores: tuple[Score | None, Score | None]) -> None:
            self._analyst.drop()
            self.document = replace(self.current, model_answer=scores[1], proofreading=None)
            self.assign(replace(assignment, given=scores[0]))

        if path := model or sheet:
            self.opener.start(say("opening", "Opening {file}", file=path.name), read, take)
        else:
            self.assign(assignment)

    def change(self, **fields: Any) -> None:
        """Replace some of the document's fields, but not its score."""
        self.document = replace(self.current, **fields)
        self.review = review_of(self.document)
        self.changed.emit()

    def use(self, settings: Settings) -> None:
        """Choosing an algorithm shows its estimate."""
        self.change(settings=settings, rival=None, source="estimate")
        self._analyse()

    def show(self, source: Undecided) -> None:
        """Turn to the Proofread view or to the Estimate view."""
        self.change(source=source)
        self._analyse()

    def label_keys(self, level: Level) -> None:
        self.change(settings=replace(self.current.settings, keys=level), rival=None)
        self._analyse()

    def name_notes(self, naming: Naming) -> None:
        self.change(naming=naming, proofreading=None)
        self._analyse()

    def edit(self, change: Callable[[History], History]) -> None:
        history = change(self.current.history)
        if history.midi != self.current.midi:
            self._notate(history.midi, lambda *_: history)
            return
        if history.corrections != self.current.corrections:
            self._analyst.drop()
            self._pause.start()
        self.change(history=history)

    def correct(self, step: Step) -> None:
        self.edit(lambda history: history.record(step))

    def select(self, selection: Selection) -> None:
        self.selection = selection
        self.selected.emit()

    def compare_algorithms(self, wanted: bool) -> None:
        """While wanted, every algorithm is tried on the open score, one after another."""
        self._comparing = wanted
        if not wanted:
            self._examiner.drop()
        self._try_next_algorithm()

    def mark_differences(self, rival: Settings | None) -> None:
        """From another algorithm, or with None from the ground truth again."""
        self.change(rival=rival, source="estimate")
        self._try_next_algorithm()

    def page_shown(self) -> None:
        """A new score's analysis has been holding back for this."""
        if self._pause.isActive() and self.current.findings is None:
            self._analyse()

    def shut_down(self) -> None:
        self._pause.stop()
        for worker in self.workers:
            worker.shut_down()

    def _notate(self, midi: MidiOptions, history: Callable[[Document, Score], History]) -> None:
        before = self.current.score

        def read(_: Progress) -> Score:
            score = _load(before.path, midi)
            if not barlines.same_recording(before, score):
                raise SpellwrightError(
                    say(
                        "file-changed",
                        "{file} has changed since it was opened: open it again.",
                        file=before.path.name,
                    )
                )
            return score

        def show(score: Score) -> None:
            old, row = self.current, barlines.first_selected(before, self.selection)
            stale: dict[str, Any] = {"findings": None, "named_harmony": None, "trials": {}}
            self._begin(replace(old, score=score, history=history(old, score), **stale))
            partner = None if row is None else barlines.partners(before, score).get(row)
            if partner is not None:
                self.select(of_notes([partner]))

        self.opener.start(say("notating", "Notating {file}", file=before.path.name), read, show)

    def _begin(self, document: Document) -> None:
        self._examiner.drop()
        self.document, self.review, self.selection = document, not_yet(), Selection()
        self._analyst.drop()
        self._pause.start()
        self.opened.emit()
        self.changed.emit()
        self.selected.emit()

    def _first_source(self, score: Score) -> Undecided:
        """A score opens as written, unless the command line has chosen an algorithm for it."""
        chosen, self._starts_estimated = self._starts_estimated, False
        return "estimate" if score.spellings is None or chosen else "file"

    def _analyse(self) -> None:
        """Starts whichever work is due. Each result leads here again."""
        self._pause.stop()
        document = self.current
        if not document.up_to_date:
            self._examiner.drop()
            activity = say(
                "spelling", "Spelling with {algorithm}", algorithm=title_of(document.settings)
            )
            self._analyst.start(activity, document.find, self._take)
        elif document.awaits_proofreading and not (
            document.proofreading and document.awaits_harmony
        ):
            # After a correction the old marks stay until the new numerals are on the page.
            activity, under = say("proofreading", "Proofreading"), document.binding
            self._work_out("proofreading", activity, document.proofread, proofread_under=under)
        elif document.awaits_harmony:
            activity = say("naming-chords", "Naming the chords")
            self._work_out("named_harmony", activity, document.name_harmony)
        else:
            self._analyst.drop()
            self._try_next_algorithm()

    def _work_out(
        self, field: str, activity: str, work: Callable[[], object], **beside: object
    ) -> None:
        def take(result: object) -> None:
            self.change(**{field: result}, **beside)
            self._analyse()

        self._analyst.start(activity, lambda _: work(), take)

    def _take(self, findings: Findings) -> None:
        trials = {**self.current.trials, findings.analysis.settings: findings.trial}
        self.change(findings=findings, trials=trials)
        self._analyse()

    def _return_to_last_settings(self) -> None:
        """So that the controls name what is on screen."""
        if findings := self.current.findings:
            self.change(settings=findings.analysis.settings)

    def _try_next_algorithm(self) -> None:
        document = self.document
        if not (document and document.up_to_date) or self._examiner.busy or self._analyst.busy:
            return
        wanted = [document.rival, *(variants(document.settings) if self._comparing else ())]
        untried = [each for each in wanted if each and each not in document.trials]
        if untried:
            self._examiner.start(
                say("trying", "Trying {algorithm}", algorithm=title_of(untried[0])),
                lambda progress: run_trial(
                    document.score, document.reference, untried[0], progress
                ),
                self._add_trial,
            )

    def _add_trial(self, trial: Trial) -> None:
        self.change(trials={**self.current.trials, trial.analysis.settings: trial})
        self._try_next_algorithm()


def _load(path: Path, midi: MidiOptions | None = None, piece: int | None = None) -> Score:
    try:
        return load(path.absolute(), midi, piece=piece)
    except SpellwrightError as error:
        raise SpellwrightError(
            say("file-refused", "{file}: {error}", file=path.name, error=error)
        ) from error
