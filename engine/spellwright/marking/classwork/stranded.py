"""What was decided about notes that a changed file no longer has."""

from dataclasses import replace

from spellwright.base.sentences import Sentence, say, say_count
from spellwright.marking.classwork.decisions import finding_of, place_of, row_at, with_ids
from spellwright.marking.classwork.work import Work


def with_stranded_comments(work: Work, said: list[Sentence]) -> Work:
    """They join the comment on the whole. The other decisions wait for their notes to return."""
    old = work.decisions
    if not (work.found and (old.note_comments or old.added or old.dismissed or old.counted)):
        return work
    score = work.score
    ids = dict(with_ids(score, work.found))
    added = [finding_of(score, each) for each in old.added]
    places = {place_of(score, each) for each in (*ids, *added) if each}
    kept = {
        place: text
        for place, text in old.note_comments.items()
        if place in places or row_at(score, place) is not None
    }
    numbers = dict(enumerate(score.measure_numbers))
    moved = [
        say("moved-comment", "Measure {number}: {comment}", comment=text,
            number=numbers.get(place.measure, place.measure + 1))
        for place, text in old.note_comments.items()
        if place not in kept
    ]  # fmt: skip
    if moved:
        said.append(say_count(
            "stranded-comments",
            "{count} comment for {name} has lost its note, and is now in the comment on the whole.",
            "{count} comments for {name} have lost their notes, and are now in the comment on the "
            "whole.", len(moved), name=work.name,
        ))  # fmt: skip
    if idle := added.count(None) + len((old.dismissed | old.counted) - set(ids.values())):
        said.append(say_count(
            "stranded-decisions",
            "{count} dismissed or added mistake of {name} no longer applies.",
            "{count} dismissed or added mistakes of {name} no longer apply.", idle, name=work.name,
        ))  # fmt: skip
    comment = "\n".join(filter(None, (old.comment, *moved)))
    return replace(work, decisions=replace(old, comment=comment, note_comments=kept))
