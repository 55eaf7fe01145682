"""What students call things, in English, French, German and Spanish.

All are understood at once, so that a mark does not depend on the language of the window. The
patterns have no accents, which are taken off the answer first.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping

Vocabulary = Mapping[str, tuple[str, ...]]
"""What a pattern means in the model answer, and then what else it is right for in a student's."""

_AUTHENTIC = r"(?: (?:authentic|autentica|ganzschluss))?"
# In Britain any authentic cadence is "perfect", and a half cadence is "imperfect".
_CADENCES: Vocabulary = {
    "pac|perfect authentic|cp|parfaite|vgs|cap"
    rf"|(?:vollkommen\w*|(?:autentica )?perfecta){_AUTHENTIC}": ("perfect authentic", "authentic"),
    "iac|imperfect authentic|ci|imparfaite|ugs|cai"
    rf"|(?:unvollkommen\w*|(?:autentica )?imperfecta){_AUTHENTIC}": (
        "imperfect authentic", "authentic"
    ),
    "perfect|full|gs|ganzschluss|authentisch\\w*|autentica": (
        "authentic", "perfect authentic", "imperfect authentic"
    ),
    "ac|authentic": ("authentic",),
    r"phc|phrygian|phrygien(?:ne)?|phrygisch\w*|frigia": ("phrygian", "half"),
    "hc|half|imperfect|semicadence|demi|(?:1/2|½) ?c?|hs|halbschluss|sc|semicadencia": (
        "half", "phrygian"
    ),
    "dc|deceptive|interrupted|cr|romp|(?:inter)?rompue|evitee|ts|trugschluss|rota|engano": (
        "deceptive",
    ),
    rf"pc|plagal\w*{_AUTHENTIC}": ("plagal",),
}  # fmt: skip
_FRENCH_CADENCE = re.compile(r"\b(cp|ci|cr|(im)?parfaite|demi|rompue|phrygienne|plagale)\b")
ROLES: Vocabulary = {
    r"abspr\w*(?: \w+note)?|et?|esc|escape|ech|echappee|escapada": ("escape",),
    r"app?|appog+iatur[ae]?|apoyatura|freier(?: vorhalt)?": ("appoggiatura",),
    r"[auc]?pt?|[au]?pn|passing|np|passage|dg|durchgang\w*|paso": ("passing",),
    "[ul]?nt?|neighbou?r(?:ing)?|aux|auxiliary|br|brod|broderie|wn?|wechsel(?:note|ton)|bord"
    "|bordadura|fl|floreo": ("neighbour",),
    "s|susp?|suspension|[2479]-[3368]": ("suspension",),
    "retardo?": ("suspension", "retardation"),
    r"vh|vorhalt\w*": ("suspension", "appoggiatura"),
    "r|ret|retardation": ("retardation", "suspension"),
    "ant|anti[cz]ipa[tc]ion|va|vor(?:aus|weg)nahme": ("anticipation",),
    "ped|pedale?|op|orgelpunkt|liegeton": ("pedal",),
}
INITIALS = {"d": "Durchgang", "v": "Vorhalt", "b": "broderie", "f": "floreo"}
"""Only in a blank, since anywhere else such a letter is a key or a numeral."""
_IN_ENGLISH = {
    r"accord de quinte": "",
    r"(?<=\d)(?:[ct]e|de|eme|e|[rtdmv]?a)(?= )|(?<=\d)(?:[ct]e|eme|e)$": "",
    r"\baccord|\bacorde|\bparfait\b|\bperfecto\b|dreiklang|\btriada|\btriade|\bde\b|[ªº]": "",
    r"demi[- ]?diminuee?|halbvermindert(?:e[rs]?)?|semidisminuid[ao]|sensible": "half-diminished",
    r"majeure?|mayor|\bgross(?:e[rs]?)?|\bgr\.|\bdur": "major",
    r"mineure?|menor|\bklein(?:e[rs]?)?|\bkl\.|\bmoll": "minor",
    r"\bjust[ea]|\breine?|(?<=\d) ?j$": "perfect",
    r"augmentee?\b|aumentad[ao]|\baum\b|ubermassig(?:e[rs]?)?|\buberm\.": "augmented",
    r"diminuee?|disminuid[ao]|\bdism?\b|vermindert(?:e[rs]?)?|\bverm\.": "diminished",
    r"dominante": "dominant",
    r"unisson|unisono|prime\b": "1", r"seconde|segunda|sekunde?": "2", r"tierce|tercera|terz": "3",
    r"quarte?\b|cuarta": "4", r"quint[ae]?\b": "5", r"sixte\b|sext[ae]?\b": "6",
    r"septieme|septim[ae]?|septakkord": "7", r"octava|oktave?": "8",
}  # fmt: skip
_GERMAN_INITIALS = {"g": "M", "k": "m", "r": "p", "u": "a", "v": "d"}
_SYLLABLES = {
    "do": "c",
    "ut": "c",
    "re": "d",
    "mi": "e",
    "fa": "f",
    "sol": "g",
    "la": "a",
    "si": "b",
}
_IN_SOLFEGE = re.compile(
    rf"({'|'.join(_SYLLABLES)}) ?(?:(diese|sostenido|[#♯])|(bemol|[b♭]))?(?=$| |m$)", re.IGNORECASE
)
_IN_GERMAN = re.compile(r"([a-h])(is|e?s)?(?:[- ]?(dur|moll))?", re.IGNORECASE)
_SHORT_FORMS = {
    r"[ -]flat|♭": "b", r"[ -]sharp|♯": "#", r"major|maj": "M", r"(?<!di)min(or)?": "m",
    r"perfect|perf": "p", r"augmented|aug|\+": "a", r"diminished|dim|°": "d",
    "unison": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5", "sixth": "6",
    "seventh": "7", "octave": "8", r"(?<=\d)(?:st|nd|rd|th|ve)|triad|chord|\s": "",
}  # fmt: skip


def cadences_among(labels: Iterable[str]) -> Vocabulary:
    """DC is a deceptive cadence, but beside French labels it is a demi-cadence."""
    if any(_FRENCH_CADENCE.search(_plain(each).casefold()) for each in labels):
        return {"dc": ("half", "phrygian"), **_CADENCES}
    return _CADENCES


def meanings(text: str, vocabulary: Vocabulary) -> list[tuple[str, ...]]:
    """Several, if the student hedges. A key before a colon is left aside."""
    pattern = "|".join(rf"\b({each})\b" for each in vocabulary)
    words, known = (
        _plain(text).casefold().replace(".", "").split(":")[-1],
        list(vocabulary.values()),
    )
    return [known[(found.lastindex or 1) - 1] for found in re.finditer(pattern, words)]


def same_name(own: str, right: str) -> bool:
    """Of an interval, a chord or a key. A key's letter alone shows its mode by its case.

    >>> same_name("major 3rd", "M3"), same_name("m3", "M3"), same_name("e flat", "E♭ minor")
    (True, False, True)
    >>> same_name("große Terz", "tierce majeure"), same_name("B-Dur", "si bémol majeur")
    (True, True)
    """
    mode = "m" if own[:1].islower() else "M"
    is_german = bool(re.search("dur|moll", right, re.IGNORECASE))
    own, right = _short(own, is_german), _short(right, is_german)
    return right in (own, re.fullmatch("[a-g][b#]?[Mm]", right) and own + mode)


def _short(name: str, is_german: bool) -> str:
    """Only the M of M3 keeps its case. The number comes last, as it does in English."""
    name = _with_english_tonic(_plain(name), is_german)
    name = re.sub(r"^[gkruv](?= ?\d$)", lambda found: _GERMAN_INITIALS[found[0]], name)
    name = re.sub(r"M(?=[A-Za-z]{2})|[^M]", lambda found: found[0].lower(), name)
    for pattern, short in (*_IN_ENGLISH.items(), *_SHORT_FORMS.items()):
        name = re.sub(pattern, short, name)
    return re.sub(r"^(\d)(\D+)$", r"\2\1", name)


def _with_english_tonic(name: str, is_german: bool) -> str:
    """A lone B is German only where the model answer is."""
    if found := _IN_SOLFEGE.match(name):
        tonic = _SYLLABLES[found[1].lower()] + "#" * bool(found[2]) + "b" * bool(found[3])
        return tonic + name[found.end() :]
    found = _IN_GERMAN.fullmatch(name)
    if not found or (name.lower() == "b" and not is_german):
        return name
    letter, sign = found[1].lower(), (found[2] or "").lower()
    tonic = {"h": "b", "b": "bb"}.get(letter, letter) + {"": "", "is": "#"}.get(sign, "b")
    return f"{tonic} {found[3] or ''}"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.replace("ß", "ss"))
    return "".join(each for each in letters if not unicodedata.combining(each))
