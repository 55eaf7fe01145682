"""The open score with all that has been found and decided about it.

A document never changes: the session replaces it. So a worker thread can be handed one, and what
is derived from it is worked out once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from spellwright import Analysis, Comparison, Corrections, Key, MidiOptions, Score, Settings
from spellwright.base.sentences import Sentence, say
from spellwright.exports.outcome import Outcome, Undecided, outcome
from spellwright.harmony.naming.roles import keeps_to_no_key
from spellwright.marking.homework.assignment import BY_RULE, Assignment
from spellwright.model.analysis import Progress
from spellwright.model.corrections import without_labels
from spellwright.model.findings import Proofreading
from spellwright.model.harmony import Chord, Harmony
from spellwright.spellers import SPELLERS
from spellwright.spellers.analysing import corrected
from spellwright.theory.names import Naming, key_name, name_under, note_name, pitch_name
from spellwright_gui.model.findings import (
    Findings,
    NamedHarmony,
    Trial,
    effective,
    examine,
    run_trial,
)
from spellwright_gui.model.history import History
from spellwright_gui.model.homework import without
from spellwright_gui.model.places import transposition
from spellwright_gui.model.preferences import Labels
from spellwright_gui.model.sheets import beside_harmony


@dataclass(frozen=True, eq=False, kw_only=True)
class Document:
    """A score, its findings, its corrections and the way that it is shown."""

    score: Score
    history: History
    settings: Settings = field(default_factory=Settings)
    reference: Score | None = None
    findings: Findings | None = None
    """The latest, which lag behind the settings and corrections while the engine works."""
    proofreading: Proofreading | None = None
    """Of the file as written. Corrections are laid over it, so none can raise a new finding."""
    assignment: Assignment | None = None
    """Set if the score is harmony homework. Otherwise its spelling is proofread."""
    model_answer: Score | None = None
    """For a task with one right answer. Unlike a reference, it may be far from weak work."""
    proofread_under: Corrections = field(default_factory=Corrections)
    """The `binding` with which the proofreading was made."""
    named_harmony: NamedHarmony | None = None
    """The latest, which follows the findings."""
    trials: Mapping[Settings, Trial] = field(default_factory=dict)
    rival: Settings | None = None
    """The algorithm whose differences are marked, in place of the ground truth's."""
    source: Undecided = "estimate"
    """Whose spelling uncorrected notes have: the Proofread view is the file's."""
    naming: Naming = "auto"
    labels: Labels = "every"
    numerals: bool = True

    @property
    def title(self) -> str:
        return self.score.title or self.score.path.stem

    @property
    def is_midi(self) -> bool:
        return self.score.spellings is None

    @property
    def from_paper(self) -> bool:
        """Whether the chosen algorithm is PSE or PS13b."""
        return SPELLERS[self.settings.algorithm].from_paper

    @property
    def midi(self) -> MidiOptions:
        return self.history.midi

    @property
    def corrections(self) -> Corrections:
        return self.history.corrections

    @property
    def up_to_date(self) -> bool:
        return (
            self.findings is not None
            and self.findings.analysis.settings == effective(self.settings)
            and self.findings.analysis.corrections == self.corrections
        )

    def find(self, progress: Progress) -> Findings:
        """Findings that are up to date. Slow unless they are already."""
        if self.findings and self.up_to_date:
            return self.findings
        settings = effective(self.settings)
        trial = self.trials.get(settings)
        trial = trial or run_trial(self.score, self.reference, settings, progress)
        return examine(self.score, self.reference, trial, self.corrections, progress)

    def proofread(self) -> Proofreading:
        """Slow, and only there once there are findings."""
        from spellwright import proofread  # The first page does not wait for this import.

        assert self.findings
        bound = replace(self.findings.trial.analysis, corrections=self.binding)
        if (asked := self.assignment) is None:
            return proofread(self.score, bound, self.reference, naming=self.naming)
        model = None if asked.task in BY_RULE else self.model_answer
        return proofread(
            self.score, bound, model or self.reference, naming=self.naming,
            task=asked.task, given=asked.given, rules=asked.rules,
        )  # fmt: skip

    @property
    def binding(self) -> Corrections:
        """The teacher's keys and numerals bind the marking. The notes count as written."""
        own = replace(without_labels(self.corrections), spellings={})
        return own if self.assignment else Corrections()

    @property
    def marks_homework(self) -> bool:
        return self.assignment is not None and self.source == "file"

    @property
    def marks_drill(self) -> bool:
        """Its questions stand alone, so any key or numeral would be invented."""
        asked = self.assignment
        return self.marks_homework and asked is not None and asked.task == "fundamentals"

    @cached_property
    def marked(self) -> Proofreading | None:
        """The proofreading without the findings that were dismissed."""
        if self.proofreading is None or self.assignment is None:
            return self.proofreading
        return without(self.score, self.proofreading, self.history.dismissed)

    @property
    def awaits_proofreading(self) -> bool:
        stale = self.proofreading is None or self.proofread_under != self.binding
        return self.source == "file" and stale

    def completed(self, progress: Progress) -> "Document":
        """With all that the screen may still be waiting for."""
        document = replace(self, findings=self.find(progress))
        if document.awaits_proofreading:
            document = replace(
                document, proofreading=document.proofread(), proofread_under=self.binding
            )
        if document.awaits_harmony:
            document = replace(document, named_harmony=document.name_harmony())
        return document

    def name_harmony(self) -> NamedHarmony:
        """Slow, and only there once the findings are up to date."""
        assert self.findings
        analysis = self.findings.analysis
        spellings = outcome(self.score, analysis, self.source).spellings
        harmony = analysis.harmony_of(spellings)
        keyless = keeps_to_no_key(self.score.notes, harmony.roles)
        return NamedHarmony(harmony, self.findings, self.source, keyless)

    @property
    def awaits_harmony(self) -> bool:
        named = self.named_harmony
        return named is None or named.findings is not self.findings or named.source != self.source

    @property
    def harmony(self) -> Harmony | None:
        return self.named_harmony.harmony if self.named_harmony else None

    def chord_of(self, row: int) -> Chord | None:
        harmony = self.harmony
        return harmony.chords[harmony.chord_of[row]] if harmony and harmony.chords else None

    @cached_property
    def analysis(self) -> Analysis:
        """The findings under the corrections of this moment, so that a correction shows at once.

        Like all that follows from it, it is only there once there are findings.
        """
        assert self.findings
        unbound = replace(self.findings.analysis, spellings=self.findings.estimates)
        return corrected(self.score, unbound, self.corrections)

    @cached_property
    def shown(self) -> Outcome:
        """What is on screen, and what an export writes."""
        shown = outcome(self.score, self.analysis, self.source)
        in_this_view = self.named_harmony and self.named_harmony.source == self.source
        harmony = self.harmony if in_this_view else None
        return beside_harmony(self.score, shown, harmony, self.corrections)

    @cached_property
    def file_shift(self) -> int:
        """Fifths from the estimate's enharmonic side to the file's."""
        return outcome(self.score, self.analysis, "file").shift

    @property
    def signatures_estimated(self) -> bool:
        chosen = self.analysis.settings.signatures
        return chosen == "estimate" or (self.is_midi and chosen == "keep")

    @property
    def truth_name(self) -> Sentence:
        """What `comparison` judges against."""
        return say("reference", "the reference") if self.reference else say("file", "the file")

    @property
    def comparison(self) -> Comparison | None:
        """Of what is on screen with the ground truth."""
        if self.findings is None:
            return None
        if self.source == "file" and self.reference:
            return self.findings.file_comparison
        return self.findings.comparison

    def key_name(self, key: Key) -> str:
        return key_name(key, self.naming)

    def note_name(self, spelling: int) -> str:
        return note_name(int(spelling), self.naming)

    def page_name(
        self, spelling: int, row: int, midi: int | None = None, octave: bool = True
    ) -> str:
        """A concert pitch as the part of `row` writes it. `midi` is by default that row's.

        A natural is named where the signature has a sharp or a flat.
        """
        fifths, semitones = transposition(self.score, row)
        written = int(spelling) - fifths
        height = int(self.score.notes.midi[row] if midi is None else midi) - semitones
        signature = self.shown.signatures[self.score.notes.measure[row]] - fifths
        if octave:
            return pitch_name(written, height, self.naming, [signature])
        return name_under(written, [signature], self.naming)
