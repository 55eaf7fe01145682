"""The reason for a note under a chord symbol, in a jazz player's words."""

from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Facts, Sentence, say
from spellwright.harmony.naming.added_notes import symbol_name
from spellwright.harmony.reasons.chord_notes import member_term, say_no_member
from spellwright.harmony.reasons.line_notes import by_letter, line_reason
from spellwright.harmony.reasons.subject import Reason, Subject, because, is_plainer, with_written
from spellwright.harmony.symbols import ALTERED, SHARP_NINTH, symbols_of
from spellwright.model.harmony import Role
from spellwright.model.notes import SLACK, ChordSymbol
from spellwright.music.lines import NO_NOTE, STEP
from spellwright.theory.pitch import ENHARMONIC
from spellwright.theory.scales import BLUE_FIFTH, BLUE_SEVENTH, BLUE_THIRD, in_signature

_ON_MAJOR, _ON_MINOR, _ON_DOMINANT = (2, 6, 3), (2, -1, 3), (-5, 2, 9, 6, -4, 3)
"""The tensions that each kind of chord can bear, in fifths above its root."""
_DOMINANT = {4, -2}
_MINOR_THIRD = -3
_OTHER_SIDE = 9
"""In fifths from the middle of the key. A symbol further off has moved with its passage."""
_LONGEST_REASON = 3
"""In sentences, before the one that names the symbol."""


class _Symbol(NamedTuple):
    """A chord symbol on the side of its key."""

    name: Sentence
    root: int
    members: tuple[int, ...]
    bass: int

    def member(self, spelling: int) -> int | None:
        """The one that sounds so."""
        return next((each for each in self.members if (each - spelling) % 12 == 0), None)

    def term(self, spelling: int) -> Sentence:
        above = {each - self.root for each in self.members}
        return member_term(spelling - self.root, above)


def symbol_reason(note: Subject, role: Role) -> Reason | None:
    """None where no symbol holds, or the user has named the chord."""
    symbol = None if note.chord.overruled else _symbol_at(note, note.row)
    if symbol is None:
        return None
    if (member := symbol.member(note.spelling)) is not None:
        return _in_symbol(note, symbol, member)
    if note.spelling == symbol.bass:
        said = note.say("symbol-bass", "{note} is the bass note of {symbol}.", symbol=symbol.name)
        return because("chord", note.spelling, said)
    reason = _blue_note(note, symbol) or _enclosure(note) or _approach(note, symbol)
    if not (note.in_scale and role in (Role.PASSING, Role.NEIGHBOUR, Role.SUSPENSION)):
        reason = reason or (None if role is Role.ANTICIPATION else _tension(note, symbol))
    if reason:
        return reason
    # The numeral may have a note that the symbol leaves out, such as the third of a sus chord.
    by_line = line_reason(note, Role.OTHER if role is Role.CHORD_TONE else role)
    outside = note.say("outside-symbol", "It is no note of {symbol}.", symbol=symbol.name)
    parts = by_line.text.parts
    return because(by_line.ground, by_line.favours, *parts[:_LONGEST_REASON], outside)


def _symbol_at(note: Subject, row: int) -> _Symbol | None:
    notes = note.score.notes
    if not notes.symbols or row == NO_NOTE:
        return None
    table = symbols_of(notes)
    at = int(table.at(np.array([notes.onset[row]]))[0])
    if at < 0:
        return None
    found, gap = table.chords[at], note.key.signature + 2 - table.middle[at]
    shift = ENHARMONIC * int(np.sign(gap)) * bool(abs(gap) > _OTHER_SIDE)
    name = _name(note, found, shift)
    if note.to_concert:
        written = _name(note, found, shift - note.to_concert)
        name = with_written(name, written)
    members = tuple(each + shift for each in found.members)
    return _Symbol(name, found.root + shift, members, found.bass + shift)


def _name(note: Subject, symbol: ChordSymbol, shift: int) -> Sentence:
    return say(
        "chord-symbol", "{name}", name=symbol_name(symbol, note.naming, shift), onset=symbol.onset
    )


def _in_symbol(note: Subject, symbol: _Symbol, member: int) -> Reason:
    facts = note.plus(member=symbol.term(member), symbol=symbol.name)
    if member == note.spelling:
        said = facts.say("symbol-member", "{note} is {member} of {symbol}.")
        leads = abs(note.semitones_to(note.goal)) == 1
        return because(
            "chord", member, said, note.say_step() if leads else None, say_no_member(note)
        )
    said = facts.plus(twin=note.in_part(member)).say(
        "sounds-in-symbol", "{note} sounds as {member} of {symbol}, which is {twin}."
    )
    if is_plainer(note.spelling, member):
        return because("chord", None, said, note.say_both(member), note.say_plainer())
    leads = abs(note.semitones_to(note.goal)) == 1 and note.is_second(note.goal)
    if leads or member - symbol.root in (*ALTERED, SHARP_NINTH):
        return because("chord", None, said, note.say_both(member), note.say_step())
    return because("chord", member, said)


def _blue_note(note: Subject, symbol: _Symbol) -> Reason | None:
    """Outside a blues, only a third against the tonic's own is heard so."""
    key, degree = note.key, note.spelling - note.key.tonic
    if in_signature(note.spelling, key.signature):
        return None
    against_tonic = symbol.root == key.tonic and degree == BLUE_THIRD and not note.is_passing()
    if key.scale != "blues" and not against_tonic:
        return None
    facts = note.plus(symbol=symbol.name)
    said = {
        BLUE_THIRD: facts.say("blue-third", "{note} is the blue third of {key}, over {symbol}."),
        BLUE_FIFTH: facts.say("blue-fifth", "{note} is the blue fifth of {key}, over {symbol}."),
        BLUE_SEVENTH: facts.say(
            "blue-seventh", "{note} is the blue seventh of {key}, over {symbol}."
        ),
    }.get(degree)
    rises = note.semitones_to(note.goal) == 1
    if not said or (rises and degree != BLUE_THIRD):
        return None
    # On its way up it is as often written as the raised second.
    both = note.say_both(note.spelling + ENHARMONIC) if rises else None
    return because("line", None if rises else note.spelling, said, both or note.say_step())


def _target(note: Subject, row: int) -> Facts | None:
    """A note that is a member of its own symbol, which may be the next one."""
    symbol = _symbol_at(note, row)
    member = symbol.member(note.spelled(row)) if symbol else None
    if not symbol or member is None:
        return None
    return note.plus(centre=note.at(row), member=symbol.term(member), symbol=symbol.name)


def _is_short(note: Subject, row: int) -> bool:
    notes = note.score.notes
    length = note.motion.lines.release[row] - notes.onset[notes.struck_row[row]]
    return bool(length < notes.measures.beat_length[notes.measure[row]] + SLACK)


def _enclosure(note: Subject) -> Reason | None:
    """Two short notes from either side of a chord tone, of which one is chromatic."""
    midi = note.motion.midi
    for first, second in ((note.row, note.goal), (note.source, note.row)):
        centre = NO_NOTE if NO_NOTE in (first, second) else note.motion.goal(second)
        if centre == NO_NOTE or not (_is_short(note, first) and _is_short(note, second)):
            continue
        steps = midi[first] - midi[centre], midi[second] - midi[centre]
        plain = all(in_signature(note.spelled(row), note.key.signature) for row in (first, second))
        if steps[0] * steps[1] not in (-1, -STEP) or plain:
            continue
        if facts := _target(note, centre):
            said = facts.say(
                "enclosure",
                "{one} and {other} are an enclosure of {centre}, {member} of {symbol}.",
                one=note.at(first), other=note.at(second),
            )  # fmt: skip
            return by_letter(note, centre, said)
    return None


def _approach(note: Subject, own: _Symbol) -> Reason | None:
    """A short note a semitone from a chord tone. One of the key must lead to the next chord."""
    if abs(note.semitones_to(note.goal)) != 1 or not _is_short(note, note.row):
        return None
    facts = _target(note, note.goal)
    if not facts or (note.in_scale and _symbol_at(note, note.goal) == own):
        return None
    if note.is_below(note.goal):
        said = facts.say(
            "approach-below",
            "{note} is an approach note from below to {centre}, {member} of {symbol}.",
        )
    else:
        said = facts.say(
            "approach-above",
            "{note} is an approach note from above to {centre}, {member} of {symbol}.",
        )
    return by_letter(note, note.goal, said)


def _tension(note: Subject, symbol: _Symbol) -> Reason | None:
    above = {each - symbol.root for each in symbol.members}
    usual = (
        _ON_DOMINANT if above >= _DOMINANT else _ON_MINOR if _MINOR_THIRD in above else _ON_MAJOR
    )
    fifths = note.spelling - symbol.root
    if fifths not in usual or (note.is_chromatic_passing() and not note.in_scale):
        return None
    said = note.say(
        "tension", "{note} is a tension, {member} over {symbol}.",
        member=member_term(fifths, _DOMINANT), symbol=symbol.name,
    )  # fmt: skip
    return because("chord", note.spelling, said)
