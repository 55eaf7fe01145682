"""Whatever a student writes gets a mark that adds up, and findings that point at their notes."""

from hypothesis import given, settings
from hypothesis import strategies as st

from spellwright import proofread
from tests.docstrings import score_of

NAMES = st.sampled_from(["C", "D", "E", "F", "G", "A", "B", "F#", "G#", "Bb", "Ab"])
RHYTHMS = st.sampled_from([(1, 1, 1, 1), (2, 2), (4,), (1, 0.5, 0.5, 2), (3, 1), (1, 1)])


@st.composite
def staves(draw):
    layout = draw(st.sampled_from([(1, 1, 1, 1), (2, 2), (3, 1), (1, 1), (2, 1), (1,), (3, 2)]))
    measures, found = draw(st.integers(1, 3)), []
    for staff, most in enumerate(layout):
        notes = st.builds("{}{}".format, NAMES, st.sampled_from([5 - staff, max(4 - staff, 2)]))
        chords = st.lists(notes, min_size=max(most - 1, 1), max_size=most, unique=True).map(
            ",".join
        )
        sound = st.one_of(chords, chords, chords, chords, st.just("r"))
        bars = [
            " ".join(f"{draw(sound)}:{each}" for each in draw(RHYTHMS)) for _ in range(measures)
        ]
        found.append(" | ".join([*bars, f"{draw(chords)}:4"]))
    return found


@settings(max_examples=25)
@given(
    staves(),
    st.sampled_from(["none", "own bass", "another"]),
    st.sampled_from(["common", "strict"]),
)
def test_any_answer(parts, sheet, rules):
    score = score_of(*parts)
    sheet = {
        "none": None,
        "own bass": score_of(parts[-1]),
        "another": score_of("C3 D3 E3 C3 | " * 5 + "C3"),
    }[sheet]
    found = proofread(score, task="part-writing", given=sheet, rules=rules)
    earned, total = found.points
    assert 0 <= earned <= total
    assert earned == total or found.mistakes
    for each in (*found.mistakes, *found.doubts):
        assert each.reason.kind and each.measure < len(score.measure_numbers)
        assert each.row is None or score.notes.struck[each.row]
        assert (each.kind == "part-writing") == bool(each.rule and each.voices)
        assert len(each.mend) <= 2
