"""The terms of music theory as musicians read them. Each keeps what it names among its facts.

`naming` chooses the names of notes, whatever the language of the sentence round them.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from spellwright.base.sentences import Sentence, say, say_count
from spellwright.theory import pitch
from spellwright.theory.chords import Quality
from spellwright.theory.keys import Key, alters, playable
from spellwright.theory.scales import LEADING_NOTE, letters_up

Naming = Literal["english", "german", "solfege"]

_SYLLABLES = {"C": "Do", "D": "Re", "E": "Mi", "F": "Fa", "G": "Sol", "A": "La", "B": "Si"}
_GERMAN_EXCEPTIONS = {"Hes": "B", "Ees": "Es", "Aes": "As", "Eeses": "Eses", "Aeses": "Ases"}
_GERMAN_MODES = {
    "major": "Dur", "minor": "Moll",
    "dorian": "Dorisch", "phrygian": "Phrygisch", "lydian": "Lydisch", "mixolydian": "Mixolydisch",
    "aeolian": "Äolisch", "locrian": "Lokrisch",
    "harmonic minor": "Moll (harmonisch)", "melodic minor": "Moll (melodisch)",
    "major blues": "Dur-Blues", "minor blues": "Moll-Blues",
}  # fmt: skip
_SHORT_SCALES = {"blues": "blues", "harmonic": "harm", "melodic": "mel"}


def note_name(spelling: int, naming: Naming = "english") -> str:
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
    natural = naming != "german" and pitch.accidental(spelling) == 0
    natural = natural and any(alters(playable(each))[pitch.letter(spelling)] for each in signatures)
    name = _letters(spelling, naming) + "♮" * natural
    return say("note", "{name}", name=name, spelling=int(spelling), natural=natural)


def _letters(spelling: int, naming: Naming) -> str:
    letter, alter = pitch.letter(spelling), pitch.accidental(spelling)
    if naming == "german":
        name = letter.replace("B", "H") + ("is" * alter if alter > 0 else "es" * -alter)
        return _GERMAN_EXCEPTIONS.get(name, name)
    signs = "♯" * alter if alter > 0 else "♭" * -alter
    return (_SYLLABLES[letter] if naming == "solfege" else letter) + signs


def _cased_tonic(key: Key, naming: Naming) -> str:
    tonic = _letters(key.tonic, naming)
    return tonic.lower() if key.mode == "minor" else tonic


def key_name(key: Key, naming: Naming = "english") -> Sentence:
    """
    >>> key_name(Key(6, "minor")), key_name(Key(6, "minor"), "german")
    ('F♯ minor', 'fis-Moll')
    """
    mode, tonic = key.scale_name, note_name(key.tonic, naming)
    if naming == "german":
        name = f"{_cased_tonic(key, naming)}-{_GERMAN_MODES[mode]}"
        return say("key", "{name}", name=name, tonic=tonic, key=key)
    return {
        "major": say("key", "{tonic} major", tonic=tonic, key=key),
        "minor": say("key", "{tonic} minor", tonic=tonic, key=key),
        "dorian": say("key", "{tonic} Dorian", tonic=tonic, key=key),
        "phrygian": say("key", "{tonic} Phrygian", tonic=tonic, key=key),
        "lydian": say("key", "{tonic} Lydian", tonic=tonic, key=key),
        "mixolydian": say("key", "{tonic} Mixolydian", tonic=tonic, key=key),
        "aeolian": say("key", "{tonic} Aeolian", tonic=tonic, key=key),
        "locrian": say("key", "{tonic} Locrian", tonic=tonic, key=key),
        "harmonic minor": say("key", "{tonic} harmonic minor", tonic=tonic, key=key),
        "melodic minor": say("key", "{tonic} melodic minor", tonic=tonic, key=key),
        "major blues": say("key", "{tonic} major blues", tonic=tonic, key=key),
        "minor blues": say("key", "{tonic} minor blues", tonic=tonic, key=key),
    }[mode]


def short_key_name(key: Key, naming: Naming) -> str:
    """A label under a staff, the same in every language.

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
