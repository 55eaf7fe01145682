"""From a draft to a MusicXML tree, with warnings of all that was repaired or left out."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from lxml import etree

from spellwright.base.sentences import listed
from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.measures import DraftMeasure, cut_into_measures
from spellwright.reading.draft.music import ZERO, Draft, DraftStaff, Sign
from spellwright.reading.draft.part_xml import DraftPartWriter
from spellwright.reading.draft.signs import add

_MOST_NAMED, _MOST_KINDS = 8, 24
_MIDDLE_OCTAVE = 4


def as_musicxml(draft: Draft) -> tuple[Element, list[str]]:
    draft.staves = [staff for staff in draft.staves if any(staff.voices.values())]
    for staff in draft.staves:
        _give_clef(staff)
    measures = cut_into_measures(draft)
    root = etree.Element("score-partwise", version="4.0")
    if draft.title:
        add(add(root, "work"), "work-title", draft.title)
    if draft.composer:
        add(add(root, "identification"), "creator", draft.composer, type="composer")
    part_list = add(root, "part-list")
    for number, (_, group) in enumerate(groupby(draft.staves, lambda staff: staff.part), 1):
        staves = list(group)
        name = next((staff.name for staff in staves if staff.name), "")
        add(add(part_list, "score-part", id=f"P{number}"), "part-name", name)
        DraftPartWriter(draft, staves, measures).write(add(root, "part", id=f"P{number}"))
    etree.indent(root)
    return root, _warnings(draft, measures)


def _give_clef(staff: DraftStaff) -> None:
    if not any(sign.element.tag == "clef" and not sign.onset for sign in staff.signs):
        tones = [tone for voice in staff.voices.values() for e in voice for tone in e.tones]
        low = sum(tone.octave < _MIDDLE_OCTAVE for tone in tones)
        staff.signs.append(Sign(ZERO, signs.clef("F" if 2 * low > len(tones) else "G")))


def _warnings(draft: Draft, measures: Sequence[DraftMeasure]) -> list[str]:
    starts = [measure.start for measure in measures]
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for time, text in sorted(draft.remarks):
        places[text][measures[max(0, bisect_right(starts, time) - 1)].number] = None
    warnings = [
        f"{text}, in measure{'s' * (len(numbers) > 1)} {listed(list(numbers), _MOST_NAMED)}."
        for text, numbers in places.items()
    ]
    if draft.left_out:
        warnings.append(f"Left out of the score: {listed(sorted(draft.left_out), _MOST_KINDS)}.")
    return warnings
