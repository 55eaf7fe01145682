"""Why PSE or PS13b chose a spelling or a key, from the costs and ranks that it used.

A spelling is explained by solving its staff measure again with each alternative forced.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spellwright.base.sentences import Facts, Sentence, say
from spellwright.model.notes import Ints
from spellwright.model.reasons import Explanation, Option
from spellwright.model.settings import Ordering
from spellwright.spellers.paper import local_keys
from spellwright.spellers.paper.passing import Figure, Rewritten
from spellwright.spellers.paper.search import Cells, cheapest_costs
from spellwright.spellers.paper.staff_measures import pin_at, with_pin
from spellwright.spellers.paper.tables import Method, Solution
from spellwright.theory import pitch
from spellwright.theory.keys import Key, major_or_minor, relative
from spellwright.theory.names import degree_name
from spellwright.theory.scales import (
    BLUE_FIFTH,
    BLUE_THIRD,
    LEADING_NOTE,
    MELODIC_SIXTH,
    OWN_DEGREES,
    scale_of,
)

_LONGEST_EXPLAINED = 300
"""An explanation must come at once, and the search takes a step for each note."""
_KEYS_SHOWN = 5
_WEIGHTS = np.array([local_keys.COST_WEIGHT, local_keys.PREVIOUS_WEIGHT, local_keys.GLOBAL_WEIGHT])
_MARKS = {
    "major blues": BLUE_THIRD, "minor blues": BLUE_FIFTH,
    "harmonic minor": LEADING_NOTE, "melodic minor": MELODIC_SIXTH,
    **{str(mode): own for mode, (own, _) in OWN_DEGREES.items()},
}  # fmt: skip
"""The degree by which each scale is known."""

Cost = tuple[int, ...]


@dataclass(frozen=True)
class PaperReasons:
    """Explains the choices of PSE or PS13b on demand."""

    method: Method
    solutions: Mapping[int, Solution]
    """By staff."""
    leading: Solution
    """The solution whose keys the analysis shows."""
    table: Ints
    """Its first table."""
    rewritten: Mapping[int, Rewritten]
    """What the passing-note rules did, by row."""
    shown_keys: tuple[Key, ...]
    """After the mode correction."""

    def why_spelling(self, row: int) -> Explanation[int]:
        method, task = self.method, self.method.task
        notes, pins = task.notes, task.pins.spellings
        struck = int(notes.struck_row[row])
        solution = self.solutions[int(notes.staff[struck])]
        read = solution.staff_measures
        at = int(np.flatnonzero(read.rows == struck)[0])
        music, step = read.distinct[read.content[read.staff_measure[at]]], int(read.step[at])
        key, local = solution.keys_at(notes.measure[struck])
        spellings = pitch.plainest_first(int(notes.midi[row]))
        winner = searched = int(solution.spellings[at])

        costs: dict[int, Cost] = dict.fromkeys(spellings, ())
        columns: tuple[Sentence, ...] = ()
        if not method.searches or len(music) > _LONGEST_EXPLAINED:
            how, won, lost = _unweighed(method)
            reasons = dict.fromkeys(spellings, lost) | {winner: won}
        else:
            forced = [with_pin(music, step, spelling) for spelling in spellings]
            each = np.arange(len(forced))
            cells = Cells(forced, [method.second_cost_model(key, local)], each, 0 * each)
            found = cheapest_costs(cells, task.progress).tolist()
            costs = dict(zip(spellings, map(tuple, found), strict=True))
            columns = _headings(task.settings.ordering)
            how = say(
                "how-costs-decide",
                "The figures are those of the cheapest way to write this staff’s measure with the "
                "note spelled so; the first that differs decides, and the lower wins.",
            )
            reasons = _by_cost(winner, costs, task.settings.ordering)

        if struck in pins or pin_at(music, step) is not None:
            winner = pins.get(struck, searched)
            reasons = dict.fromkeys(spellings, _ruled_out()) | {winner: _pinned(struck in pins)}
        if struck in self.rewritten:
            winner, figure = self.rewritten[struck]
            reasons[searched], reasons[winner] = _by_passing_rule(figure)

        order = dict.fromkeys([winner, *sorted(costs, key=lambda s: (s != searched, costs[s]))])
        figures = {spelling: tuple(map(str, cost)) for spelling, cost in costs.items()}
        options = tuple(Option(s, figures.get(s, ("–",) * len(columns)), reasons[s]) for s in order)
        return Explanation(columns, options, how, self._spelling_facts(row, struck, local))

    def _spelling_facts(self, row: int, struck: int, local: Key) -> tuple[Sentence, ...]:
        task = self.method.task
        shown = self.shown_keys[task.notes.measure[struck]]
        tied = say("tied", "This note continues a tie, so it follows the note that was struck.")
        facts = [tied] if row != struck else []
        if shown.has_scale:
            facts.append(_place_in_scale(int(task.notes.midi[row]), shown))
        if local == shown or (task.settings.published and not self.method.searches):
            return tuple(facts)
        if local.signature == shown.signature and (local.has_scale or shown.has_scale):
            fact = say(
                "spelled-in-other-mode",
                "The local key used for spelling was another mode of the same signature.",
            )
        elif local == relative(shown):
            fact = say(
                "spelled-in-relative",
                "The local key used for spelling was the relative of the key shown.",
            )
        else:
            fact = say(
                "spelled-alone",
                "This staff was spelled alone, in another local key than the one shown.",
            )
        return *facts, fact

    def why_key(self, measure: int) -> Explanation[Key]:
        task, solution, shown = self.method.task, self.leading, self.shown_keys[measure]
        key_set, local = solution.key_set, int(solution.local_keys[measure])
        previous, assumed = solution.previous_keys[measure], solution.global_keys[measure]
        pinned = measure in task.pins.local_keys
        alone = say(
            "alone", "Each staff was read alone. These keys are those of the fullest staff."
        )
        facts = [alone] if len(solution.staff_measures.rows) < len(task.notes) else []
        if shown.has_scale:
            facts.append(_mark_of_scale(shown))
        if not pinned and measure not in solution.staff_measures.measure:
            kept = say("key-carries-on", "With no notes to go by, the key in force carries on.")
            how = say("no-ranks", "No keys are ranked in an empty measure.")
            return Explanation((), (Option(shown, (), kept),), how, tuple(facts))

        by_cost = local_keys.cost_ranks(self.table[measure : measure + 1])[0]
        nearness = key_set.nearness
        ranks = 1 + np.column_stack([by_cost, nearness[previous], nearness[assumed]])
        order = np.argsort(local_keys.standing(key_set, by_cost, previous, assumed), kind="stable")
        winner, options = key_set.keys.index(shown), []
        chosen = say("key-pinned", "You chose this key.")
        for place in list(dict.fromkeys([winner, local, *order.tolist()]))[:_KEYS_SHOWN]:
            if pinned:
                reason = chosen if place == winner else _ruled_out()
            elif place in (winner, local) and winner != local and task.settings.scales == "jazz":
                reason = _other_mode(place == winner)
            elif place in (winner, local):
                reason = _leading_key(place == winner, place == local)
            else:
                reason = _trailing_key(ranks[place] - ranks[local])
            figures = (*ranks[place], ranks[place] @ _WEIGHTS)
            options.append(Option(key_set.keys[place], tuple(map(str, figures)), reason))
        if not task.settings.published:
            uncorrected = say(
                "before-mode-correction",
                "The distances are from the keys as they stood before the mode correction, "
                "which may be the relatives of those shown.",
            )
            facts.append(uncorrected)
        columns = (
            say("rank-by-cost", "Fewest accidentals"),
            say("rank-by-previous", "Near the previous key"),
            say("rank-by-global", "Near the global key"),
            say("rank-total", "Total"),
        )
        how = say(
            "how-ranks-decide",
            "Every key is ranked three ways, 1 being best; the ranks are weighted {weights}, "
            "and the lowest total wins.",
            weights=" : ".join(map(str, _WEIGHTS)),
        )
        return Explanation(columns, tuple(options), how, tuple(facts))


def _by_cost(winner: int, costs: dict[int, Cost], ordering: Ordering) -> dict[int, Sentence]:
    reasons = {winner: _cheapest()}
    for spelling in costs.keys() - {winner}:
        for at, (own, best) in enumerate(zip(costs[spelling], costs[winner], strict=True)):
            if own != best:
                reasons[spelling] = _losses(ordering, Facts(own=own, best=best))[at]
                break
        else:
            lost = say("tie-lost", "It is just as cheap; the search happened to keep the other.")
            won = say("tie-won", "It ties for the cheapest, and the search happened to keep it.")
            reasons |= {spelling: lost, winner: won}
    return reasons


def _headings(ordering: Ordering) -> tuple[Sentence, ...]:
    """One for each component of the cost."""
    added = [say("summed-costs", "Accidentals and foreign notes")]
    apart = [say("accidentals", "Accidentals"), say("foreign-notes", "Foreign notes")]
    return (
        *(added if ordering == "sum" else apart),
        say("remote-accidentals", "Remote accidentals"),
        say("against-signature", "Against the signature"),
        say("altered-white-keys", "Altered white keys"),
    )


def _losses(ordering: Ordering, counts: Facts) -> tuple[Sentence, ...]:
    """For each component, what is said of a spelling that loses on it."""
    added = counts.say(
        "more-summed-costs",
        "The measure would have more accidentals and notes outside the local key: "
        "{own} against {best}.",
    )
    accidentals = counts.say(
        "more-accidentals", "The measure would have more accidentals: {own} against {best}."
    )
    foreign = counts.say(
        "more-foreign-notes",
        "The measure would have more notes outside the local key: {own} against {best}.",
    )
    remote = counts.say(
        "more-remote-accidentals",
        "The measure would have more accidentals outside the local key’s chromatic scale: "
        "{own} against {best}.",
    )
    against = counts.say(
        "more-against-signature",
        "The measure would have more flats under a sharp signature, or sharps under a flat one: "
        "{own} against {best}.",
    )
    white = counts.say(
        "more-altered-white-keys",
        "The measure would have more sharps or flats that land on white keys: "
        "{own} against {best}.",
    )
    return *([added] if ordering == "sum" else [accidentals, foreign]), remote, against, white


def _unweighed(method: Method) -> tuple[Sentence, Sentence, Sentence]:
    """Why there are no figures, and what is said of the winner and of the others."""
    if method.searches:
        how = say(
            "too-long-to-weigh",
            "This measure is too long to work out the figures of each spelling on demand.",
        )
        return how, _cheapest(), say("no-cheaper", "It makes the measure no cheaper.")
    how = say(
        "how-scale-decides",
        "PS13b weighs no alternatives for a note: it reads the spelling off a key’s chromatic "
        "scale.",
    )
    if method.task.settings.published:
        won = say("in-global-scale", "The global key’s chromatic scale spells this pitch so.")
        lost = say("not-in-global-scale", "It is not in the global key’s chromatic scale.")
    else:
        won = say("in-local-scale", "The local key’s chromatic scale spells this pitch so.")
        lost = say("not-in-local-scale", "It is not in the local key’s chromatic scale.")
    return how, won, lost


def _by_passing_rule(figure: Figure) -> tuple[Sentence, Sentence]:
    """What is said of the search's spelling, and of the rule's."""
    name = {
        "lower": say("lower-neighbour", "a lower neighbour note"),
        "upper": say("upper-neighbour", "an upper neighbour note"),
        "falling": say("falling-passing", "a falling passing note"),
        "rising": say("rising-passing", "a rising passing note"),
    }[figure]
    return (
        say("overruled", "It was the first choice, until a passing-note rule overruled it."),
        say("by-rule", "A passing-note rule decided: {note} takes a letter of its own.", note=name),
    )


def _cheapest() -> Sentence:
    return say("cheapest", "It belongs to the cheapest way of writing this measure.")


def _ruled_out() -> Sentence:
    return say("ruled-out", "Your correction rules it out.")


def _pinned(itself: bool) -> Sentence:
    if itself:
        return say("spelling-pinned", "You chose this spelling for this note.")
    return say("doubled", "You chose this spelling for another note of this pitch in the chord.")


def _leading_key(shown: bool, ranked_best: bool) -> Sentence:
    if shown and ranked_best:
        return say("best-ranks", "It has the best ranks.")
    if ranked_best:
        return say(
            "made-relative",
            "It had the best ranks, but the mode correction turned it into its relative.",
        )
    return say(
        "mode-corrected",
        "The mode correction chose it over its relative, "
        "from the tonic chord, the leading note and the bass here and nearby.",
    )


def _place_in_scale(midi: int, key: Key) -> Sentence:
    """By degree, which holds on either enharmonic side."""
    for spelling in scale_of(key):
        if pitch.pitch_class(spelling) == midi % 12:
            degree = degree_name(spelling, major_or_minor(key))
            return say(
                "in-scale", "The measure’s scale has this pitch, as {degree}.", degree=degree
            )
    return say("outside-scale", "The measure’s scale does not have this pitch.")


def _mark_of_scale(key: Key) -> Sentence:
    return say(
        "mark-of-scale",
        "This scale differs from the major or minor key on its tonic by {degree}.",
        degree=degree_name(key.tonic + _MARKS[key.scale_name], major_or_minor(key)),
    )


def _other_mode(shown: bool) -> Sentence:
    if shown:
        return say(
            "mode-chosen",
            "The mode correction chose it among the modes of its signature, "
            "from the tonic chord and the bass here and nearby.",
        )
    return say(
        "made-other-mode",
        "It had the best ranks, but the mode correction chose another mode of its signature.",
    )


def _trailing_key(behind: Ints) -> Sentence:
    """From how far a key trails the winner in each ranking."""
    if behind @ _WEIGHTS > 0:
        return (
            say("fits-less", "It fits this measure’s notes less well."),
            say("far-from-previous", "It lies further from the previous key."),
            say("far-from-global", "It lies further from the global key."),
        )[int(np.argmax(behind * _WEIGHTS))]
    if behind[1] > 0:
        return say("tie-previous", "It ties on the total, but lies further from the previous key.")
    if behind[2] > 0:
        return say("tie-global", "It ties on the total, but lies further from the global key.")
    return say(
        "tie-in-every-rank",
        "It ties in every rank; of such keys a major one comes first, then the flatter one.",
    )
