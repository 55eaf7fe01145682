import numpy as np

from spellwright.marking.proofreading.written import written_notes
from spellwright.theory.pitch import pitch_class
from training.exercises.spelling import drill
from training.proofreading.slips import planted, twins, with_slips

D_MAJOR = np.tile([2, 4, 6, 1, 3, 6, 7, 2], 100)
MEASURE = np.arange(len(D_MAJOR)) // 8
UNTIED = MEASURE % 2 == 0


def test_one_note_in_a_hundred_is_spoiled_and_only_untied_black_keys():
    wrong = planted(D_MAJOR, UNTIED, MEASURE, False, np.random.default_rng(0))
    assert wrong.sum() == 8
    assert UNTIED[wrong].all()
    assert set(twins(D_MAJOR[wrong]).tolist()) <= {-6, -5}


def test_a_spread_slip_takes_its_name_throughout_the_measure():
    wrong = planted(D_MAJOR, UNTIED, MEASURE, True, np.random.default_rng(0))
    spoiled = set(zip(MEASURE[wrong], D_MAJOR[wrong], strict=True))
    assert len(spoiled) == 4
    assert wrong.tolist() == [pair in spoiled for pair in zip(MEASURE, D_MAJOR, strict=True)]


def test_slips_in_drills_change_names_and_never_pitches():
    random, changed = np.random.default_rng(0), 0
    for _ in range(50):
        piece = drill(random)
        notes = written_notes(piece.notes, piece.spellings, piece.signatures)
        spoiled = with_slips(notes, random, 0.1)
        assert [pitch_class(s) for s in spoiled.spelling] == (notes.midi % 12).tolist()
        changed += np.count_nonzero(spoiled.spelling != notes.spelling)
    assert changed > 10
