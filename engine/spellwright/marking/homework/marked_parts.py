"""The part-writing of one exercise as findings, each charged to its chords and connections."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from spellwright.base.sentences import listed, paragraph, say
from spellwright.marking.homework.advice import advice, singer
from spellwright.marking.homework.assignment import OF_ONE_CHORD, POINTS
from spellwright.marking.homework.part_writing import Fault, Parts
from spellwright.marking.homework.slips import is_mistake, mend_of, slips_in
from spellwright.marking.homework.voicings import Note, is_chord, is_dissonant, is_step
from spellwright.marking.places import measure_at, moment_name
from spellwright.model.findings import Change, Finding, FindingKind, Item, Pitch, Proofreading
from spellwright.model.notes import SLACK
from spellwright.music.voices import VOICES
from spellwright.musicxml.score import Score
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, key_name, note_name
from spellwright.theory.pitch import accidental
from spellwright.theory.scales import in_scale

_MISSPELLING = 0.5
"""In points of its chord."""


class MarkedParts:
    """`asked` is the number of voices, and `given` the rows that were on the sheet."""

    def __init__(self, score: Score, parts: Parts, asked: int, given: set[int], naming: Naming):
        self.score, self.parts, self.asked = score, parts, asked
        self.given, self.naming = given, naming
        self.onsets = [each.onset for each in parts.chords]
        lines = [each.lines for each in parts.chords]
        self.undone = [sum(map(bool, chord)) < asked for chord in lines]
        self.own = [
            undone or any(note.row not in given for line in chord for note in line)
            for undone, chord in zip(self.undone, lines, strict=True)
        ]
        """By chord: whether any of it was the student's to write."""

    def marked(
        self, changed: list[Finding], wrong: list[Finding], misspelled: list[Finding]
    ) -> Proofreading:
        """`changed` are given notes, and `wrong` those that the figures or numerals exclude."""
        wrong = changed + [each for each in wrong if not self.undone[self._index(each)]]
        doubts: list[Finding] = []
        for at in sorted({*range(len(self.onsets))} - {*map(self._index, wrong)}):
            for finding, sure in self._wrong_note(at):
                (wrong if sure else doubts).append(finding)
        mistakes = list(self._missing())
        for each in wrong:
            mistakes.append(replace(each, costs=self._all_of([self._index(each)])))
        for each in misspelled:
            chord = Item("chord", self.onsets[self._index(each)])
            mistakes.append(replace(each, costs=((chord, _MISSPELLING),)))
        wrong_rows = {each.row for each in wrong if each.row is not None}
        for fault in slips_in(self.parts, self.given, wrong_rows):
            found = mistakes if is_mistake(fault, self.parts.rules) else doubts
            if not self.undone[fault.at] or fault.sources or fault.rule == "range":
                found.append(self._of_fault(fault, self.given | wrong_rows))
        items = self._all_of([at for at, own in enumerate(self.own) if own])
        return Proofreading(mistakes=tuple(mistakes), doubts=tuple(doubts), items=items)

    def _index(self, finding: Finding) -> int:
        return max(bisect_right(self.onsets, finding.onset + SLACK) - 1, 0)

    def _all_of(self, chords: list[int]) -> tuple[tuple[Item, float], ...]:
        """With the connections into and out of them, which a wrong chord loses too."""
        later = {*chords, *(at + 1 for at in chords)} - {0, len(self.onsets)}
        items = [Item("chord", self.onsets[at]) for at in chords]
        items += [Item("connection", self.onsets[at]) for at in sorted(later)]
        return tuple((each, POINTS[each.kind]) for each in items)

    def _missing(self) -> Iterator[Finding]:
        """One finding for each run of chords that lack a voice."""
        names = self.parts.names
        for undone, indices in groupby(range(len(self.onsets)), self.undone.__getitem__):
            run = list(indices)
            if not undone:
                continue
            chord, end = self.parts.chords[run[0]], moment_name(self.score, self.onsets[run[-1]])
            chords = self.parts.chords[run[0] : run[-1] + 1]
            there = {
                name for at, name in enumerate(names) if all(each.lines[at] for each in chords)
            }
            wanted = names if len(names) >= self.asked else VOICES
            voices = listed([singer(each) for each in wanted if each not in there])
            if len(names) < self.asked < len(VOICES):
                reason = say(
                    "parts-missing", "The other voices are missing, from here to {end}.", end=end
                )
            elif len(run) == 1:
                reason = say("voice-missing", "This chord has no note for {voices}.", voices=voices)
            else:
                reason = say(
                    "voices-missing",
                    "Notes are missing in {voices}, from here to {end}.",
                    voices=voices,
                    end=end,
                )
            lowest = next(note for note in chord.moments[0].notes[::-1] if note)
            finding = finding_on(self.score, lowest, chord.onset, "missing", reason)
            yield replace(finding, costs=self._all_of(run))

    def _wrong_note(self, at: int) -> Iterator[tuple[Finding, bool]]:
        """In notes that make no chord, and whether it is surely wrong."""
        parts, chord = self.parts, self.parts.chords[at]
        strange = chord.stack == (chord.key.tonic + 1, "major seventh") and chord.sure_of_key
        if (chord.stack and not strange) or self.undone[at] or not self.own[at] or self.asked < 3:
            return
        notes = {voice: note for voice, note in enumerate(chord.moments[0].notes) if note}
        spellings, last, following = chord.moments[0].spellings, parts.before(at), parts.after(at)
        sources = last.moments[-1].notes if last else (None,) * len(parts.names)
        goals = following.moments[0].notes if following else (None,) * len(parts.names)
        held = {voice for voice in notes if chord.moments[0].prepared[voice : voice + 1] == (True,)}
        steps = {voice for voice, note in notes.items() if is_step(note, goals[voice])}
        suspended = {notes[voice].spelling for voice in held & steps}
        if suspended and not is_dissonant(spellings - suspended) and not strange:
            return  # A suspension may resolve as the chord changes.
        odd = {voice for voice in notes if not is_dissonant(spellings - {notes[voice].spelling})}
        leapt_to = {voice for voice in odd - held if not is_step(sources[voice], notes[voice])}
        leapt_to -= {parts.bass} if suspended or odd & held else set()
        in_key = {voice: _in_key(note, chord.key) for voice, note in notes.items()}
        lapses = {
            voice
            for voice, own in in_key.items()
            if own.midi != notes[voice].midi
            and is_chord(spellings - {notes[voice].spelling} | {own.spelling})
        }
        voice = min(
            notes,
            key=lambda v: (
                notes[v].row in self.given,
                v not in lapses,
                v not in leapt_to,
                v not in odd,
            ),
        )
        facts = {
            "note": note_name(notes[voice].spelling, self.naming),
            "voice": singer(parts.names[voice]),
        }
        from_below = dict.fromkeys(note.spelling for note in reversed(notes.values()))
        names = listed([note_name(each, self.naming) for each in from_below])
        reason = say("no-chord", "{notes} make no triad and no seventh chord.", notes=names)
        right = in_key[voice] if voice in lapses and chord.sure_of_key else None
        if right:
            key, name = key_name(chord.key, self.naming), note_name(right.spelling, self.naming)
            reason = say(
                "lapse",
                "The {note} in {voice} is foreign to the chord: {key} has {right}.",
                key=key,
                right=name,
                **facts,
            )
        elif voice in odd:
            reason = paragraph([reason, say("odd-note", "Look at the {note} in {voice}.", **facts)])
        explained = (odd & steps) - leapt_to or (not leapt_to and (odd & held or suspended))
        sure = len(chord.moments) == 1 and (strange or not explained)
        yield (
            replace(
                finding_on(self.score, notes[voice], chord.onset, "pitch", reason), right=right
            ),
            sure,
        )

    def _of_fault(self, fault: Fault, fixed: set[int]) -> Finding:
        parts, mend = self.parts, mend_of(fault, self.parts, fixed)
        mended, onset = {each.row for each in mend}, self.score.notes.onset
        # The mark goes on a note that the student wrote, and if possible struck just here.
        note = max(
            fault.notes, key=lambda n: (n.row not in self.given, onset[n.row], n.row in mended)
        )
        # One slip is paid for once, as the gravest of its faults.
        faults, rules = (fault, *fault.consequences), parts.rules.rules
        gravest = max(faults, key=lambda each: rules[each.rule].cost)
        within = gravest.rule in OF_ONE_CHORD or not gravest.at
        item = Item("chord" if within else "connection", self.onsets[gravest.at])
        moves = (zip(each.sources, each.notes, strict=False) for each in faults if not each.goal)
        reason = advice(fault, parts, mend, self.naming)
        return replace(
            finding_on(self.score, note, fault.onset, "part-writing", reason),
            right=fault.goal,
            rule=fault.rule,
            voices=tuple(parts.names[voice] for voice in sorted(set(fault.voices))),
            lines=tuple(dict.fromkeys((old.row, new.row) for move in moves for old, new in move)),
            arrow=(fault.sources[0].row, Change(note.row, fault.goal))
            if fault.goal and fault.sources
            else None,
            mend=tuple(Change(each.row, Pitch(each.spelling, each.midi)) for each in mend),
            costs=((item, rules[gravest.rule].cost),),
        )


def _in_key(note: Note, key: Key) -> Pitch:
    """Its letter as the key has it."""
    sharps = 0 if in_scale(note.spelling, key) else accidental(note.spelling - key.signature)
    return Pitch(note.spelling - 7 * sharps, note.midi - sharps)


def finding_on(score: Score, note: Note, onset: float, kind: FindingKind, reason: str) -> Finding:
    return Finding(
        row=note.row,
        measure=measure_at(score.notes.measures, onset),
        onset=onset,
        staff=int(score.notes.staff[note.row]),
        kind=kind,
        written=Pitch(note.spelling, note.midi),
        right=None,
        reason=reason,
    )
