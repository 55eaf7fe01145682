from tests import scores
from tests.engine.spellers.context.music import joined, phrase, spell


def kinds(sentences):
    return [each.kind for each in sentences]


def test_the_facts_about_a_note_are_true(tmp_path):
    tune = "E5:4 | F5:0.5 F#5:0.5 G5:3~ | ~G5:4 | E5:4"
    score = scores.score(tmp_path, tune, phrase(0))
    analysis = spell(score, score.signatures)
    sharp = score.notes.midi.tolist().index(78)
    facts = analysis.reasons.why_spelling(sharp).facts
    assert kinds(facts) == [
        "off-beat",
        "short",
        "in-top",
        "from-below",
        "to-above",
        "file-signature",
    ]
    assert facts[2] == "It is in the top voice, against 3 other pitch classes."
    assert facts[-1].facts["signs"].facts["signature"] == 0
    tied = score.notes.struck.tolist().index(False)
    assert analysis.reasons.why_spelling(tied).facts[0].kind == "tied"


def test_a_signature_that_was_not_seen_is_not_given_as_a_fact(tmp_path):
    score = scores.score(tmp_path, joined(phrase(5), phrase(5)))
    for signatures in (None, score.signatures):
        reasons = spell(score, signatures).reasons
        assert "file-signature" not in kinds(
            reasons.why_key(2).facts + reasons.why_spelling(0).facts
        )


def test_the_facts_about_a_key_are_true(tmp_path):
    reasons = spell(scores.score(tmp_path, joined(phrase(1), "r:4", phrase(1)))).reasons
    facts = reasons.why_key(2).facts
    assert kinds(facts) == ["in-scale", "on-dominant", "has-leading-note", "same-key"]
    assert facts[0].facts == {"inside": 16, "count": 16}
    assert reasons.why_key(4).facts[0].kind == "empty-measure"


def test_a_doubtful_note_is_less_sure_than_a_plain_one(tmp_path):
    score = scores.score(tmp_path, joined(phrase(0), "F#4:4", phrase(0)))
    confidence = spell(score).confidence
    assert confidence[0] > 0.99 > confidence[score.notes.midi.tolist().index(66)]


def test_a_passing_key_is_told_as_a_fact_and_leaves_the_label_alone(tmp_path):
    score = scores.score(tmp_path, joined(*[phrase(0)] * 3, phrase(4), *[phrase(0)] * 3))
    analysis = spell(score, keys="sections")
    assert set(analysis.local_keys) == {analysis.key}
    leaning = "The harmony leans to E major here, without settling."
    assert leaning in analysis.reasons.why_key(14).facts
    assert leaning not in analysis.reasons.why_key(2).facts
