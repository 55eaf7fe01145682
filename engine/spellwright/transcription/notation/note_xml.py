"""The MusicXML of one note, chord or rest."""

from functools import cache

from spellwright.theory.pitch import is_black
from spellwright.transcription.music import Pitches, Syllable, Trill
from spellwright.transcription.notation.symbols import VALUES, Symbol
from spellwright.transcription.voices.instruments import DrumPlace

_SHARP = "<alter>1</alter>"
# Placeholders: the speller decides later.
_PITCHES = [
    f"<pitch><step>{'CCDDEFFGGAAB'[key % 12]}</step>{_SHARP * is_black(key)}"
    f"<octave>{key // 12 - 1}</octave></pitch>"
    for key in range(128)
]
_SHAPES = {value: f"<type>{name}</type>{'<dot/>' * dots}" for value, (name, dots) in VALUES.items()}
_TUPLET_MARKS = {
    "bracket": '<tuplet type="start" bracket="yes"/>',
    "number": '<tuplet type="start" bracket="no"/>',
    "none": '<tuplet type="start" bracket="no" show-number="none"/>',
    None: "",
}


class NoteWriter:
    """Writes the symbols of one voice. `unit` is the time of one MusicXML division."""

    def __init__(
        self, unit: int, voice: int, staff: str, part_id: str, places: dict[int, DrumPlace]
    ) -> None:
        self.unit = unit
        self.voice = f"<voice>{voice}</voice>"
        self.staff = staff
        self.part_id = part_id
        self.places = places
        self._known: dict[tuple[object, ...], str] = {}

    def measure_rest(self, length: int) -> str:
        duration = f"<duration>{length // self.unit}</duration>"
        return f'<note><rest measure="yes"/>{duration}{self.voice}{self.staff}</note>'

    def symbol(self, symbol: Symbol) -> str:
        chord = symbol.chord
        if not chord or chord.graces or chord.syllable or chord.trills:
            return self._write(symbol)
        # Most notes have been written before.
        key = (
            chord.pitches, chord.staccato, chord.rolled, symbol.start == chord.start,
            symbol.start + symbol.length < chord.end, symbol.value, symbol.beams, symbol.stem,
            symbol.tuplet, symbol.tuplet_mark, symbol.ends_tuplet,
        )  # fmt: skip
        if (xml := self._known.get(key)) is None:
            xml = self._known[key] = self._write(symbol)
        return xml

    def _write(self, symbol: Symbol) -> str:
        duration = f"<duration>{symbol.length // self.unit}</duration>"
        shape = self.voice + _SHAPES[symbol.value]
        marks = ""
        if tuplet := symbol.tuplet:
            slot = tuplet.inner.length // tuplet.actual
            usual = f"<normal-type>{VALUES[slot][0]}</normal-type>" * (symbol.value != slot)
            shape += (
                f"<time-modification><actual-notes>{tuplet.actual}</actual-notes>"
                f"<normal-notes>{tuplet.normal}</normal-notes>{usual}</time-modification>"
            )
            marks = _TUPLET_MARKS[symbol.tuplet_mark] + '<tuplet type="stop"/>' * symbol.ends_tuplet
        chord = symbol.chord
        if chord is None:
            opening = '<note print-object="no">' if symbol.hidden else "<note>"
            return (
                f"{opening}{_rest(symbol)}{duration}{shape}{self.staff}{_notations(marks)}</note>"
            )
        struck = symbol.start == chord.start
        ends = ["stop"] * (not struck) + ["start"] * (symbol.end < chord.end)
        ties = "".join([f'<tie type="{end}"/>' for end in ends])
        every_note = "".join([f'<tied type="{end}"/>' for end in ends])
        every_note += "<arpeggiate/>" * (struck and chord.rolled)
        marks += "<articulations><staccato/></articulations>" * (chord.staccato and not ends)
        if symbol.stem:
            shape += f"<stem>{symbol.stem}</stem>"
        beams = _beams(symbol.beams)
        xml = self._graces(chord.graces, symbol.stem) if struck and chord.graces else ""
        lyric = _lyric(chord.syllable) if struck and chord.syllable else ""
        joined = ""
        for key in chord.pitches:
            sound, instrument, head = self._drum(key) if self.places else (_PITCHES[key], "", "")
            trill = _trill(key, dict(chord.trills).get(key), symbol) if chord.trills else ""
            xml += (
                f"<note>{joined}{sound}{duration}{ties}{instrument}{shape}{head}{self.staff}"
                f"{beams}{_notations(every_note + marks + trill)}{lyric}</note>"
            )
            joined, beams, marks, lyric = "<chord/>", "", "", ""
        return xml

    def _drum(self, key: int) -> tuple[str, str, str]:
        step, octave, head = self.places[key]
        place = f"<display-step>{step}</display-step><display-octave>{octave}</display-octave>"
        return (
            f"<unpitched>{place}</unpitched>",
            f'<instrument id="{self.part_id}-I{key}"/>',
            f"<notehead>{head}</notehead>" if head else "",
        )

    def _graces(self, graces: tuple[Pitches, ...], stem: str) -> str:
        alone = len(graces) == 1
        grace = '<grace slash="yes"/>' if alone else "<grace/>"
        shape = f"<type>{'eighth' if alone else '16th'}</type><stem>{stem or 'up'}</stem>"
        notes = []
        for index, pitches in enumerate(graces):
            beam = "begin" if index == 0 else "end" if index == len(graces) - 1 else "continue"
            joined, beams = "", "" if alone else _beams((beam, beam))
            for key in pitches:
                notes.append(
                    f"<note>{grace}{joined}{_PITCHES[key]}{self.voice}{shape}{self.staff}{beams}</note>"
                )
                joined, beams = "<chord/>", ""
        return "".join(notes)


def _rest(symbol: Symbol) -> str:
    if symbol.step is None or symbol.hidden:
        return "<rest/>"
    octave, degree = divmod(symbol.step, 7)
    return (
        f"<rest><display-step>{'CDEFGAB'[degree]}</display-step>"
        f"<display-octave>{octave - 1}</display-octave></rest>"
    )


def _trill(key: int, trill: Trill | None, symbol: Symbol) -> str:
    """A wavy line carries it over ties. Its accidental suits the placeholder spelling."""
    chord = symbol.chord
    if trill is None or chord is None:
        return ""
    first, last = symbol.start == chord.start, symbol.end >= chord.end
    signs = ""
    if first:
        natural = next(above for above in range(key + 1, key + 3) if not is_black(above))
        accidental = ("flat", "natural", "sharp")[key + trill.semitones - natural + 1]
        signs = (
            f'<trill-mark start-note="{"upper" if trill.from_above else "main"}" '
            f'trill-step="{"half" if trill.semitones == 1 else "whole"}"/>'
            f'<accidental-mark placement="above">{accidental}</accidental-mark>'
        )
    if first != last:
        signs += f'<wavy-line type="{"start" if first else "stop"}"/>'
    return f"<ornaments>{signs}</ornaments>" if signs else ""


def _lyric(syllable: Syllable) -> str:
    kinds = (("single", "begin"), ("end", "middle"))
    syllabic = f"<syllabic>{kinds[syllable.continues_word][syllable.word_goes_on]}</syllabic>"
    return f'<lyric number="1">{syllabic}<text>{escape(syllable.text)}</text></lyric>'


@cache
def _beams(beams: tuple[str, ...]) -> str:
    return "".join([f'<beam number="{n}">{beam}</beam>' for n, beam in enumerate(beams, 1)])


def _notations(content: str) -> str:
    return f"<notations>{content}</notations>" if content else ""


def escape(text: str) -> str:
    """For the text of an element. The standard library's modules for this are slow to import."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
