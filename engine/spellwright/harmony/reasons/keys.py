"""The reason for a key: how it is reached, what is new in it, and the cadence that confirms it."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import get_args

from spellwright.base.sentences import Facts, Sentence, paragraph, say
from spellwright.harmony.naming.functions import DOMINANTS, is_diatonic
from spellwright.harmony.reasons.subject import AnalysedScore
from spellwright.model.harmony import CadenceKind, Chord, KeySpan
from spellwright.model.notes import SLACK
from spellwright.theory.keys import Key, major_or_minor, number_of
from spellwright.theory.names import Naming, cadence_name, key_name, measure_words, name_under
from spellwright.theory.scales import BLUE_FIFTH, LEADING_NOTE, OWN_DEGREES, in_scale


def key_reason(
    score: AnalysedScore,
    measure: int,
    key: Key,
    measure_numbers: Sequence[str],
    naming: Naming = "auto",
) -> Sentence:
    """Why a measure is in `key`. If the harmony has another key there, that one's reason.

    >>> from spellwright import analyse
    >>> tune = score_of("A3,E4,C5:2 D3,F4,A4:2 | E3,G#4,B4:4 | A2,C4,A4:4")
    >>> score = AnalysedScore(tune.notes, tune.spellings, analyse(tune).harmony)
    >>> print(*key_reason(score, 0, Key(3, "minor"), tune.measure_numbers).parts, sep="\\n")
    The music opens on the tonic chord of A minor.
    G♯ in measure 2 is the leading note.
    The perfect authentic cadence in measure 3 confirms the key.
    """
    asked = key_name(key, naming)
    if score.keyless:
        return say("only-label", "The music keeps to no key, so {key} is only a label.", key=asked)
    measures, harmony = score.notes.measures, score.harmony
    start = float(measures.onset[measure])
    end = start + float(measures.length[measure])

    def share(span: KeySpan) -> float:
        return min(span.end, end) - max(span.onset, start)

    here = [span for span in harmony.phrases if share(span) > SLACK] or harmony.phrases
    span = max(here, key=lambda span: (number_of(span.key) == number_of(key), share(span)))
    phrase = _Phrase(score, span, measure_numbers, naming)
    return paragraph(
        [
            phrase.against(key, max(harmony.sections, key=share).key),
            phrase.arrival(),
            phrase.blues() or (phrase.mode_note() if span.key.church_mode else phrase.new_note()),
            None if span.key.scale == "blues" else phrase.confirmation(measure),
        ]
    )


class _Phrase(Facts):
    """The sentences about one stretch of one key."""

    def __init__(
        self, score: AnalysedScore, span: KeySpan, measure_numbers: Sequence[str], naming: Naming
    ) -> None:
        self.score, self.span, self.key, self.naming = score, span, span.key, naming
        harmony = score.harmony
        self.chords = [c for c in harmony.chords if span.onset <= c.onset < span.end]
        self.chords = self.chords or list(harmony.chords[-1:])
        self.rows = score.during(span.onset, span.end)
        self.rows = self.rows[score.notes.onset[self.rows] > span.onset - SLACK]
        self.earlier = [each.key for each in harmony.phrases[: harmony.phrases.index(span)]]
        self.left = self.earlier[-1] if self.earlier else None
        self.only_respelled = bool(self.left and number_of(self.left) == number_of(self.key))
        self.place = partial(measure_words, measure_numbers)
        super().__init__(key=key_name(span.key, naming))

    def against(self, asked: Key, section: Key) -> Sentence | None:
        if number_of(asked) == number_of(self.key):
            return None
        facts = self.plus(other=key_name(asked, self.naming))
        if number_of(section) == number_of(asked):
            return facts.say(
                "in-section", "The section is in {other}, and this phrase of it in {key}."
            )
        return facts.say("other-key", "The chords here point to {key} rather than {other}.")

    def arrival(self) -> Sentence:
        first = self.chords[0]
        facts = self.plus(numeral=first.numeral, measure=self.place(first.measure))
        if self.left is None:
            if first.root == self.key.tonic and is_diatonic(first.root, first.quality, self.key):
                return facts.say("opens-on-tonic", "The music opens on the tonic chord of {key}.")
            return facts.say("opens", "The music opens on {numeral} of {key}.")
        facts = facts.plus(old=key_name(self.left, self.naming))
        if self.only_respelled:
            return facts.say("written-anew", "In {measure}, {old} is written anew as {key}.")
        if first.pivot:
            facts = facts.plus(pivot=first.pivot.numeral)
            return facts.say("pivot", "In {measure}, {pivot} of {old} becomes {numeral} of {key}.")
        if self.key in self.earlier:
            return facts.say("returns", "In {measure}, the music returns from {old} to {key}.")
        return facts.say("turns", "In {measure}, the music turns from {old} to {key}.")

    def blues(self) -> Sentence | None:
        """A blues needs no cadence."""
        if self.key.scale != "blues":
            return None
        if {"I7", "IV7"} <= {each.numeral for each in self.chords}:
            return self.say(
                "blues-chords", "In a blues, I7 and IV7 are chords of rest, and not dominants."
            )
        if note := self._first(self.key.tonic + BLUE_FIFTH):
            return self.say("blues-scale", "{note} is the blue fifth of the scale.", note=note)
        return None

    def mode_note(self) -> Sentence | None:
        key = self.key
        assert key.church_mode
        own, plain = (key.tonic + degree for degree in OWN_DEGREES[key.church_mode])
        if self.only_respelled or not (note := self._first(own)):
            return None
        usual = key_name(major_or_minor(key), self.naming)
        facts = self.plus(note=note, usual=usual, other=self._name(plain))
        return facts.say("mode-note", "The music has {note} where {usual} would have {other}.")

    def new_note(self) -> Sentence | None:
        """The note that tells this key from the one that is left, or from its relative."""
        key, left, leading = self.key, self.left, self.key.tonic + LEADING_NOTE
        if left is None:
            note = self._first(leading) if key.mode == "minor" else None
            return self.say("leads", "{note} is the leading note.", note=note) if note else None
        if self.only_respelled:
            return None
        if not in_scale(leading, left) and (note := self._first(leading)):
            return self.say("leads-anew", "{note} is the new leading note.", note=note)
        scale = range(key.signature - 1, key.signature + 6)
        third = key.tonic + (4 if key.mode == "major" else -3)
        candidates = sorted(scale, key=lambda each: -abs(each - left.signature - 2))
        for spelling in [third] if key.tonic == left.tonic else candidates:
            olds = [each for each in (spelling + 7, spelling - 7) if in_scale(each, left)]
            if olds and spelling != left.tonic + LEADING_NOTE and (note := self._first(spelling)):
                other = self._name(olds[0])
                return self.say("replaces", "{note} replaces {other}.", note=note, other=other)
        return None

    def confirmation(self, measure: int) -> Sentence:
        harmony, span, kinds = self.score.harmony, self.span, get_args(CadenceKind)
        own = [
            c for c in harmony.cadences if span.onset <= c.onset < span.end and c.key == self.key
        ]
        if own:
            best = min(own, key=lambda c: (kinds.index(c.kind), abs(c.measure - measure)))
            facts = self.plus(cadence=cadence_name(best.kind), measure=self.place(best.measure))
            if best.kind in ("perfect authentic", "imperfect authentic"):
                return facts.say("confirms", "The {cadence} in {measure} confirms the key.")
            return facts.say("suggests", "The {cadence} in {measure} points to the key.")
        last = harmony.chords[-1]
        if last in self.chords and last.numeral in ("I", "i"):
            place = self.place(last.measure)
            return self.say("closes", "The music closes on its tonic in {measure}.", measure=place)
        if tonic := self._resolution():
            return self.say(
                "resolves",
                "The dominant resolves to the tonic in {measure}, but no phrase closes in {key}.",
                measure=self.place(tonic.measure),
            )
        if self.left is None:
            return self.say("unconfirmed", "No cadence confirms the key.")
        return self.say(
            "passing-key", "No cadence confirms the key, so it may also be heard as a passing turn."
        )

    def _resolution(self) -> Chord | None:
        for chord, then in pairwise(self.chords):
            dominant = chord.root - self.key.tonic == 1 and chord.quality in DOMINANTS
            if dominant and then.root == self.key.tonic and then.quality == self.key.mode:
                return None if then.numeral == "Cad64" else then
        return None

    def _first(self, spelling: int) -> Sentence | None:
        """A note, and where the key first has it unless that is where the key arrives."""
        rows = self.rows[self.score.spellings[self.rows] == spelling]
        if not len(rows):
            return None
        note, measure = self._name(spelling), int(self.score.notes.measure[rows[0]])
        if self.left and measure == self.chords[0].measure:
            return note
        return say("placed-note", "{note} in {measure}", note=note, measure=self.place(measure))

    def _name(self, spelling: int) -> Sentence:
        """A natural is named as one if this key, or the one that is left, alters its letter."""
        keys = (major_or_minor(self.key), self.key, *self.earlier[-1:])
        return name_under(spelling, [key.signature for key in keys], self.naming)
