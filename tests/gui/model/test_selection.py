from spellwright_gui.model import selection
from spellwright_gui.model.selection import Selection, across, along
from tests import scores


def test_the_arrow_keys_reach_every_note(tmp_path):
    upper = "gD5 gE5 C5,E5,G5:2 B4:2~ / G4 A4 r G4 | ~B4:2 C5,C5:2"
    notes = scores.score(tmp_path, upper, "r C3:3 | r:2 G2,G3:2").notes
    reached, frontier = set(), [selection.first_note_from(notes, 0)]
    while frontier:
        row = frontier.pop()
        reached.add(row)
        moves = {move(notes, row, way) for move in (along, across) for way in (1, -1)}
        frontier += moves - reached
    assert reached == set(range(len(notes)))


def test_sideways_keeps_to_the_staff_and_the_nearest_pitch(tmp_path):
    notes = scores.score(tmp_path, "C4,G4:2 D4,A4:2", "C3 D3 E3 F3").notes
    g, a, d = (notes.midi.tolist().index(midi) for midi in (67, 69, 62))
    assert along(notes, g, 1) == a
    assert along(notes, a, 1) == a
    assert across(notes, a, -1) == d
    assert notes.midi[across(notes, d, -1)] == 52


def test_a_passage_takes_in_every_staff_and_a_label_its_measure(tmp_path):
    notes = scores.score(tmp_path, "C5:2 D5:2~ | ~D5:2 E5:2", "C3:4 | G3:4").notes
    passage = selection.extended(selection.of_notes([2]), notes, 4)
    assert notes.midi[sorted(passage.rows)].tolist() == [74, 55, 74]
    assert passage.measures(notes) == range(2)
    assert notes.midi[Selection(label=1).struck_rows(notes)].tolist() == [74, 55, 76]
