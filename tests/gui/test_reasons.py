import pytest

from spellwright_gui.model.examples import EXAMPLES
from tests import scores


def row_at(user, onset, midi):
    notes = user.session.document.score.notes
    return int(((notes.onset == onset) & (notes.midi == midi)).argmax())


@pytest.mark.parametrize("algorithm", ["context", "pse"])
def test_the_first_example_has_two_reasons_for_one_sound(launch, algorithm):
    user = launch(algorithm)
    user.drop(str(EXAMPLES[1].path))
    user.choose("View", "Proofread")
    user.wait()
    user.click_note(row_at(user, 6, 66))
    user.why("F♯ is the augmented sixth above A♭. It rises to G.")
    user.click_note(row_at(user, 22, 66))
    user.why("G♭ is the seventh of the dominant of D♭ major. It falls to F.")
    user.click(user.workspace.inspector.cards[1])
    user.why("F♯ sounds as the seventh of V⁷")
    user.choose("View", "Note Names", "German")
    user.why("Ges is the seventh of the dominant of Des-Dur")


def test_a_key_label_has_its_reason(launch):
    user = launch("context")
    user.drop(str(EXAMPLES[3].path))
    user.click_label(3)
    assert "The perfect authentic cadence in measure 5" in user.why("of C major becomes")


def test_a_clarinets_note_has_both_pitches(launch):
    user = launch("context")
    clarinet = scores.part("B4:2 A#4:2 | B4:4", fifths=2, transpose=(-1, -2))
    piano = "A2,E3,C4:2 E3,B3,E4:2 | A2,E3,C4:4"
    user.drop(str(scores.write(user.folder / "duo.musicxml", clarinet, piano)))
    user.click_note(row_at(user, 2, 68))
    user.why("G♯ (written A♯) is the leading note of A minor")
