"""Context's account of itself: its chances, and the musical facts that it was given.

A network cannot say which fact swayed it. So a reason names only the stage that decided, and the
facts are listed as evidence at hand.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from spellwright.base.sentences import Sentence, joined, number, say, say_count
from spellwright.harmony.heard_score import HeardScore
from spellwright.harmony.progression import progression_of
from spellwright.model.analysis import CLOSE_CALL, MeasureKeys
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Ints
from spellwright.model.reasons import Explanation, Option
from spellwright.model.settings import Level
from spellwright.music.metre import place_in_beats
from spellwright.music.slices import REACH
from spellwright.networks.harmony_network import PASSING
from spellwright.networks.weights import load
from spellwright.spellers.context.confidence import (
    KeyFindings,
    NoteFindings,
    key_beside,
    key_findings,
    of_phrases,
    of_sections,
)
from spellwright.spellers.context.estimate import Estimate
from spellwright.theory import pitch
from spellwright.theory.keys import Key, number_of
from spellwright.theory.names import key_name, signature_name

_KEYS_SHOWN = 5
_WORTH_A_WORD = 0.1
_NEARLY = 1e-3
_SOON = 2
"""A neighbour within this many slices counts as the next note of a line."""
_DEGREES = {"major": (0, 2, 4, -1, 1, 3, 5), "minor": (0, 2, -3, -1, 1, -4, -2, 3, 5)}
"""A key's own notes, in fifths from its tonic. Minor has both sixths and both sevenths."""


@dataclass(frozen=True, eq=False)
class ContextReasons:
    """Explains Context's choices on demand."""

    heard: HeardScore
    estimate: Estimate
    notes: NoteFindings
    home: Key
    level: Level
    pins: Corrections
    note_of_row: Ints

    @cached_property
    def keys(self) -> KeyFindings:
        """The labels need the chords, so they too are only found on demand."""
        progression = self.heard.under(self.pins, progression_of)
        if self.level == "phrases":
            chances = of_phrases(progression, self.heard.slices.measures, load("context/harmony"))
        else:
            chances = of_sections(self.estimate, progression.sections, load("context/calibration"))
        found = key_findings(self.estimate, chances, self.home, self.pins)
        return found._replace(winners=self.heard.passages.labels(found.winners, self.pins))

    def measure_keys(self) -> MeasureKeys:
        keys = self.keys
        return MeasureKeys(keys.winners, keys.fit, keys.confidence, keys.runners_up)

    def why_spelling(self, row: int) -> Explanation[int]:
        note = int(self.note_of_row[row])
        winner = int(self.estimate.spellings[note])
        chances = dict(zip(self.notes.candidates[note], self.notes.chances[note], strict=True))
        chances[winner] = self.notes.confidence[note]
        others = sorted(
            set(pitch.candidates(int(self.estimate.slices.midi[note]))) - {winner},
            key=lambda spelling: spelling != self.notes.runners_up[note],
        )
        options = [
            Option(winner, (_percent(chances[winner]),), self._why_it_won(note), chances[winner])
        ]
        options += [
            Option(
                other,
                (_percent(chances.get(other, 0)),),
                self._why_it_lost(note, other),
                chances.get(other, 0),
            )
            for other in others
        ]
        method = say(
            "how-chances-decide",
            "The chance that an engraver would write it so, learned from published scores.",
        )
        return Explanation(
            (say("column", "Chance"),), tuple(options), method, tuple(self._note_facts(row, note))
        )

    def _favourites(self, note: int) -> tuple[int, int]:
        """The best spelling for the note alone, and after the pull of the pins."""
        tones = self.estimate.tones
        tone = tones.of_note[note]
        best = [scores[tone].argmax() for scores in (tones.scores, self.estimate.pulled)]
        return int(tones.candidates[tone, best[0]]), int(tones.candidates[tone, best[1]])

    def _why_it_won(self, note: int) -> Sentence:
        winner, (alone, pulled) = self.estimate.spellings[note], self._favourites(note)
        if self.estimate.pinned[note]:
            return say("pinned", "You chose this spelling.")
        if winner == self.estimate.by_symbol[note]:
            return say("in-symbol", "It is a note of the chord that the symbol names.")
        if winner == pulled != alone:
            return say("follows-pin", "It follows a note nearby that you corrected.")
        if winner != alone:
            return say("agrees", "It makes plainer intervals with the notes round it.")
        if np.count_nonzero(self.notes.chances[note] >= self.notes.confidence[note]) > 1:
            return say(
                "settled-by-side",
                "It is a close call, settled by the enharmonic side of the passage.",
            )
        if self.notes.confidence[note] < CLOSE_CALL:
            return say(
                "close-call",
                "It is a close call, but slightly likelier in this key, harmony and line.",
            )
        return say("likeliest", "It is the likeliest spelling in this key, harmony and line.")

    def _why_it_lost(self, note: int, spelling: int) -> Sentence:
        if self.estimate.pinned[note]:
            return say("not-pinned", "You chose another spelling.")
        if self.estimate.spellings[note] == self.estimate.by_symbol[note]:
            return say("against-symbol", "It would contradict the chord symbol.")
        if spelling == self._favourites(note)[0]:
            return say(
                "disagrees",
                "It was likeliest for the note alone, but disagrees with the notes round it.",
            )
        chance = self.notes.chances[note, self.notes.candidates[note] == spelling].sum()
        if chance >= self.notes.confidence[note]:
            return say(
                "other-side",
                "It is as likely, if the passage belongs on its other enharmonic side.",
            )
        key = self.keys.winners[self.estimate.slices.measure[note]]
        if spelling - key.tonic in _DEGREES[key.mode]:
            return say(
                "unlikely-in-key", "It was judged less likely here, though it belongs to the key."
            )
        return say("outside-key", "It was judged less likely here, and lies outside the key.")

    def _note_facts(self, row: int, note: int) -> Iterator[Sentence]:
        slices = self.estimate.slices
        measure, here = slices.measure[note], slices.slice[note]
        if slices.rows[note] != row:
            yield say("tied", "It continues a tie, and is spelled with the first note of the tie.")
        yield from self._metre_facts(note)
        if others := int(slices.sounding[here].sum()) - 1:
            yield _against(
                others, int(slices.midi[note]), slices.lowest[here], slices.highest[here]
            )
        tables = np.concatenate([slices.before[[note]], slices.after[[note]]], axis=1)
        soon = (slices.distance(np.array([note]), tables.astype(np.int64)) <= _SOON).reshape(2, -1)
        semitones = (
            say("from-below", "The semitone below comes shortly before it."),
            say("from-above", "The semitone above comes shortly before it."),
            say("to-below", "The semitone below follows it."),
            say("to-above", "The semitone above follows it."),
        )
        yield from compress(semitones, soon[:, [REACH - 1, REACH + 1]].ravel())
        yield from self._signature_facts(measure)
        if (doubt := self.notes.side_doubt[measure]) > _WORTH_A_WORD:
            yield say(
                "side-in-doubt",
                "The whole passage might be written enharmonically ({chance}).",
                chance=_percent(doubt),
            )

    def _metre_facts(self, note: int) -> Iterator[Sentence]:
        slices = self.estimate.slices
        if slices.grace[note]:
            yield say("grace", "It is a grace note.")
            return
        place = place_in_beats(slices.measures, slices.measure[[note]], slices.onset[[note]])[0]
        if abs(place) < _NEARLY:
            yield say("on-downbeat", "It starts on the downbeat.")
        elif abs(place - round(place)) < _NEARLY:
            yield say("on-beat", "It starts on a beat.")
        else:
            yield say("off-beat", "It starts between beats.")
        if (slices.end - slices.onset)[note] < slices.beat_length[slices.measure[note]] - _NEARLY:
            yield say("short", "It lasts less than a beat.")
        else:
            yield say("long", "It lasts a beat or more.")

    def _signature_facts(self, measure: int) -> Iterator[Sentence]:
        if (written := self.estimate.spelled.written) is not None:
            signs = signature_name(int(written[measure]))
            yield say("file-signature", "The file’s signature has {signs}.", signs=signs)

    def why_key(self, measure: int) -> Explanation[Key]:
        winner, chances = self.keys.winners[measure], self.keys.chances[measure]
        nearby = self.keys.by_notes[measure]
        ranked = self.keys.ranking[measure, :_KEYS_SHOWN]
        options = tuple(
            Option(
                key_beside(key, winner) if rank else winner,
                (_percent(chances[key]), _percent(nearby[key])),
                self._key_reason(measure, key, rank == 0),
                float(chances[key]),
            )
            for rank, key in enumerate(ranked.tolist())
        )
        method = say(
            "how-keys-are-weighed",
            "“Notes” is how well a key suits the music round this measure. "
            "“Chance” also weighs that keys tend to last, and any keys that you pinned.",
        )
        columns = (say("column", "Chance"), say("column", "Notes"))
        return Explanation(columns, options, method, tuple(self._key_facts(measure)))

    def _key_reason(self, measure: int, key: int, won: bool) -> Sentence:
        if measure in self.pins.local_keys:
            return (
                say("key-pinned", "You chose this key.")
                if won
                else say("key-not-pinned", "You chose another key.")
            )
        if key == self.keys.by_notes[measure].argmax():
            if won:
                return say("suits-best", "It suits the notes best.")
            return say("suits-alone", "It suits the notes best, but not the keys on either side.")
        if won:
            return say("key-lasts", "It follows the keys on either side.")
        rival = key_beside(key, self.keys.winners[measure])
        inside = _in_scale(self._degrees(measure, rival), rival)
        if not inside.all():
            return say_count(
                "lacks-notes",
                "It lacks {lacking} of the {count} note.",
                "It lacks {lacking} of the {count} notes.",
                len(inside),
                lacking=int(np.sum(~inside)),
            )
        return say("fits-less", "It fits, but less well.")

    def _notes_in(self, measure: int) -> slice:
        return slice(*np.searchsorted(self.estimate.slices.measure, [measure, measure + 1]))

    def _degrees(self, measure: int, key: Key) -> Ints:
        """Of the measure's notes, by sound."""
        return (self.estimate.slices.fifths_class[self._notes_in(measure)] - key.tonic) % 12

    def _key_facts(self, measure: int) -> Iterator[Sentence]:
        slices, key = self.estimate.slices, self.keys.winners[measure]
        notes, degrees = self._notes_in(measure), self._degrees(measure, key)
        if len(degrees):
            yield say_count(
                "in-scale",
                "Its scale has {inside} of the {count} note.",
                "Its scale has {inside} of the {count} notes.",
                len(degrees),
                inside=int(_in_scale(degrees, key).sum()),
            )
            lowest = degrees[slices.midi[notes].argmin()]
            if lowest == 0:
                yield say("on-tonic", "The lowest note is its tonic.")
            if lowest == 1:
                yield say("on-dominant", "The lowest note is its dominant.")
            if 5 in degrees:
                yield say("has-leading-note", "Its leading note is heard.")
        else:
            yield say("empty-measure", "No note is struck in this measure.")
        passing = int(self.estimate.key_chances[measure, PASSING].argmax())
        if passing != number_of(key):
            leaning = key_name(key_beside(passing, key))
            yield say("leans", "The harmony leans to {key} here, without settling.", key=leaning)
        if measure and number_of(self.keys.winners[measure - 1]) == number_of(key):
            yield say("same-key", "The measure before is in the same key.")
        yield from self._signature_facts(measure)


def _against(others: int, midi: int, lowest: int, highest: int) -> Sentence:
    if midi == highest:
        return say_count(
            "in-top",
            "It is in the top voice, against {count} other pitch class.",
            "It is in the top voice, against {count} other pitch classes.",
            others,
        )
    if midi == lowest:
        return say_count(
            "in-bass",
            "It is in the bass, against {count} other pitch class.",
            "It is in the bass, against {count} other pitch classes.",
            others,
        )
    return say_count(
        "in-middle",
        "It is in an inner voice, against {count} other pitch class.",
        "It is in an inner voice, against {count} other pitch classes.",
        others,
    )


def _in_scale(degrees: Ints, key: Key) -> Bools:
    return np.isin(degrees, np.array(_DEGREES[key.mode]) % 12)


def _percent(chance: float) -> str:
    if 0 < chance < 0.01:
        return "<1%"
    return joined("", (">", number(0.99, ".0%"))) if 0.99 < chance < 1 else number(chance, ".0%")
