"""Tiny MusicXML scores for tests.

Music is written as "C4 F#4:2 | C4,E4,G4:4~ | ~C4:4". `|` ends a measure, commas make a chord, `r`
is a rest and `:n` gives the length in quarter notes. `~` after a note starts a tie, and before it
stops one. `g` before a note makes it a grace note, and `!` after the octave prints its accidental.
`/` starts another voice, and `k=-3` writes a signature.
"""

import re
from xml.sax.saxutils import escape

import spellwright
from spellwright.theory.pitch import ascii_name, from_letter

DIVISIONS = 12
_TYPES = {4: "whole", 2: "half", 1: "quarter", 0.5: "eighth", 0.25: "16th"}
_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_CHORD = re.compile(r"(~?)(g?)([^:~]+)(?::([\d.]+))?(~?)")
_PITCH = re.compile(r"([A-G])([#b]*)(\d)(!?)")


def part(music, fifths=0, metre=(4, 4), clef="G", transpose=None, first_number=1):
    """The measures of one part. `transpose` is (diatonic, chromatic)."""
    opening = (
        f"<attributes><divisions>{DIVISIONS}</divisions><key><fifths>{fifths}</fifths></key>"
        f"<time><beats>{metre[0]}</beats><beat-type>{metre[1]}</beat-type></time>"
        f"<clef><sign>{clef}</sign><line>{4 if clef == 'F' else 2}</line></clef>"
    )
    if transpose:
        steps, semitones = transpose
        opening += (
            f"<transpose><diatonic>{steps}</diatonic><chromatic>{semitones}</chromatic></transpose>"
        )
    measures = [_measure(text) for text in music.split("|")]
    measures[0] = f"{opening}</attributes>{measures[0]}"
    return "\n".join(
        f'<measure number="{number}">{body}</measure>'
        for number, body in enumerate(measures, first_number)
    )


def musicxml(*parts, title=None, **options):
    """A whole document. Each part is music, or the result of `part`."""
    parts = [text if text.startswith("<") else part(text, **options) for text in parts]
    work = f"<work><work-title>{escape(title)}</work-title></work>" if title else ""
    listed = "".join(
        f'<score-part id="P{i}"><part-name>Part {i}</part-name></score-part>'
        for i in range(1, len(parts) + 1)
    )
    bodies = "\n".join(f'<part id="P{i}">{text}</part>' for i, text in enumerate(parts, 1))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<score-partwise version="4.0">{work}<part-list>{listed}</part-list>\n'
        f"{bodies}</score-partwise>"
    )


def write(path, *parts, **options):
    path.write_text(musicxml(*parts, **options), encoding="utf-8")
    return path


def score(folder, *parts, name="score.musicxml", **options):
    return spellwright.load(write(folder / name, *parts, **options))


def _measure(text):
    xml, voice, elapsed = "", 1, 0
    for word in text.split():
        if word == "/":
            xml += f"<backup><duration>{elapsed}</duration></backup>"
            voice, elapsed = voice + 1, 0
        elif word.startswith("k="):
            xml += f"<attributes><key><fifths>{word[2:]}</fifths></key></attributes>"
        else:
            stop, grace, names, quarters, start = _CHORD.fullmatch(word).groups()
            quarters = float(quarters or 1)
            ties = ["stop"] * bool(stop) + ["start"] * bool(start)
            for index, name in enumerate(names.split(",")):
                xml += _note(name, quarters, bool(grace), index > 0, ties, voice)
            elapsed += 0 if grace else round(quarters * DIVISIONS)
    return xml


def _note(name, quarters, grace, in_chord, ties, voice):
    sound, accidental = "<rest/>", ""
    if name != "r":
        letter, signs, octave, printed = _PITCH.fullmatch(name).groups()
        alter = signs.count("#") - signs.count("b")
        altered = f"<alter>{alter}</alter>" if alter else ""
        sound = f"<pitch><step>{letter}</step>{altered}<octave>{octave}</octave></pitch>"
        accidental = f"<accidental>{_ACCIDENTALS[alter]}</accidental>" if printed else ""
    dotted = quarters not in _TYPES and quarters / 1.5 in _TYPES
    value = "eighth" if grace else _TYPES.get(quarters / 1.5 if dotted else quarters)
    tied = "".join(f'<tied type="{kind}"/>' for kind in ties)
    return "".join(
        [
            "<note>",
            "<grace/>" * grace,
            "<chord/>" * in_chord,
            sound,
            "" if grace else f"<duration>{round(quarters * DIVISIONS)}</duration>",
            *(f'<tie type="{kind}"/>' for kind in ties),
            f"<voice>{voice}</voice>",
            f"<type>{value}</type>" if value else "",
            "<dot/>" * dotted,
            accidental,
            f"<notations>{tied}</notations>" if ties else "",
            "</note>",
        ]
    )


def names(score, spellings=None):
    """The struck notes at concert pitch, as "C4 F#4"."""
    spellings = score.spellings if spellings is None else spellings
    struck = score.notes.struck
    return " ".join(map(ascii_name, spellings[struck].tolist(), score.notes.midi[struck].tolist()))


def spelling(name):
    """The place of "F#" on the line of fifths."""
    return from_letter(name[0], name.count("#") - name.count("b"))
