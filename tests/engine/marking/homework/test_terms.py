import pytest

from spellwright import Role, speaking
from spellwright.base.languages import CUSTOMS
from spellwright.marking.homework.answers.terms import ROLES, cadences_among, meanings, same_name
from spellwright.marking.worksheets.questions import cadence_label, role_answer
from spellwright.model.harmony import role_label
from spellwright.theory.keys import KEYS
from spellwright.theory.names import cadence_name, key_name, quality_name

CADENCES = "perfect authentic", "imperfect authentic", "half", "phrygian", "deceptive", "plagal"
NAMES = (
    "M3, major third, tierce majeure, 3M, 3ce M, große Terz, g3, gr. 3, tercera mayor, 3ª M",
    "m3, minor 3rd, tierce mineure, 3m, kleine Terz, k3, tercera menor, 3ª menor",
    "P5, perfect fifth, quinte juste, 5J, 5te J, reine Quinte, r5, quinta justa",
    "A4, augmented fourth, quarte augmentée, übermäßige Quarte, ü4, cuarta aumentada",
    "m6, minor sixth, sixte mineure, 6te m, 6ta menor, kleine Sexte, sexta menor",
    "d7, diminished seventh, 7ème dim, verminderter Septakkord, séptima disminuida",
    "dominant seventh, septième de dominante, Dominantseptakkord, séptima de dominante",
    "half-diminished seventh, septième de sensible, halbverminderter Septakkord",
    "major triad, accord parfait majeur, Durdreiklang, Dur, tríada mayor",
    "minor triad, accord parfait mineur, Molldreiklang, acorde perfecto menor",
    "diminished triad, accord de quinte diminuée, verminderter Dreiklang",
    "F♯ minor, fa dièse mineur, fis-Moll, fa sostenido menor, fa# mineur",
    "B♭ major, si bémol majeur, B-Dur, Sib mayor",
    "B major, Si majeur, H-Dur",
    "A♭ major, la bemol mayor, As-Dur",
)


def test_a_name_is_the_same_in_every_language_and_like_no_other():
    named = [(at, name) for at, line in enumerate(NAMES) for name in line.split(", ")]
    wrong = [(a, b) for at, a in named for by, b in named if same_name(a, b) != (at == by)]
    assert wrong == []


@pytest.mark.parametrize(
    ("own", "right", "same"),
    [
        ("B", "B-Dur", True),
        ("B", "B major", True),
        ("B", "H-Dur", False),
        ("es", "es-Moll", True),
        ("Es", "es-Moll", False),
    ],
)
def test_a_tonic_alone_is_read_as_the_model_answer_names_it(own, right, same):
    assert same_name(own, right) == same


def test_dc_is_a_half_cadence_among_french_labels():
    assert meanings("DC", cadences_among(["PAC", "DC"]))[0][0] == "deceptive"
    assert meanings("DC", cadences_among(["CP", "DC"]))[0][0] == "half"


@pytest.mark.parametrize("language", CUSTOMS)
def test_the_words_that_we_print_are_understood(language):
    with speaking(language):
        vocabulary = cadences_among(map(cadence_label, CADENCES))
        for kind in CADENCES:
            assert [each[0] for each in meanings(cadence_label(kind), vocabulary)] == [kind]
            offered = meanings(cadence_name(kind), vocabulary)
            assert offered and all(kind in each for each in offered), cadence_name(kind)
        for role in set(Role) - {Role.CHORD_TONE, Role.OTHER}:
            for words in (role_answer(role), role_label(role)):
                assert [role.value in each for each in meanings(words, ROLES)] == [True], words
            assert " " not in role_answer(role)
        own = [*map(key_name, KEYS), *map(quality_name, ("major", "minor", "dominant seventh"))]
    english = [*map(key_name, KEYS), *map(quality_name, ("major", "minor", "dominant seventh"))]
    assert [n for n, right in zip(own, english, strict=True) if not same_name(n, right)] == []
