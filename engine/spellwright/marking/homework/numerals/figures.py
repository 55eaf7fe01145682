"""Holding a realisation to its figured bass, read as Bach wrote it.

A figure names a letter above the bass. The signature gives its accidental, unless a sign or a
stroke alters it. An unfigured bass note bears a triad, or else passes under the chord before.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.marking.homework.given import onset_in
from spellwright.marking.homework.numerals import reasons
from spellwright.marking.homework.numerals.fitting import FULL_CHORD, Page, sounds
from spellwright.model.findings import Finding
from spellwright.model.notes import SLACK, Ints
from spellwright.model.typed import Figure, FiguredBass
from spellwright.music.exercises import exercises_of
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.keys import alters
from spellwright.theory.names import Naming

_SHARP, _MAJOR_THIRD, _DIMINISHED_THIRD, _FOURTH, _MINOR_SEVENTH = 7, 4, -10, -1, -2
"""In fifths."""
_DIMINISHED = {5: -6, 7: -9}
"""Fifths above the bass. A flat on these figures may mean only that the interval is diminished."""
_SIGNS = {-2: "♭♭", -1: "♭", 0: "♮", 1: "♯", 2: "♯♯", None: ""}


class MarkedFigures(NamedTuple):
    mistakes: tuple[Finding, ...] = ()
    doubts: tuple[Finding, ...] = ()
    onsets: tuple[float, ...] = ()
    """Where each stack of figures starts."""
    judged: int = 0
    """The stacks that have notes over them. Those `agreeing` gave no mistake and no doubt."""
    agreeing: int = 0


class FiguredChord(NamedTuple):
    """What one stack of figures asks for, or a bass note without any."""

    onset: float
    end: float
    bass: int
    bass_span: tuple[float, float]
    """When the bass note starts and ends. Several stacks may share it."""
    figures: tuple[Figure, ...]
    notes: dict[int, tuple[int, ...]]
    """By figure from 1 to 7, written or understood: its spellings, the likeliest first."""
    kept: frozenset[int] = frozenset()
    """Spellings that may stay from the chord before."""
    may_pass: bool = False

    @property
    def likeliest(self) -> list[int]:
        return [spellings[0] for spellings in self.notes.values()]

    @property
    def allowed(self) -> frozenset[int]:
        return self.kept.union(*self.notes.values())

    def spellings_of(self, figure: Figure) -> tuple[int, ...]:
        return self.notes[_number(figure) or 3]


def mark_figures(score: Score, spellings: Ints, figured: Score, naming: Naming) -> MarkedFigures:
    """`figured` is the sheet that was handed out, or else the score itself."""
    chords = figured_chords(score, figured)
    if not chords:
        return MarkedFigures()
    page = Page(score, spellings, None if figured is score else figured)
    mistakes: dict[int | None, Finding] = {}
    doubts: list[Finding] = []
    judged = agreeing = 0
    for at, chord in enumerate(chords):
        rows = _upper_notes(page, chord)
        if not rows:
            continue
        around = [each for each in chords[max(at - 1, 0) : at + 2] if each is not chord]
        strays = _strays(page, chord, rows, around)
        finding = (
            _wrong_note(page, chord, strays, naming) if strays else _unsounded(page, chord, naming)
        )
        if finding and strays and all(_is_licence(page, row, chord) for row in strays):
            doubts.append(finding)
        elif finding:
            mistakes.setdefault(finding.row, finding)  # A held note is one slip.
        judged += bool(chord.figures)
        agreeing += bool(chord.figures) and not finding
    onsets = tuple(chord.onset for chord in chords if chord.figures)
    return MarkedFigures(tuple(mistakes.values()), tuple(doubts), onsets, judged, agreeing)


def figured_chords(score: Score, figured: Score) -> list[FiguredChord]:
    """In the score's time. An exercise without a single figure is no figured bass."""
    if not figured.figures or figured.spellings is None:
        return []
    page, found = Page(figured, figured.spellings), []
    for measures in exercises_of(figured.notes):
        stacks = [each for each in figured.figures if each.measure in measures]
        start, end = figured.notes.measures.barlines[[measures.start, measures.stop]].tolist()
        for chord in _chords(page, stacks, start, end) if stacks else ():
            if (measure := page.measure(chord.onset)) < len(score.notes.measures):
                onset = onset_in(score, figured, measure, chord.onset)
                shift, (first, last) = onset - chord.onset, chord.bass_span
                span = (first + shift, last + shift)
                found.append(chord._replace(onset=onset, end=chord.end + shift, bass_span=span))
    return found


def _chords(
    page: Page, stacks: Sequence[FiguredBass], start: float, end: float
) -> Iterator[FiguredChord]:
    score = page.score
    staff = int(np.bincount([each.staff for each in stacks]).argmax())
    # Figures may be typed over the bass, on the staff above it.
    staves = score.notes.staff[page.during(start, end)]
    staff = staff if len(score.staves) > 2 and staff in staves else int(staves.max(initial=0))
    by_onset = {round(each.onset, 4): each for each in stacks}
    times = sorted(
        {round(t, 4): t for t in [*(s.onset for s in stacks), *page.moments(start, end)]}.values()
    )
    starts = []
    for time in times:
        row = next((row for row in page.at(time) if score.notes.staff[row] == staff), None)
        stack = by_onset.get(round(time, 4))
        if row is not None and (stack or page.is_struck(row, time)):
            starts.append((time, row, stack))
    last, line_end = None, start
    for (time, row, stack), (following, *_) in pairwise([*starts, (end, 0, None)]):
        bass, span = page.spelling[row], (page.onset[page.first[row]], page.lines.release[row])
        figures = stack.figures if stack else ()
        same_bass = last if last and last.bass == bass else None
        notes = _notes(figures, bass, page.signature(time), same_bass)
        kept: frozenset[int] = frozenset()
        if last and (time < line_end - SLACK or any(map(_is_line, figures))):
            kept = last.allowed
        elif same_bass and figures:
            kept = _staying(same_bass, figures)
        if stack and any(each.line in ("start", "continue") for each in figures):
            line_end = time + stack.length
        may_pass = not figures and (page.passes(row) or not page.is_on_beat(time))
        last = FiguredChord(
            time, min(following, span[1]), bass, span, figures, notes, kept, may_pass
        )
        yield last


def _is_line(figure: Figure) -> bool:
    return bool(figure.line) and _number(figure) is None


def _number(figure: Figure) -> int | None:
    """From 1 to 7, so a ninth is 2. A sign alone is the third's."""
    if figure.number:
        return (figure.number - 1) % 7 + 1
    return 3 if figure.accidental is not None or figure.stroke else None


def _understood(figures: Sequence[Figure]) -> set[int]:
    """All the figures that an abbreviation stands for.

    >>> sorted(_understood([Figure(7)])), sorted(_understood([Figure(2)]))
    ([1, 3, 5, 7], [1, 2, 4, 6])
    """
    numbers = {number for each in figures if (number := _number(each))}
    second = any(each.number == 2 for each in figures)
    raised = any(each.number == 4 and (each.stroke or each.accidental == 1) for each in figures)
    if (second or raised) and not numbers & {3, 5, 7}:
        numbers |= {2, 4, 6}
    if second and 7 in numbers:
        numbers.add(4)
    if {3, 4} <= numbers:
        numbers.add(6)
    if not second and 4 not in numbers:
        numbers.add(3)
    if 6 not in numbers:
        numbers.add(5)
    return numbers | {1}


def _notes(
    figures: Sequence[Figure], bass: int, signature: int, before: FiguredChord | None
) -> dict[int, tuple[int, ...]]:
    """`before` is the last chord, if it has the same bass. Its accidentals may hold."""
    notes = {}
    signed = {_number(each): each for each in figures if each.accidental is not None or each.stroke}
    for number in sorted(_understood(figures)):
        letter = pitch.letter(bass + 2 * (number - 1))
        plain = bass if number == 1 else pitch.from_letter(letter, alters(signature)[letter])
        if number in signed:
            notes[number] = _altered(signed[number], plain, bass)
        else:
            held = before.notes.get(number, ()) if before else ()
            notes[number] = tuple(dict.fromkeys([*held, plain]))
    # No one writes a diminished third, or a diminished fifth over a major third, without a sign.
    if 3 not in signed and notes.get(3, ())[-1:] == (bass + _DIMINISHED_THIRD,):
        notes[3] = (bass + _DIMINISHED_THIRD + _SHARP, *notes[3])
    major = notes.get(3, ())[:1] == (bass + _MAJOR_THIRD,)
    if major and 5 not in signed and notes.get(5, ())[-1:] == (bass + _DIMINISHED[5],):
        notes[5] = (bass + 1, *notes[5])
    return notes


def _altered(figure: Figure, plain: int, bass: int) -> tuple[int, ...]:
    """In old use a sharp also cancels a flat, and a flat a sharp. A sign may be a mere reminder."""
    own = pitch.accidental(plain)
    natural, sign = plain - _SHARP * own, figure.accidental
    if sign is None:
        found = [plain + _SHARP, *[plain] * (own > 0)]
    elif sign * own < 0 and abs(sign) == 1:
        found = [natural]
    else:
        found = [natural + _SHARP * sign, *[plain + _SHARP * sign] * (sign == own == 1)]
    if figure.number in _DIMINISHED and (sign == -1 or figure.stroke == "slash"):
        found.append(bass + _DIMINISHED[figure.number])
    return tuple(dict.fromkeys(found))


def _staying(before: FiguredChord, figures: Sequence[Figure]) -> frozenset[int]:
    """Over one bass note only the figures that move are written again, as in 7/4 3."""
    new = {number for each in figures if (number := _number(each))}
    moved = {(number + step - 1) % 7 + 1 for number in new for step in (0, 1)}
    moved |= {5} if 6 in new else set()
    return frozenset(
        each for number, notes in before.notes.items() if number not in moved for each in notes
    )


def _upper_notes(page: Page, chord: FiguredChord) -> list[int]:
    """The student's, that sound with the figures or are struck on a later beat under them."""
    moments = page.moments(chord.onset, chord.end)
    rows = [
        row for t in moments if t == chord.onset or page.is_on_beat(t) for row in page.at(t)[1:]
    ]
    return [row for row in dict.fromkeys(rows) if row not in page.given]


def _strays(
    page: Page, chord: FiguredChord, rows: list[int], around: Sequence[FiguredChord]
) -> list[int]:
    start = chord.onset
    # A given note, such as the tune's, needs no accidental in the figures.
    given = page.spellings(row for row in page.at(start) if row in page.given)
    allowed = sounds(chord.allowed | given)
    limit = max(chord.bass_span[1], start + page.beat(start) * page.is_on_beat(start))
    strays = page.strays(rows, allowed, start, limit)
    before = around[0] if around and around[0].onset < start else None
    strays = [row for row in strays if not _is_ornament(page, row, chord, before)]
    if chord.may_pass:
        if not page.is_on_beat(start) and not all(page.is_struck(row, start) for row in rows):
            return []
        # The chord before may stay over a passing note, and the next may come early.
        for other in around:
            early = other.onset > start and page.is_on_beat(other.onset)
            if not early and not page.strays(rows, sounds(other.allowed), start, limit):
                return []
    # Stacks that share a bass note do not say exactly when the voices move.
    for other in around:
        if other.bass_span == chord.bass_span and not _lacking(page, chord):
            strays = [row for row in strays if not page.belongs(row, sounds(other.allowed))]
    return strays


def _is_ornament(page: Page, row: int, chord: FiguredChord, before: FiguredChord | None) -> bool:
    """A suspension or a passing note that only resolves under the next figures."""
    if page.onset[row] > chord.onset + SLACK or not before:
        return False
    brief = chord.end - chord.onset < page.beat(chord.onset) - SLACK
    if not page.is_struck(row, chord.onset):
        return brief or (page.belongs(row, sounds(before.allowed)) and page.falls(row))
    # An accidental that the figures deny is a wrong note, however smoothly it moves.
    letters = set(map(pitch.letter, chord.allowed))
    own_letter = pitch.letter(page.spelling[row]) not in letters
    return (
        brief and own_letter and (page.passes(row) or (page.is_prepared(row) and page.falls(row)))
    )


def _written(chord: FiguredChord) -> list[Figure]:
    """Those that a voice must sound. A plain fifth may go, and the third has a rule of its own."""
    numbers = {_number(each) for each in chord.figures}
    spare = {None, 1, *([] if 6 in numbers else [5]), *([] if 4 in numbers else [3])}
    return [
        each
        for each in chord.figures
        if _number(each) not in spare or each.accidental is not None or each.stroke
    ]


def _lacking(page: Page, chord: FiguredChord) -> list[Figure]:
    heard = sounds(page.spellings(page.during(*chord.bass_span)))
    return [each for each in _written(chord) if not heard & sounds(chord.spellings_of(each))]


def _is_licence(page: Page, row: int, chord: FiguredChord) -> bool:
    """Whether players added this note without a figure, though a teacher may not allow it.

    So it is with a passing chord, the fourth under a raised sixth, a dominant's seventh that comes
    smoothly and falls, and the major third of a close.
    """
    above, start = page.spelling[row] - chord.bass, chord.onset
    if not chord.figures and not page.is_on_beat(start):
        return True
    if _lacking(page, chord):
        return False
    if above == _FOURTH:
        return any(
            each.number == 6 and (each.stroke or each.accidental == 1) for each in chord.figures
        )
    if above == _MINOR_SEVENTH and 6 not in chord.notes:
        smooth = page.is_prepared(row) or page.passes(row)
        return (
            smooth
            and page.falls(row)
            and chord.bass + _MAJOR_THIRD in page.spellings(page.during(*chord.bass_span))
        )
    return above == _MAJOR_THIRD and not chord.figures and chord.end > page.times[-1] + SLACK


def _wrong_note(page: Page, chord: FiguredChord, strays: list[int], naming: Naming) -> Finding:
    heard = sounds(page.spellings(page.during(chord.onset, chord.end)))
    lacking = [chord.spellings_of(each)[0] for each in _lacking(page, chord)]
    lacking = lacking or [each for each in chord.likeliest if not heard & sounds([each])]
    row = strays[-1]
    right = page.meant(row, chord.likeliest, lacking)
    reason = reasons.against_figures(
        page, strays, _text(chord.figures), chord.bass, chord.likeliest, right, naming
    )
    return page.finding("figure", row, max(chord.onset, page.onset[row]), reason, right)


def _unsounded(page: Page, chord: FiguredChord, naming: Naming) -> Finding | None:
    rows, lacking = page.at(chord.onset), _lacking(page, chord)
    if not lacking or len(rows) < max(FULL_CHORD, len(_written(chord)) + 1):
        return None
    note = chord.spellings_of(lacking[0])[0]
    reason = reasons.unsounded_figure(page, rows[0], _text(lacking[:1]), chord.bass, note, naming)
    return page.finding("figure", rows[0], chord.onset, reason)


def _text(figures: Sequence[Figure]) -> str:
    """From the top down. A stroke is shown as a plus.

    >>> _text([Figure(6, stroke="back-slash"), Figure(4), Figure(accidental=-1)])
    '6+/4/♭'
    """
    texts = []
    for each in figures:
        sign, number = _SIGNS.get(each.accidental, ""), str(each.number or "")
        text = (number + sign if each.after else sign + number) + "+" * bool(each.stroke)
        texts.append(text or "–" * bool(each.line))
    return "/".join(filter(None, texts))
