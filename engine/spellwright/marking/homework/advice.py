"""A fault of part-writing as a teacher would put it: the voices, the notes, and the rule."""

from collections.abc import Sequence

from spellwright.base.sentences import Sentence, joined, listed, paragraph, say
from spellwright.harmony.naming.functions import Setting, Sound, numeral_of
from spellwright.harmony.naming.numerals import written
from spellwright.marking.homework.part_writing import Fault, Parts, interval
from spellwright.marking.homework.voicings import Note, Voicing
from spellwright.music.voices import VoiceName
from spellwright.theory.keys import shifted
from spellwright.theory.names import Naming, interval_name, name_under, pitch_name
from spellwright.theory.pitch import plainest_first

_MOST_CONSEQUENCES = 2


def singer(name: VoiceName) -> Sentence:
    return {
        "soprano": say("voice-name", "the soprano", name=name),
        "alto": say("voice-name", "the alto", name=name),
        "tenor": say("voice-name", "the tenor", name=name),
        "bass": say("voice-name", "the bass", name=name),
    }[name]


def advice(fault: Fault, parts: Parts, mend: Sequence[Note], naming: Naming) -> Sentence:
    """What else the slip brings with it takes the place of the rule's reason."""
    facts, *others = (_Facts(each, parts, naming) for each in (fault, *fault.consequences))
    said, *why = _said(facts)
    changes = listed([facts.change(note) for note in mend]) if mend else None
    return paragraph(
        [
            said,
            *(_said(each)[0] for each in others[:_MOST_CONSEQUENCES]),
            *(_said(others[0])[1:] if others else why),
            say("mend", "Try {changes}.", changes=changes) if changes else None,
        ]
    )


def _said(facts: "_Facts") -> list[Sentence | None]:
    return _of_motion(facts) if facts.fault.sources else _of_one_chord(facts)


class _Facts:
    """The names that the sentences about one fault draw on."""

    def __init__(self, fault: Fault, parts: Parts, naming: Naming) -> None:
        self.fault, self.parts, self.naming = fault, parts, naming
        self.chord = parts.chords[fault.at]
        self.voices = [singer(parts.names[voice]) for voice in fault.voices]

    def name(self, spelling: int) -> Sentence:
        return name_under(spelling, [self.chord.key.signature], self.naming)

    def pitch(self, note: Note) -> Sentence:
        return pitch_name(note.spelling, note.midi, self.naming, [self.chord.key.signature])

    def change(self, new: Note) -> Sentence:
        at, voice, old = next(
            (at, voice, tone)
            for at in (self.fault.at, self.fault.at - 1)
            for voice, tone in enumerate(self.parts.chords[at].tones)
            if tone and tone.row == new.row
        )
        words = {
            "voice": singer(self.parts.names[voice]),
            "old": self.pitch(old),
            "new": self.pitch(new),
        }
        if at < self.fault.at:
            return say("earlier-change", "{new} for the earlier {old} in {voice}", **words)
        return say("change", "{new} for {old} in {voice}", **words)

    def together(self, notes: Sequence[Note]) -> str:
        """Such as C–G, from the lowest up."""
        return joined("–", (self.name(n.spelling) for n in sorted(notes, key=lambda n: n.midi)))

    def numeral(self, at: int) -> str:
        """Without a key to trust, the chord's notes."""
        chord, following = self.parts.chords[at], self.parts.after(at)
        if not (sound := _sound(chord, chord)) or not chord.stack:
            return self.together([each for each in chord.tones if each])
        if not chord.sure_of_key:
            return joined("–", map(self.name, chord.stack.members))
        setting = Setting(
            following=_sound(following, chord) if following else None,
            written=frozenset(each - chord.key.tonic for each in chord.stack.members),
        )
        return written(
            numeral_of(sound, shifted(chord.key, -chord.key.tonic), setting), chord.key.mode
        )


def _sound(chord: Voicing, heard_from: Voicing) -> Sound | None:
    tonic, bass = heard_from.key.tonic, chord.tones[-1]
    if not chord.stack or not bass:
        return None
    return Sound((chord.stack.root - tonic) % 12, chord.stack.quality, (bass.spelling - tonic) % 12)


def _of_motion(facts: _Facts) -> list[Sentence | None]:
    fault, voice = facts.fault, facts.voices[0]
    source, goal = fault.sources[0], fault.notes[0]
    names = {
        "source": facts.name(source.spelling),
        "goal": facts.name(goal.spelling),
        "voice": voice,
    }
    if fault.rule in ("unresolved-seventh", "unresolved-leading-note"):
        return _unresolved(facts, names)
    if fault.rule == "melodic-interval":
        size = interval_name(interval(source, goal))
        if fault.case == "wide":
            ends = {"source": facts.pitch(source), "goal": facts.pitch(goal)}
            return [
                say(
                    "wide-leap",
                    "From {source} to {goal}, {voice} leaps more than an octave.",
                    voice=voice,
                    **ends,
                )
            ]
        return [
            say(
                "awkward-interval",
                "From {source} to {goal}, {voice} moves by {interval}.",
                interval=size,
                **names,
            ),
            say("turn-back", "After a diminished leap, turn back by step.")
            if fault.case
            else say("hard-to-sing", "That is hard to sing."),
        ]
    if fault.rule == "false-relation":
        return [
            say(
                "false-relation",
                "There is a false relation between {source} in {voice} and {goal} in {other}.",
                other=facts.voices[1],
                **names,
            ),
            say("one-voice", "Keep the chromatic step in one voice."),
        ]
    if fault.rule == "overlap":
        up = fault.case == "up"
        words = {"voice": facts.voices[up], "other": facts.voices[not up]}
        words |= {
            "goal": facts.pitch(fault.notes[up]),
            "source": facts.pitch(fault.sources[not up]),
        }
        if up:
            return [
                say(
                    "overlap-up",
                    "The voices overlap: {voice} rises to {goal}, above the {source} that {other} "
                    "has just sung.",
                    **words,
                )
            ]
        return [
            say(
                "overlap-down",
                "The voices overlap: {voice} falls to {goal}, below the {source} that {other} has "
                "just sung.",
                **words,
            )
        ]
    return _perfect(facts)


def _unresolved(facts: _Facts, names: dict[str, Sentence]) -> list[Sentence | None]:
    fault = facts.fault
    if fault.rule == "unresolved-leading-note":
        assert fault.goal
        return [
            say(
                "unresolved-leading-note",
                "The leading note {source} goes to {goal} in {voice}.",
                **names,
            ),
            say(
                "rise",
                "In an outer voice it must rise to {right}.",
                right=facts.name(fault.goal.spelling),
            ),
        ]
    if fault.case == "ninth":
        return [
            say(
                "unresolved-ninth",
                "The chord’s ninth, {source} in {voice}, goes to {goal}. A ninth falls by step.",
                **names,
            )
        ]
    return [
        say(
            "unresolved-seventh",
            "The chord’s seventh, {source} in {voice}, goes to {goal}.",
            **names,
        ),
        say("fall-to", "It must fall by step, to {right}.", right=facts.name(fault.goal.spelling))
        if fault.goal
        else say("fall", "A seventh falls by step, and the next chord has no such note."),
    ]


def _perfect(facts: _Facts) -> list[Sentence | None]:
    fault, parts = facts.fault, facts.parts
    fifths = bool(interval(*fault.notes))
    first, second = (
        facts.together(each) if fifths else facts.name(each[0].spelling)
        for each in (fault.sources, fault.notes)
    )
    words = {"upper": facts.voices[0], "lower": facts.voices[1], "first": first, "second": second}
    if fault.rule == "unequal-fifths":
        return [
            say(
                "unequal-fifths",
                "Between {upper} and {lower}, the diminished fifth {first} moves to the perfect "
                "fifth {second}.",
                **words,
            ),
            say("close-to-a-third", "Let it close to a third."),
        ]
    if fault.rule == "hidden-perfects":
        return [
            say(
                "hidden-fifths",
                "The outer voices reach the fifth {second} in the same direction, with a leap in "
                "{upper}.",
                **words,
            )
            if fifths
            else say(
                "hidden-octaves",
                "The outer voices reach an octave on {second} in the same direction, with a leap "
                "in {upper}.",
                **words,
            )
        ]
    if fault.rule == "contrary-perfects":
        return [
            say(
                "contrary-fifths",
                "There are fifths by contrary motion between {upper} and {lower}, from {first} to "
                "{second}.",
                **words,
            )
            if fifths
            else say(
                "contrary-octaves",
                "There are octaves by contrary motion between {upper} and {lower}, from {first} "
                "to {second}.",
                **words,
            )
        ]
    if fifths:
        said = say(
            "parallel-fifths",
            "There are parallel fifths between {upper} and {lower}, from {first} to {second}.",
            **words,
        )
    elif fault.notes[0].midi == fault.notes[1].midi:
        said = say(
            "parallel-unisons",
            "There are parallel unisons between {upper} and {lower}, from {first} to {second}.",
            **words,
        )
    else:
        said = say(
            "parallel-octaves",
            "There are parallel octaves between {upper} and {lower}, from {first} to {second}.",
            **words,
        )
    if fault.case:
        return [said, _milder(fault.case)]
    last = parts.chords[fault.at - 1]
    if last.stack and facts.chord.stack and last.inversion == facts.chord.inversion == 0:
        chords = {"first": facts.numeral(fault.at - 1), "second": facts.numeral(fault.at)}
        if facts.chord.stack.root - last.stack.root in (2, -5):
            return [
                said,
                say("go-down", "From {first} to {second}, take the upper voices down.", **chords),
            ]
    return [said]


def _milder(case: str) -> Sentence:
    return {
        "phrase": say("across-phrases", "A phrase ends between them, which often excuses it."),
        "ornament": say("by-ornament", "A note outside the chord makes them, which is milder."),
        "masked": say("masked", "A passing note comes between them, but does not hide them."),
        "sixth": say("from-german-sixth", "From a German sixth they are often allowed."),
    }[case]


def _of_one_chord(facts: _Facts) -> list[Sentence | None]:
    if facts.fault.rule in ("doubled-leading-note", "doubled-seventh"):
        return _doubled(facts)
    wordings = {
        "range": _range, "spacing": _apart, "crossing": _apart, "missing-third": _missing,
        "six-four": _six_four, "progression": _progression,
    }  # fmt: skip
    return [wordings[facts.fault.rule](facts)]


def _range(facts: _Facts) -> Sentence:
    fault, parts = facts.fault, facts.parts
    low, high = (
        pitch_name(plainest_first(midi)[0], midi, facts.naming)
        for midi in parts.rules.ranges[parts.names[fault.voices[0]]]
    )
    words = {
        "note": facts.pitch(fault.notes[0]),
        "voice": facts.voices[0],
        "low": low,
        "high": high,
    }
    if fault.case == "low":
        return say(
            "too-low", "{note} is too low for {voice}, whose range is {low} to {high}.", **words
        )
    return say(
        "too-high", "{note} is too high for {voice}, whose range is {low} to {high}.", **words
    )


def _apart(facts: _Facts) -> Sentence:
    one, other = map(facts.pitch, facts.fault.notes)
    words = {"upper": facts.voices[0], "lower": facts.voices[1], "one": one, "other": other}
    if facts.fault.rule == "crossing":
        return say(
            "crossing", "The voices cross: {one} in {upper} is below {other} in {lower}.", **words
        )
    return say(
        "spacing",
        "There is more than an octave between {one} in {upper} and {other} in {lower}.",
        **words,
    )


def _doubled(facts: _Facts) -> list[Sentence | None]:
    words = {"note": facts.name(facts.fault.notes[0].spelling), "voices": listed(facts.voices)}
    if facts.fault.rule == "doubled-leading-note":
        return [
            say("doubled-leading-note", "The leading note {note} is doubled in {voices}.", **words),
            say("both-rise", "Both want to rise, which would make octaves."),
        ]
    return [
        say("doubled-seventh", "The chord’s seventh, {note}, is doubled in {voices}.", **words),
        say("both-fall", "Both must fall, which would make octaves."),
    ]


def _missing(facts: _Facts) -> Sentence:
    assert facts.chord.stack
    _, third, fifth, *_ = map(facts.name, facts.chord.stack.members)
    if facts.fault.case:
        return say(
            "missing-fifth",
            "No voice has {note}, the fifth. An inverted chord should be complete.",
            note=fifth,
        )
    return say(
        "missing-third",
        "No voice has {note}, the third of the chord, so it sounds hollow.",
        note=third,
    )


def _six_four(facts: _Facts) -> Sentence:
    fault = facts.fault
    assert facts.chord.stack
    root, _, bass = map(facts.name, facts.chord.stack.members)
    if fault.case == "fourth":
        return say(
            "six-four-fourth",
            "The fourth of a cadential six-four, {note} in {voice}, must fall by step.",
            note=root,
            voice=facts.voices[0],
        )
    if fault.case:
        return say("six-four-doubling", "In a six-four chord, double the bass, {note}.", note=bass)
    return say(
        "six-four",
        "The six-four chord over {note} is neither cadential, passing, neighbouring nor "
        "arpeggiated.",
        note=bass,
    )


def _progression(facts: _Facts) -> Sentence:
    fault = facts.fault
    if fault.goal:
        note, right = (facts.name(each.spelling) for each in (fault.notes[0], fault.goal))
        return say(
            "unraised",
            "In minor the dominant usually has the leading note: {right} for {note} in {voice}.",
            note=note, voice=facts.voices[0], right=right,
        )  # fmt: skip
    chords = {"first": facts.numeral(fault.at - 1), "second": facts.numeral(fault.at)}
    if fault.case:
        return say(
            "no-cadence", "The phrase ends from {first} to {second}, which is no cadence.", **chords
        )
    return say(
        "retrogression",
        "The harmony goes backwards from {first} to {second}: a dominant leads on to the tonic.",
        **chords,
    )
