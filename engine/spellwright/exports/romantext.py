"""The harmony as RomanText (Tymoczko, Gotham, Cuthbert and Ariza, ISMIR 2019)."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.exports.outcome import ExportContents
from spellwright.harmony.naming.numerals import parsed, read_numeral, roman_text
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK, Measures
from spellwright.musicxml.repeats import endings, repeat_signs
from spellwright.musicxml.score import Score
from spellwright.theory.chords import MEMBERS
from spellwright.theory.keys import Key
from spellwright.theory.names import key_name
from spellwright.theory.pitch import ascii_name

_FINEST = 960
"""The most parts into which a quarter note is divided."""
_NUMBER = re.compile(r"(\d{1,6})([a-h]?)", re.ASCII)
_LETTERS = "abcdefgh"


@dataclass
class _NumberedMeasure:
    """One measure of the score, or the pieces of one that a repeat sign or a double bar splits."""

    measures: range
    number: int | None
    letter: str
    ending: int
    """The time through on which it is first played, or 0 outside the endings."""
    renumbered_from: int | None = None
    """The score's own number, at the first measure after those that it skips."""

    @property
    def name(self) -> str:
        return f"m{self.number}{self.letter}"


def as_romantext(contents: ExportContents) -> bytes:
    if not contents.chords:
        raise SpellwrightError(say("no-chords", "The score has no chords to write as RomanText."))
    return "\n".join([*_header(contents), *_body(contents), ""]).encode()


def _header(contents: ExportContents) -> Iterator[str]:
    score = contents.score
    for tag, text in (("Composer", score.composer), ("Title", score.title)):
        if text:
            yield f"{tag}: {' '.join(text.split())}"
    yield "Analyst: Spellwright"
    for key in dict.fromkeys(chord.key for chord in contents.harmony.chords):
        if key.has_scale:
            meant = say(
                "stands-for", "{label} stands for {key}.", label=_key(key), key=key_name(key)
            )
            yield f"Note: {meant}"


def _body(contents: ExportContents) -> Iterator[str]:
    """Each line starts with its chord, even a held one, so that it can be read alone."""
    table, chords = contents.score.notes.measures, contents.chords
    texts = sorted(contents.analysis.corrections.texts.items())
    wanted = contents.measures
    numbered = [
        each
        for each in _numbered_measures(contents.score)
        if each.measures.start < wanted.stop and each.measures.stop > wanted.start
    ]
    signs = repeat_signs(contents.score)
    at, metre, key = 0, None, None
    for measure in numbered:
        start = float(table.onset[measure.measures.start])
        length = float(table.length[measure.measures].sum())
        if length < SLACK:
            continue
        stated, lead = _metre(table, measure, length, measure is numbered[-1])
        if stated != metre:
            # Readers count 3/8 as one beat unless they are told otherwise.
            slow = "slow " * (stated[0] == 3 and stated[1] >= 8)
            yield f"\nTime Signature: {slow}{stated[0]}/{stated[1]}"
            metre = stated
        while at + 1 < len(chords) and chords[at].end <= start + SLACK:
            at += 1
        if measure.renumbered_from is not None:
            yield f"Note: {measure.name} is measure {measure.renumbered_from} of the score."
        for onset, text in texts:
            if -SLACK < onset - start < length - SLACK:
                yield f"Note: {measure.name} {_beat(onset - start + lead, stated)}: {text}"
        # By offset in the measure, each with its place among those at one offset.
        events = [] if chords[at].onset <= start + SLACK else [(0.0, 1, ["NC"])]
        for place in range(at, len(chords)):
            chord = chords[place]
            if chord.onset >= start + length - SLACK:
                break
            closes = bool(contents.harmony.cadence_of(chord)) and chord.onset >= start - SLACK
            events.append((max(chord.onset - start, 0), 1, _chord(chord, key) + ["||"] * closes))
            key = chord.key
            if chord.onset > start - SLACK and parsed(chord.numeral, key.mode).suspension:
                beat = _beat(chord.onset - start + lead, stated)  # RomanText has no moving figures.
                yield f"Note: {measure.name} {beat}: {chord.numeral}"
        for index in measure.measures:
            offset, (opens, closes) = float(table.onset[index]) - start, signs[index]
            events += [(offset, 0, ["||:"])] * opens
            events += [(offset + float(table.length[index]), -1, [":||"])] * closes
        words, now = [measure.name], 0.0
        for offset, _, said in sorted(events, key=lambda event: (round(event[0], 6), event[1])):
            if offset + lead > now + SLACK and offset < length - SLACK:
                words.append(_beat(now := offset + lead, stated))
            words += said
        yield " ".join(words)


def _metre(
    table: Measures, measure: _NumberedMeasure, length: float, last: bool
) -> tuple[tuple[int, int], float]:
    """The time signature to state, and the quarter notes that are missing ahead of a pickup.

    Only measure 0 and the last may be short. Any other gets a signature of its true length.
    """
    first = measure.measures.start
    beats, beat_type = int(table.beats[first]), int(table.beat_type[first])
    missing = 4 * beats / beat_type - length
    if missing > SLACK and first == 0 and measure.number == 0:
        return (beats, beat_type), missing
    if abs(missing) < SLACK or (missing > 0 and last):
        return (beats, beat_type), 0
    count = (Fraction(length).limit_denominator(_FINEST) or Fraction(1, _FINEST)) * beat_type / 4
    return (count.numerator, beat_type * count.denominator), 0


def _beat(offset: float, metre: tuple[int, int]) -> str:
    """A compound metre is counted in dotted notes."""
    beats, beat_type = metre
    unit = 4 / beat_type * (3 if beats > 3 and beats % 3 == 0 else 1)
    beat = Fraction(1 + offset / unit).limit_denominator(3 * _FINEST)
    places = 2 if beat.denominator in (3, 6) else 10  # Thirds are known by 0.33 and 0.67.
    return f"b{float(beat):.{places}f}".rstrip("0").rstrip(".")


def _chord(chord: Chord, key: Key | None) -> list[str]:
    """`key` is the one in force. A pivot is named in that first."""
    numeral, pivot = roman_text(chord.numeral, chord.key), chord.pivot
    if chord.key == key:
        return [numeral]
    words = [f"{_key(chord.key)}:", numeral]
    if pivot is None or pivot.key != key:
        return words
    # An Italian sixth that was heard as a seventh chord would be read with a note too many.
    whole = len(MEMBERS[read_numeral(pivot.numeral, pivot.key).quality]) == len(chord.members)
    return [roman_text(pivot.numeral, pivot.key), *words] if whole else words


def _key(key: Key) -> str:
    tonic = ascii_name(key.tonic)
    return tonic.lower() if key.mode == "minor" else tonic


def _numbered_measures(score: Score) -> list[_NumberedMeasure]:
    """A measure without a number of its own joins the one before, unless it is in an ending."""
    found: list[_NumberedMeasure] = []
    table = score.notes.measures
    for at, (text, ending) in enumerate(zip(score.measure_numbers, endings(score), strict=True)):
        own = _NUMBER.fullmatch(text.strip())
        new = _NumberedMeasure(
            range(at, at + 1), int(own[1]) if own else None, own[2] if own else "", ending
        )
        last = found[-1] if found else None
        if last and last.ending == ending:
            unnumbered = own is None and not ending
            if unnumbered or (own and (last.number, last.letter) == (new.number, new.letter)):
                last.measures = range(last.measures.start, at + 1)
                continue
        found.append(new)
    if 2 * len(found) < len(table):  # The file's numbers say nothing.
        pickup = table.length[0] < table.full_length[0]
        first = 0 if pickup else 1
        return [_NumberedMeasure(range(at, at + 1), first + at, "", 0) for at in range(len(table))]
    _fill_numbers(found)
    _letter_endings(found)
    _close_gaps(found)
    return found


def _fill_numbers(found: list[_NumberedMeasure]) -> None:
    """A measure that the score does not count takes its number from the ending beside it."""
    following = None
    for each in reversed(found):
        if each.number is None and following and following.number is not None:
            twin = 0 < each.ending < following.ending
            each.number = max(following.number - (not twin), 0)
        following = each
    previous = None
    for each in found:
        if each.number is None:
            twin = previous is not None and 0 < previous.ending < each.ending
            each.number = (previous.number or 0 if previous else 0) + (not twin)
        previous = each


def _letter_endings(found: list[_NumberedMeasure]) -> None:
    """All the measures of endings that share a number. The last ending's own go on as usual."""
    for in_ending, run in groupby(found, key=lambda each: bool(each.ending)):
        plain = [each for each in run if in_ending and not each.letter]
        uses = Counter(each.number for each in plain)
        for each in plain if len(uses) < len(plain) else ():
            if uses[each.number] > 1 or each.ending < plain[-1].ending:
                each.letter = _LETTERS[min(each.ending, len(_LETTERS)) - 1]


def _close_gaps(found: list[_NumberedMeasure]) -> None:
    """A reader would hold the last chord through the numbers that are skipped."""
    skipped, last = 0, found[0].number or 0
    for each in found:
        own = each.number or 0
        if own - skipped < last and not each.ending and not each.letter:
            skipped = 0  # The numbers start again.
        if own - skipped > last + 1:
            skipped, each.renumbered_from = own - last - 1, own
        each.number = last = max(own - skipped, 0)
