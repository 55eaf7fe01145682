"""The terms of music theory as musicians read them. Each keeps what it names among its facts.

`naming` chooses the names of notes. With "auto" they are those of the language that is spoken.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Literal

from spellwright.base.languages import CUSTOMS, spoken
from spellwright.base.sentences import Sentence, joined, say, say_count
from spellwright.theory import pitch
from spellwright.theory.chords import Quality
from spellwright.theory.keys import Key, alters, playable
from spellwright.theory.scales import LEADING_NOTE, letters_up

Naming = Literal["auto", "english", "german", "solfege"]

_RAISED, _LOWERED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"), str.maketrans("1234", "₁₂₃₄")
_SMALL_OCTAVE = 3
"""The one below middle C, from which German counts."""
_GERMAN_EXCEPTIONS = {"Hes": "B", "Ees": "Es", "Aes": "As", "Eeses": "Eses", "Aeses": "Ases"}
_GERMAN_MODES = {
    "major": "Dur", "minor": "Moll",
    "dorian": "Dorisch", "phrygian": "Phrygisch", "lydian": "Lydisch", "mixolydian": "Mixolydisch",
    "aeolian": "Äolisch", "locrian": "Lokrisch",
    "harmonic minor": "Moll (harmonisch)", "melodic minor": "Moll (melodisch)",
    "major blues": "Dur-Blues", "minor blues": "Moll-Blues",
}  # fmt: skip
_SHORT_SCALES = {"blues": "blues", "harmonic": "harm", "melodic": "mel"}


def naming_in_use(naming: Naming) -> Naming:
    return CUSTOMS[spoken()].naming if naming == "auto" else naming


def note_name(spelling: int, naming: Naming = "auto") -> Sentence:
    """Doubles are two signs, since few text fonts have 𝄪 and 𝄫.

    >>> note_name(6), note_name(6, "german"), note_name(6, "solfege")
    ('F♯', 'Fis', 'Fa♯')
    """
    return name_under(spelling, (), naming)


def name_under(spelling: int, signatures: Iterable[int], naming: Naming) -> Sentence:
    """With a ♮ if one of the signatures alters its letter. German names need none.

    >>> name_under(-1, [2], "english")
    'F♮'
    """
    signatures, used = tuple(signatures), naming_in_use(naming)
    natural = used != "german" and pitch.accidental(spelling) == 0
    natural = natural and any(alters(playable(each))[pitch.letter(spelling)] for each in signatures)
    name = _letters(spelling, used, "♮" * natural)
    said = say("note", "{name}", name=name, spelling=int(spelling), natural=natural)
    said.named_by = partial(name_under, spelling, signatures, naming)
    return said


def pitch_name(
    spelling: int, midi: int, naming: Naming, signatures: Iterable[int] = ()
) -> Sentence:
    """With its octave. Middle C is C4, but do3 in French and c¹ in German.

    >>> pitch_name(6, 66, "english")
    'F♯4'
    """
    signatures, octave = tuple(signatures), pitch.octave(spelling, midi)
    note: str = name_under(spelling, signatures, naming)
    if not _counts_in_german(naming):
        mark = octave_name(octave, naming)
    elif octave >= _SMALL_OCTAVE:
        note, mark = note.lower(), str(octave - _SMALL_OCTAVE or "").translate(_RAISED)
    else:
        mark = str(_SMALL_OCTAVE - 1 - octave or "").translate(_LOWERED)
    said = say("pitch", "{note}{octave}", note=note, octave=mark)
    said.named_by = partial(pitch_name, spelling, midi, naming, signatures)
    return said


def octave_name(octave: int, naming: Naming) -> str:
    """German has no number for an octave, so there it goes by its C."""
    if _counts_in_german(naming):
        return pitch_name(0, pitch.midi_number(0, octave), naming)
    if (spoken(), naming_in_use(naming)) == ("fr", "solfege"):
        return str(octave - 1 if octave > 1 else octave - 2)  # It has no octave 0.
    return str(octave)


def _counts_in_german(naming: Naming) -> bool:
    return (spoken(), naming_in_use(naming)) == ("de", "german")


def _letters(spelling: int, naming: Naming, natural: str = "") -> str:
    letter, alter = pitch.letter(spelling), pitch.accidental(spelling)
    if naming == "german":
        name = letter.replace("B", "H") + ("is" * alter if alter > 0 else "es" * -alter)
        return _GERMAN_EXCEPTIONS.get(name, name)
    signs = natural + ("♯" * alter if alter > 0 else "♭" * -alter)
    return joined("", (_syllable(letter), signs)) if naming == "solfege" else letter + signs


def _syllable(letter: str) -> Sentence:
    return {
        "C": say("syllable", "Do"), "D": say("syllable", "Re"), "E": say("syllable", "Mi"),
        "F": say("syllable", "Fa"), "G": say("syllable", "Sol"), "A": say("syllable", "La"),
        "B": say("syllable", "Si"),
    }[letter]  # fmt: skip


def _cased_tonic(key: Key, naming: Naming) -> str:
    tonic = _letters(key.tonic, naming_in_use(naming))
    return tonic.lower() if key.mode == "minor" else tonic.capitalize()


def _tonic_in_words(tonic: int, naming: Naming) -> Sentence:
    """French and Spanish write out the accidental of a key."""
    alter = pitch.accidental(tonic)
    if naming != "solfege" or abs(alter) != 1:
        return note_name(tonic, naming)
    facts = {"syllable": _syllable(pitch.letter(tonic)), "spelling": int(tonic)}
    if alter > 0:
        return say("tonic-in-words", "{syllable}♯", **facts)
    return say("tonic-in-words", "{syllable}♭", **facts)


def key_name(key: Key, naming: Naming = "auto", *, narrow: bool = False) -> Sentence:
    """Where it must be `narrow`, French and Spanish keep the sign of an accidental.

    >>> key_name(Key(6, "minor")), key_name(Key(6, "minor"), "german")
    ('F♯ minor', 'fis-Moll')
    """
    mode, used = key.scale_name, naming_in_use(naming)
    facts = {"tonic": (note_name if narrow else _tonic_in_words)(key.tonic, used), "key": key}
    if used == "german":
        said = say(
            "key", "{name}", name=f"{_cased_tonic(key, used)}-{_GERMAN_MODES[mode]}", **facts
        )
    else:
        said = {
            "major": say("key", "{tonic} major", **facts),
            "minor": say("key", "{tonic} minor", **facts),
            "dorian": say("key", "{tonic} Dorian", **facts),
            "phrygian": say("key", "{tonic} Phrygian", **facts),
            "lydian": say("key", "{tonic} Lydian", **facts),
            "mixolydian": say("key", "{tonic} Mixolydian", **facts),
            "aeolian": say("key", "{tonic} Aeolian", **facts),
            "locrian": say("key", "{tonic} Locrian", **facts),
            "harmonic minor": say("key", "{tonic} harmonic minor", **facts),
            "melodic minor": say("key", "{tonic} melodic minor", **facts),
            "major blues": say("key", "{tonic} major blues", **facts),
            "minor blues": say("key", "{tonic} minor blues", **facts),
        }[mode]
    said.named_by = partial(key_name, key, naming, narrow=narrow)
    return said


def short_key_name(key: Key, naming: Naming) -> str:
    """A label under a staff, which has no words.

    >>> short_key_name(Key(2, "minor", "dorian"), "english")
    'd Dor'
    """
    tonic = _cased_tonic(key, naming)
    if key.scale:
        return f"{tonic} {_SHORT_SCALES[key.scale]}"
    return f"{tonic} {key.church_mode[:3].capitalize()}" if key.church_mode else tonic


def signature_name(signature: int) -> Sentence:
    """
    >>> signature_name(-3)
    '3 flats'
    """
    count, facts = abs(signature), {"signature": signature}
    if signature > 0:
        return say_count("signature", "{count} sharp", "{count} sharps", count, **facts)
    if signature < 0:
        return say_count("signature", "{count} flat", "{count} flats", count, **facts)
    return say("signature", "no sharps or flats", **facts)


def degree_name(spelling: int, key: Key) -> Sentence:
    """It is raised or lowered against the key's signature.

    >>> degree_name(6, Key(0, "major")), degree_name(8, Key(3, "minor"))
    ('the raised fourth degree', 'the leading note')
    """
    fifths, alter = spelling - key.tonic, pitch.accidental(spelling - key.signature)
    data = {"step": letters_up(fifths), "alter": alter}
    if fifths == 0:
        return say("tonic", "the tonic", **data)
    if fifths == 1:
        return say("dominant", "the dominant", **data)
    if fifths == LEADING_NOTE:
        return say("leading-note", "the leading note", **data)
    ordinals = (
        say("ordinal", "first"), say("ordinal", "second"), say("ordinal", "third"),
        say("ordinal", "fourth"), say("ordinal", "fifth"), say("ordinal", "sixth"),
        say("ordinal", "seventh"),
    )  # fmt: skip
    facts = {"ordinal": ordinals[data["step"]], **data}
    return {
        -2: say("degree", "the doubly lowered {ordinal} degree", **facts),
        -1: say("degree", "the lowered {ordinal} degree", **facts),
        0: say("degree", "the {ordinal} degree", **facts),
        1: say("degree", "the raised {ordinal} degree", **facts),
        2: say("degree", "the doubly raised {ordinal} degree", **facts),
    }[max(-2, min(alter, 2))]


def interval_name(fifths: int, octaves: int = 0, *, title: bool = False) -> Sentence:
    """Upwards, with its article. `octaves=1` makes a unison an octave, and a second a ninth.

    A `title` starts a sentence.

    >>> interval_name(10), interval_name(-5, octaves=1)
    ('an augmented sixth', 'a minor ninth')
    """
    sizes = (
        say("size", "unison"), say("size", "second"), say("size", "third"), say("size", "fourth"),
        say("size", "fifth"), say("size", "sixth"), say("size", "seventh"), say("size", "octave"),
        say("size", "ninth"),
    )  # fmt: skip
    steps = letters_up(fifths)
    steps += 7 * bool(octaves and steps < 2)
    facts = {"size": sizes[steps], "steps": steps, "fifths": fifths}
    # Past the perfect and the major intervals, every seven fifths widen one by a semitone.
    width = 0 if abs(fifths) <= 1 else min((abs(fifths) + 8) // 7, 4)
    if title:
        return {
            -4: say("interval", "A triply diminished {size}", **facts),
            -3: say("interval", "A doubly diminished {size}", **facts),
            -2: say("interval", "A diminished {size}", **facts),
            -1: say("interval", "A minor {size}", **facts),
            0: say("interval", "A perfect {size}", **facts),
            1: say("interval", "A major {size}", **facts),
            2: say("interval", "An augmented {size}", **facts),
            3: say("interval", "A doubly augmented {size}", **facts),
            4: say("interval", "A triply augmented {size}", **facts),
        }[width if fifths > 0 else -width]
    return {
        -4: say("interval", "a triply diminished {size}", **facts),
        -3: say("interval", "a doubly diminished {size}", **facts),
        -2: say("interval", "a diminished {size}", **facts),
        -1: say("interval", "a minor {size}", **facts),
        0: say("interval", "a perfect {size}", **facts),
        1: say("interval", "a major {size}", **facts),
        2: say("interval", "an augmented {size}", **facts),
        3: say("interval", "a doubly augmented {size}", **facts),
        4: say("interval", "a triply augmented {size}", **facts),
    }[width if fifths > 0 else -width]


def quality_name(quality: Quality) -> Sentence:
    """
    >>> quality_name("minor"), quality_name("German sixth")
    ('minor triad', 'German sixth')
    """
    facts = {"quality": quality}
    return {
        "major": say("quality", "major triad", **facts),
        "minor": say("quality", "minor triad", **facts),
        "diminished": say("quality", "diminished triad", **facts),
        "augmented": say("quality", "augmented triad", **facts),
        "dominant seventh": say("quality", "dominant seventh", **facts),
        "major seventh": say("quality", "major seventh", **facts),
        "minor seventh": say("quality", "minor seventh", **facts),
        "half-diminished seventh": say("quality", "half-diminished seventh", **facts),
        "diminished seventh": say("quality", "diminished seventh", **facts),
        "Italian sixth": say("quality", "Italian sixth", **facts),
        "French sixth": say("quality", "French sixth", **facts),
        "German sixth": say("quality", "German sixth", **facts),
    }[quality]


def cadence_name(kind: str) -> Sentence:
    """
    >>> cadence_name("phrygian")
    'Phrygian half cadence'
    """
    return {
        "perfect authentic": say("cadence", "perfect authentic cadence", cadence=kind),
        "imperfect authentic": say("cadence", "imperfect authentic cadence", cadence=kind),
        "half": say("cadence", "half cadence", cadence=kind),
        "phrygian": say("cadence", "Phrygian half cadence", cadence=kind),
        "deceptive": say("cadence", "deceptive cadence", cadence=kind),
        "plagal": say("cadence", "plagal cadence", cadence=kind),
    }[kind]


def is_pickup(numbers: Sequence[str], measure: int) -> bool:
    """Whether the page leaves a measure uncounted. Some files give 0 to every measure."""
    return list(numbers[measure : measure + 2]) == ["0", "1"]


def measure_words(numbers: Sequence[str], measure: int) -> Sentence:
    """For use within a sentence.

    >>> measure_words(["0", "1"], 0), measure_words(["0", "1"], 1)
    ('the pickup', 'measure 1')
    """
    if is_pickup(numbers, measure):
        return say("pickup", "the pickup", measure=measure)
    return say("measure", "measure {number}", number=numbers[measure], measure=measure)
