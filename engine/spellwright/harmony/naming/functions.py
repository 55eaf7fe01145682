"""The numeral of a chord, from its sound, its key and where it goes.

Degrees are fifths above the tonic. The page's spelling only decides what function leaves open, so
a misspelled note seldom changes a numeral.
"""

from functools import lru_cache
from typing import NamedTuple

from spellwright.harmony.naming.numerals import (
    AUGMENTED_SIXTHS,
    LOWERED_SIXTH,
    NEAPOLITAN,
    Numeral,
)
from spellwright.theory.chords import MEMBERS, Quality, chords_in, fifths_classes
from spellwright.theory.keys import Key, Mode
from spellwright.theory.scales import LEADING_NOTE, in_scale

DOMINANTS: tuple[Quality, ...] = ("major", "dominant seventh")
LEADING_CHORDS: tuple[Quality, ...] = (
    "diminished",
    "half-diminished seventh",
    "diminished seventh",
)
_TRIADS: dict[Mode, dict[int, Mode]] = {
    "major": {-1: "major", 1: "major", 2: "minor", 3: "minor", 4: "minor"},
    "minor": {-4: "major", -3: "major", -2: "major", -1: "minor", 1: "major"},
}
"""The degrees that a key commonly tonicizes."""
_TONIC_MODES: dict[Quality, Mode] = {
    "major": "major",
    "dominant seventh": "major",
    "major seventh": "major",
    "minor": "minor",
    "minor seventh": "minor",
}
_TRITONE, _AUGMENTED_SECOND, _AUGMENTED_SIXTH = 6, 9, 10
_FLATTEST_BORROWED, _SUBTONIC = -5, -2


class Sound(NamedTuple):
    """A chord as it is heard. The root and the bass are degrees modulo 12."""

    root: int
    quality: Quality
    bass: int

    @property
    def classes(self) -> frozenset[int]:
        return fifths_classes(self.root, self.quality)


class Setting(NamedTuple):
    """What surrounds a chord."""

    following: Sound | None = None
    """The next chord with other notes. None at the end of a phrase."""
    before_dominant: bool = False
    """Whether this chord is a six-four whose bass stays to become a dominant's root."""
    following_is_cadential: bool = False
    written: frozenset[int] = frozenset()
    """The degrees that the page has during the chord."""
    has_symbol: bool = False
    """Then a seventh is one wherever it goes: D♭7 to C is ♭II7. And F♯°7 to C is ♯iv°7."""


@lru_cache(maxsize=4096)
def numeral_of(sound: Sound, key: Key, setting: Setting) -> Numeral:
    """`key` has the tonic 0.

    >>> d_major, g_major = Sound(2, "major", 6), Sound(1, "major", 1)
    >>> numeral_of(d_major, Key(0, "major"), Setting(following=g_major)).target
    Key(tonic=1, mode='major', church_mode=None)
    """
    goal = setting.following
    if goal and setting.following_is_cadential:
        goal = Sound(goal.bass, "major", goal.bass)
    leads = goal and (goal.root + LEADING_NOTE) % 12 in sound.classes
    as_stated = setting.has_symbol and sound.quality == "diminished seventh" and not leads
    sound = sound if as_stated else _reheard(sound, key, setting, goal)
    root, quality = sound.root, sound.quality
    inversion = [(root + fifths) % 12 for fifths in MEMBERS[quality]].index(sound.bass)
    if quality in AUGMENTED_SIXTHS:
        tonic = _within(root - LOWERED_SIXTH, _FLATTEST_BORROWED)
        target = Key(tonic, _TRIADS[key.mode].get(tonic, "major")) if tonic else None
        return Numeral(LOWERED_SIXTH, quality, inversion, target)
    if setting.before_dominant and (root, quality) == (0, key.mode):
        return Numeral(0, quality, inversion, name="Cad")
    degree = _degree(sound, key, setting.written)
    if not as_stated and (target := _target(degree, quality, key, goal)):
        return Numeral(LEADING_NOTE if quality in LEADING_CHORDS else 1, quality, inversion, target)
    flat_side = {degree - 12 + fifths for fifths in MEMBERS[quality]}
    if degree > _TRITONE and flat_side <= setting.written:
        degree -= 12  # It leads nowhere, so the page decides.
    if (degree, quality) == (NEAPOLITAN, "major") and not in_scale(degree, key):
        return Numeral(degree, quality, inversion, name="N")
    return Numeral(degree, quality, inversion)


def is_diatonic(root: int, quality: Quality, key: Key) -> bool:
    return all(in_scale(root + fifths, key) for fifths in MEMBERS[quality])


def _within(degree: int, flattest: int) -> int:
    return flattest + (degree - flattest) % 12


def _degree(sound: Sound, key: Key, written: frozenset[int]) -> int:
    """Diminished chords stand on raised degrees, and the others on lowered ones."""
    if sound.quality in LEADING_CHORDS:
        return _within(sound.root, -1 if key.mode == "major" else _SUBTONIC)
    if sound.root == _TRITONE:
        minor = MEMBERS[sound.quality][1] < 0
        raised = _TRITONE in written or (minor and -_TRITONE not in written)
        return _TRITONE if raised else -_TRITONE
    return _within(sound.root, _FLATTEST_BORROWED)


def _is_written(root: int, quality: Quality, written: frozenset[int]) -> bool:
    """Whether the page has all its members, on either enharmonic side."""
    return any((each.root - root) % 12 == 0 for each in chords_in(written, [quality]))


def _reheard(sound: Sound, key: Key, setting: Setting, goal: Sound | None) -> Sound:
    """Choose among the chords that sound alike."""
    if sound.quality == "diminished seventh":
        return sound._replace(root=_diminished_root(sound, key, setting.written, goal))
    if sound.quality == "augmented":
        return sound._replace(root=_augmented_root(sound, key, setting.written, goal))
    if sound.quality == "French sixth":
        roots = (sound.root, (sound.root + _TRITONE) % 12)
        tonics = {root: _within(root - LOWERED_SIXTH, _FLATTEST_BORROWED) for root in roots}
        root = min(roots, key=lambda root: (not _opens_to(root, goal), abs(tonics[root])))
        return sound._replace(root=root)
    if sound.quality in ("dominant seventh", "German sixth", "Italian sixth") and (
        not setting.has_symbol
    ):
        return sound._replace(quality=_seventh_or_sixth(sound, setting, goal))
    return sound


def _opens_to(root: int, goal: Sound | None) -> bool:
    """Whether `goal` is the dominant a semitone below."""
    return goal is not None and goal.quality in DOMINANTS and (goal.root - root) % 12 == 5


def _seventh_or_sixth(sound: Sound, setting: Setting, goal: Sound | None) -> Quality:
    root, written, following = sound.root, setting.written, setting.following
    roots = [degree for degree in written if (degree - root) % 12 == 0]
    as_sixth = any(each + _AUGMENTED_SIXTH in written for each in roots)
    as_seventh = any(each + _SUBTONIC in written for each in roots)
    to_six_four = (
        following and (following.root - root) % 12 == 4 == (following.bass - root - 1) % 12
    )
    if to_six_four or (goal and _opens_to(root, goal) and goal.quality == "major"):
        sixth = True
    elif (goal and (root - goal.root) % 12 == 1) or root == 1:
        sixth = False
    elif as_sixth != as_seventh:
        # Sevenths that slide down by semitones are written either way.
        sixth = as_sixth and (
            _opens_to(root, goal) or root in (LOWERED_SIXTH % 12, NEAPOLITAN % 12)
        )
    else:
        sixth = root == LOWERED_SIXTH % 12
    if not sixth:
        return "dominant seventh"
    fifth = (root + 1) % 12
    heard = sound.bass == fifth or any(degree % 12 == fifth for degree in written)
    return "German sixth" if heard or not written else "Italian sixth"


def _diminished_root(sound: Sound, key: Key, written: frozenset[int], goal: Sound | None) -> int:
    members = sound.classes
    stacked = [root for root in sorted(members) if _is_written(root, sound.quality, written)]
    if goal and goal.quality in _TONIC_MODES:
        if (leading := (goal.root + LEADING_NOTE) % 12) in members:
            return leading
        if goal.quality in DOMINANTS and (third := (goal.root + 4) % 12) in members:
            return third
        common_tone = (goal.root + _AUGMENTED_SECOND) % 12
        embellished = (0, 1) if key.mode == "major" else (0,)
        if goal.quality in DOMINANTS and goal.root in embellished and common_tone in members:
            if goal.root == 0 and goal.bass == 1 and stacked != [common_tone]:
                return _TRITONE
            return common_tone
    usual = next(root for root in (LEADING_NOTE, _TRITONE, 7) if root in members)
    return next((root for root in stacked if root > 1), usual)


def _augmented_root(sound: Sound, key: Key, written: frozenset[int], goal: Sound | None) -> int:
    members = sound.classes
    if goal and goal.quality == "major" and (goal.root + 1) % 12 in members:
        return (goal.root + 1) % 12
    stacked = [root for root in sorted(members) if _is_written(root, sound.quality, written)]
    usual = (-3, -4, -2, -1) if key.mode == "minor" else (1, 0, -1, 2)
    return next(iter(stacked), next(root % 12 for root in usual if root % 12 in members))


def _target(degree: int, quality: Quality, key: Key, goal: Sound | None) -> Key | None:
    """The key whose dominant or leading-note chord this is, if it is not its own key's."""
    leading = quality in LEADING_CHORDS
    if not leading and quality not in (*DOMINANTS, "augmented"):
        return None
    tonic = _within(degree - (LEADING_NOTE if leading else 1), -_TRITONE)
    usual = _TRIADS[key.mode].get(tonic)
    reached = _TONIC_MODES.get(goal.quality) if goal and goal.root == tonic % 12 else None
    if goal and goal.quality == "dominant seventh" and reached:
        reached = usual or reached  # In a chain of dominants each stands for the key's own triad.
    common_tone = quality == "diminished seventh" and goal and goal.quality in DOMINANTS
    if tonic == 0 or (common_tone and goal and degree - goal.root == _AUGMENTED_SECOND):
        return None
    if is_diatonic(degree, quality, key):
        to_relative = key == Key(0, "minor") and degree == _SUBTONIC and reached
        return Key(tonic, "major") if to_relative else None
    if quality == "major" and degree < -1:
        return None  # Borrowed from the minor.
    if reached and tonic >= _FLATTEST_BORROWED:
        return Key(tonic, reached)
    # A major tonic or subdominant in a minor key, and their like, are chords in their own right.
    borrowed = degree in (0, -1) if quality == "major" else degree in (-1, 2, 3) and leading
    if borrowed or quality == "augmented" or (degree, quality) == (-1, "dominant seventh"):
        return None
    if quality == "half-diminished seventh" and tonic != 1:
        return None
    if usual is None and not leading and tonic in (2, 3, 4):
        usual = "minor"
    if usual is None and quality == "diminished seventh" and tonic >= 2:
        usual = "minor" if tonic < LEADING_NOTE else None
    return Key(tonic, usual) if usual else None
