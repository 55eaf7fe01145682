"""Holding a realisation to its figured bass, which `music.figured_bass` reads."""

from collections.abc import Sequence
from typing import NamedTuple

from spellwright.marking.homework.given import onset_in
from spellwright.marking.homework.numerals import reasons
from spellwright.marking.homework.numerals.fitting import FULL_CHORD, Page, sounds
from spellwright.model.findings import Finding
from spellwright.model.notes import SLACK, Ints
from spellwright.model.typed import Figure
from spellwright.music.figured_bass import MAJOR_THIRD, FiguredChord, number_of, read_bass
from spellwright.music.lines import STEP
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.chords import Stack
from spellwright.theory.names import Naming
from spellwright.theory.scales import letters_up

_FOURTH, _MINOR_SEVENTH = -1, -2
"""In fifths."""
_FRENCH_DOMINANTS = {"+4": 2, "+6": -1, "7 +3": 0, "+7": 1}
"""By the figures, with a plus before the leading note: the fifths from the bass to the root."""
_SIGNS = {-2: "♭♭", -1: "♭", 0: "♮", 1: "♯", 2: "♯♯", None: ""}


class MarkedFigures(NamedTuple):
    mistakes: tuple[Finding, ...] = ()
    doubts: tuple[Finding, ...] = ()
    onsets: tuple[float, ...] = ()
    """Where each stack of figures starts."""
    judged: int = 0
    """The stacks that have notes over them. Those `agreeing` gave no mistake and no doubt."""
    agreeing: int = 0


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
        elif (row := _unprepared(page, chord, around[-1:])) is not None:
            reason = reasons.unprepared(page, row, chord.bass, naming)
            doubts.append(page.finding("figure", row, chord.onset, reason))
        judged += bool(chord.figures)
        agreeing += bool(chord.figures) and not finding
    onsets = tuple(chord.onset for chord in chords if chord.figures)
    return MarkedFigures(tuple(mistakes.values()), tuple(doubts), onsets, judged, agreeing)


def figured_chords(score: Score, figured: Score) -> list[FiguredChord]:
    """In the score's time."""
    if not figured.figures or figured.spellings is None:
        return []
    page, found = Page(figured, figured.spellings), []
    signatures = figured.signatures or (0,) * len(figured.notes.measures)
    for chord in read_bass(figured.notes, figured.spellings, signatures, figured.figures):
        if (measure := page.measure(chord.onset)) < len(score.notes.measures):
            onset = onset_in(score, figured, measure, chord.onset)
            shift, (first, last) = onset - chord.onset, chord.bass_span
            passes = not chord.figures and (
                page.passes(chord.row) or not page.is_on_beat(chord.onset)
            )
            span = (first + shift, last + shift)
            moved = chord._replace(onset=onset, end=chord.end + shift, bass_span=span)
            found.append(_as_in_france(score, moved)._replace(may_pass=passes))
    return found


def _as_in_france(score: Score, chord: FiguredChord) -> FiguredChord:
    """There a plus names a whole dominant seventh, with its accidentals. The voices show if so."""
    figures = " ".join(f"{'+' * (e.stroke == 'plus')}{number_of(e)}" for e in chord.figures)
    signed = any(each.accidental is not None for each in chord.figures)
    if signed or figures not in _FRENCH_DOMINANTS:
        return chord
    notes = score.notes
    members = Stack(chord.bass + _FRENCH_DOMINANTS[figures], "dominant seventh").members
    rows = (notes.onset < chord.end - SLACK) & (notes.release > chord.onset + SLACK)
    root, third, _, seventh = members
    if not set(map(pitch.pitch_class, (root, third, seventh))) <= set(notes.midi[rows] % 12):
        return chord
    asked = {letters_up(each - chord.bass) + 1: (each,) for each in (chord.bass, *members)}
    return chord._replace(notes=dict(sorted(asked.items())))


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
    numbers = {number_of(each) for each in chord.figures}
    spare = {None, 1, *([] if 6 in numbers else [5]), *([] if 4 in numbers else [3])}
    return [
        each
        for each in chord.figures
        if number_of(each) not in spare or each.accidental is not None or each.stroke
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
            and chord.bass + MAJOR_THIRD in page.spellings(page.during(*chord.bass_span))
        )
    return above == MAJOR_THIRD and not chord.figures and chord.end > page.times[-1] + SLACK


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


def _unprepared(page: Page, chord: FiguredChord, following: Sequence[FiguredChord]) -> int | None:
    """The fourth of a 4-3, if the student leaps to it. Some allow that, as an appoggiatura."""
    resolves = any(e.onset > chord.onset and e.bass_span == chord.bass_span for e in following)
    if not resolves or chord.notes.keys() - {7} != {1, 4, 5}:
        return None
    rows = [r for r in page.at(chord.onset)[1:] if page.belongs(r, sounds(chord.notes[4]))]
    before = page.at(chord.onset - 2 * SLACK)
    near = any(abs(page.midi[row] - page.midi[other]) <= STEP for row in rows for other in before)
    return rows[0] if rows and before and not near and page.given.isdisjoint(rows) else None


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
