"""The <note> elements of a voice, as text, which is several times faster to make than a tree."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import groupby

from spellwright.musicxml.patching.accidentals import NAMES
from spellwright.reading.draft.measures import Values
from spellwright.reading.draft.music import (
    SPAN_NUMBERS,
    DraftStaff,
    Event,
    Figures,
    Time,
    Tone,
    Verse,
)
from spellwright.reading.draft.signs import escaped

_GROUPS = {
    "": "fermata arpeggiate",
    "articulations": "accent strong-accent staccato staccatissimo tenuto spiccato breath-mark "
    "caesura scoop",
    "ornaments": "trill-mark turn inverted-turn mordent inverted-mordent tremolo tremolo-start "
    "tremolo-stop accidental-above accidental-below",
    "technical": "up-bow down-bow harmonic open-string stopped snap-pizzicato fingering",
}
MARKS = {mark: group for group, marks in _GROUPS.items() for mark in marks.split()}
"""The child of <notations> that holds each mark."""
_WITH_ATTRIBUTES = {
    "tremolo-start": ("tremolo", ' type="start"'),
    "tremolo-stop": ("tremolo", ' type="stop"'),
    "accidental-above": ("accidental-mark", ' placement="above"'),
    "accidental-below": ("accidental-mark", ' placement="below"'),
}
_ORNAMENTS = ("trill-mark", "turn", "inverted-turn", "mordent", "inverted-mordent")
_TIES = ("", '<tie type="start"/>', '<tie type="stop"/>', '<tie type="stop"/><tie type="start"/>')
_TIED = tuple(ties.replace("<tie", "<tied") for ties in _TIES)
_BEAMS = (("forward hook", "begin"), ("end", "continue"))


class DraftNoteWriter:
    """Writes the notes of one instrument, whose `staves` have their numbers."""

    def __init__(self, staves: Mapping[DraftStaff, int], values: Values, divisions: int) -> None:
        self._values, self.divisions = values, divisions
        several = len(staves) > 1
        self.staff_tags = {s: f"<staff>{n}</staff>" if several else "" for s, n in staves.items()}
        self._beams: dict[Event, str] = {}
        self._brackets: dict[Event, str] = {}
        self._open_slurs: dict[int, int] = {}
        self._free_numbers = deque(range(1, SPAN_NUMBERS + 1))

    def in_divisions(self, time: Time) -> int:
        unit = time.denominator * self._values.quarter
        return (2 * time.numerator * self.divisions + unit) // (2 * unit)

    def join(self, events: Sequence[Event]) -> None:
        """Find what the notes of a voice in a measure need of each other: beams and brackets."""
        self._beams, self._brackets = {}, {}
        timed = [event for event in events if not event.grace]
        self._beam(timed)
        if len(timed) < len(events):
            self._beam([event for event in events if event.grace])
        for tuplet, group in groupby(timed, lambda event: event.tuplet):
            if tuplet and tuplet.shown is not None and len(members := list(group)) > 1:
                unseen = "" if tuplet.shown else ' bracket="no" show-number="none"'
                self._brackets[members[0]] = f'<tuplet type="start"{unseen}/>'
                self._brackets[members[-1]] = '<tuplet type="stop"/>'

    def _beam(self, events: Sequence[Event]) -> None:
        beam: object = None
        members: list[Event] = []
        counts: list[int] = []
        for event in events:
            if not event.tones:
                continue
            count = 0 if event.beam is None else self._values.of(event).beams
            if count <= 0 or event.beam != beam:
                if len(members) > 1:
                    self._beams.update(zip(members, _beam_tags(*counts), strict=True))
                beam, members, counts = event.beam, [], []
            if count > 0:
                members.append(event)
                counts.append(count)
        if len(members) > 1:
            self._beams.update(zip(members, _beam_tags(*counts), strict=True))

    def notes(self, event: Event, duration: int, voice: int, staff: DraftStaff, fills: bool) -> str:
        """`fills` is for a rest that is drawn as the whole measure's."""
        if event.grace:
            kind, length = '<grace slash="yes"/>' if event.slashed else "<grace/>", ""
        else:
            kind, length = "", f"<duration>{duration}</duration>"
        value = ratio = ""
        if not fills:
            name, dots, _ = self._values.of(event)
            value = f">{name}</type>{'<dot/>' * dots}"
            if event.tuplet:
                ratio = (
                    f"<time-modification><actual-notes>{event.tuplet.actual}</actual-notes>"
                    f"<normal-notes>{event.tuplet.normal}</normal-notes></time-modification>"
                )
        # These go with the first notehead alone.
        beams = self._beams.get(event, "")
        marks = self._brackets.get(event, "")
        for end, slur in event.slurs:
            marks += f'<slur type="{end}" number="{self._slur_number(slur)}"/>'
        if event.marks:
            marks += _mark_tags(event.trill_step, *event.marks)
        lyrics = "".join(map(_lyric, event.verses)) if event.verses else ""
        own_staff = self.staff_tags[staff]
        if not event.tones:
            opening = '<note print-object="no">' if event.hidden else "<note>"
            rest = '<rest measure="yes"/>' if fills else "<rest/>"
            notations = marks and f"<notations>{marks}</notations>"
            return (
                f"{opening}{kind}{rest}{length}<voice>{voice}</voice>{value and f'<type{value}'}"
                f"{ratio}{own_staff}{notations}{lyrics}</note>\n"
            )
        stem = event.stem and f"<stem>{event.stem}</stem>"
        text = chord = ""
        for tone in event.tones:
            opening = '<note print-object="no">' if event.hidden or tone.hidden else "<note>"
            ties = tone.starts_tie + 2 * tone.stops_tie
            marks = _TIED[ties] + marks
            size = ' size="cue"' if tone.small or tone.cue else ""
            text += (
                f"{opening}{kind}{'<cue/>' if tone.cue else ''}{chord}"
                f"{_pitch(tone.letter, tone.alter, tone.octave, tone.drum)}{length}"
                f"{'' if tone.cue else _TIES[ties]}<voice>{voice}</voice><type{size}{value}"
                f"{_accidental(tone) if tone.printed else ''}{ratio}{stem}"
                f"{tone.head and f'<notehead>{tone.head}</notehead>'}"
                f"{self.staff_tags.get(tone.staff, own_staff) if tone.staff else own_staff}{beams}"
                f"{marks and f'<notations>{marks}</notations>'}{lyrics}</note>\n"
            )
            chord, beams, lyrics = "<chord/>", "", ""
            marks = "<arpeggiate/>" if "arpeggiate" in event.marks else ""
        return text

    def _slur_number(self, slur: int) -> int:
        """A number is taken from the first end that is written to the second, in any voice."""
        if number := self._open_slurs.pop(slur, 0):
            self._free_numbers.append(number)
            return number
        number = self._free_numbers.popleft() if self._free_numbers else SPAN_NUMBERS
        return self._open_slurs.setdefault(slur, number)

    def figures(self, event: Event) -> str:
        """MusicXML places figures under one note only by the durations of those before them."""
        text, time = "", event.onset
        ordered = sorted(event.figures, key=lambda figures: figures.onset)
        ends = [figures.onset for figures in ordered[1:]] + [min(ordered[-1].end, event.end)]
        for figures, end in zip(ordered, ends, strict=True):
            gap = Figures(time, figures.onset, "<figure/>")
            for start, stop, stack, bracketed in (gap, figures._replace(end=end)):
                if (duration := self.in_divisions(stop) - self.in_divisions(start)) > 0:
                    tag = '<figured-bass parentheses="yes">' if bracketed else "<figured-bass>"
                    text += f"{tag}{stack}<duration>{duration}</duration></figured-bass>\n"
            time = end
        return text


@lru_cache(maxsize=1 << 10)
def _pitch(letter: str, alter: float, octave: int, drum: bool) -> str:
    if drum:
        place = f"<display-step>{letter}</display-step><display-octave>{octave}</display-octave>"
        return f"<unpitched>{place}</unpitched>"
    sharps = f"<alter>{alter:g}</alter>" if alter else ""
    return f"<pitch><step>{letter}</step>{sharps}<octave>{octave}</octave></pitch>"


def _accidental(tone: Tone) -> str:
    usual = tone.alter in range(-2, 3)
    return f"<accidental>{NAMES[tone.alter]}</accidental>" if usual else ""


@lru_cache(maxsize=1 << 10)
def _beam_tags(*counts: int) -> tuple[str, ...]:
    """For each note of a beamed group, from the number of beams that each has."""
    tags = []
    for left, own, right in zip((0, *counts), counts, (*counts[1:], 0), strict=False):
        kinds = [_BEAMS[level < left][level < right] for level in range(own)]
        tag = "".join(f'<beam number="{n}">{kind}</beam>' for n, kind in enumerate(kinds, 1))
        tags.append(tag.replace("forward", "backward") if left else tag)
    return tuple(tags)


@lru_cache(maxsize=1 << 8)
def _mark_tags(trill_step: str, *marks: str) -> str:
    groups: dict[str, str] = defaultdict(str)
    # The schema wants an ornament before its accidentals.
    for mark in sorted(dict.fromkeys(marks), key=lambda mark: mark.startswith("accidental")):
        name, _, text = mark.partition(" ")
        tag, attributes = _WITH_ATTRIBUTES.get(name, (name, ""))
        if trill_step and name in _ORNAMENTS:
            attributes = f' trill-step="{trill_step}"'
        groups[MARKS[name]] += f"<{tag}{attributes}>{escaped(text)}</{tag}>"
    return "".join(f"<{tag}>{inside}</{tag}>" if tag else inside for tag, inside in groups.items())


def _lyric(verse: Verse) -> str:
    place = ' placement="above"' if verse.above else ""
    return (
        f'<lyric number="{verse.number}"{place}><syllabic>{verse.syllabic}</syllabic>'
        f"<text>{escaped(verse.text)}</text>{'<extend/>' if verse.held else ''}</lyric>"
    )
