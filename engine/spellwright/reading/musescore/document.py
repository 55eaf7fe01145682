"""A MuseScore file as a whole: its header, its instruments, and which of its staves are shown."""

import re
from collections.abc import Iterator, Mapping

from lxml import etree

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element, number
from spellwright.reading.draft.measures import check_size
from spellwright.reading.draft.music import Draft, DraftStaff, Sign
from spellwright.reading.musescore.chords import Instrument
from spellwright.reading.musescore.lines import Lines
from spellwright.reading.musescore.measures import lay_out
from spellwright.reading.musescore.staves import Shared, StaffReader
from spellwright.reading.musescore.values import QUARTER, text_of, whole

_OLDEST, _NEWEST = 2, 4
_STYLE = "score_style.mss"
_CONCERT_PITCH = re.compile(rb"<concertPitch>\s*(1|true)")
_CREATORS = ("arranger", "lyricist", "poet", "translator")
_PLACEHOLDERS = ("Untitled score", "Subtitle", "Composer / arranger")
_BRACKET = "0"
_TICKS = 480


def read_musescore(root: Element, beside: Mapping[str, bytes]) -> Draft:
    """`beside` holds the other files of a .mscz, where format 4 keeps the style."""
    draft = Draft(quarter=QUARTER)
    version = number(root.get("version")) or 0
    score = root.find("Score")
    if 0 < version < _OLDEST:
        raise SpellwrightError(
            say(
                "old-musescore",
                "The file is from MuseScore 1: open it in a later MuseScore, and save it again.",
            )
        )
    if score is None or not (contents := score.findall("Staff")):
        raise SpellwrightError(say("no-staves", "The MuseScore file holds no staves."))
    if version >= _NEWEST + 1:
        newer = say("new-musescore", "The file is from a newer MuseScore, and may be misread.")
        draft.warnings.append(newer)
    limits.check(len(contents), limits.CONVERTED_VOICES, "staves")
    etree.strip_tags(score, etree.Comment, etree.ProcessingInstruction)
    headings: list[Sign] = []
    times = lay_out(draft, contents[0], headings)
    check_size(len(times) - 1, len(contents), sum(map(len, contents)))
    _read_header(draft, score)
    concert = score.findtext("Style/concertPitch", "0") != "0"
    concert |= bool(_CONCERT_PITCH.search(beside.get(_STYLE, b"")))
    defined = list(_definitions(score))[: len(contents)]
    if len(defined) < len(contents):
        raise SpellwrightError(
            say("no-instrument", "The file is damaged: a staff has no instrument.")
        )
    staves = _staves(draft, defined)
    shown = _shown(draft, defined)
    draft.staves = [staves[index] for index in shown]
    draft.staves[0].signs += [sign for sign in headings if sign.onset < times[-1]]
    if any(sign.onset == times[-1] for sign in headings):
        draft.left_out.add(say("closing-text", "text after the last measure"))
    tick = QUARTER // max(1, whole(score.findtext("Division"), _TICKS))
    shared = Shared(draft, version, tick, times, staves, Lines(draft, times))
    instruments: dict[Element, Instrument] = {}
    # The first staff holds the tempos and endings, even if it is hidden.
    for index in sorted({0, *shown}):
        part, definition = defined[index]
        if part not in instruments:
            instruments[part] = Instrument(part, concert or _keys_at_concert_pitch(contents[index]))
        StaffReader(shared, index, instruments[part], definition).read(contents[index])
    shared.lines.finish()
    return draft


def _keys_at_concert_pitch(staff: Element) -> bool:
    """A bare .mscx of format 4 has no style, but a transposed signature is stored twice."""
    return staff.find("*/*/KeySig/concertKey") is not None and staff.find(".//actualKey") is None


def _read_header(draft: Draft, score: Element) -> None:
    tags = {tag.get("name", ""): (tag.text or "").strip() for tag in score.iterfind("metaTag")}
    tags = {name: text for name, text in tags.items() if text and text not in _PLACEHOLDERS}
    draft.credits = [credit for credit in draft.credits if credit[1] not in _PLACEHOLDERS]
    page = {kind: " ".join(text.split()) for kind, text in reversed(draft.credits)}

    def agrees(kind: str, *names: str) -> bool:
        """Editing the page leaves the tags as they were when the score was begun."""
        return kind not in page or any(tags[n] in page[kind] for n in names if n in tags)

    if agrees("title", "workTitle", "movementTitle"):
        draft.title, draft.movement = tags.pop("workTitle", ""), tags.pop("movementTitle", "")
    else:
        draft.title = page["title"]
    draft.composer = (
        tags.pop("composer", "") if agrees("composer", "composer") else page["composer"]
    )
    draft.work_number, draft.movement_number = (
        tags.pop(n, "") for n in ("workNumber", "movementNumber")
    )
    draft.rights, draft.source = tags.pop("copyright", ""), tags.pop("source", "")
    draft.creators = {role: tags.pop(role) for role in _CREATORS if role in tags}
    draft.other_fields = tags


def _definitions(score: Element) -> Iterator[tuple[Element, Element]]:
    """Each staff's <Part>, and its <Staff> there."""
    for part in score.iterchildren("Part"):
        yield from ((part, staff) for staff in part.iterchildren("Staff"))


def _staves(draft: Draft, defined: list[tuple[Element, Element]]) -> list[DraftStaff]:
    staves = []
    bracket, reach = None, 0
    for index, (part, staff) in enumerate(defined):
        for item in staff.iterfind(f"bracket[@type='{_BRACKET}']") if index >= reach else ():
            bracket, reach = index, index + whole(item.get("span"))
        name, short, track = (
            " ".join(text_of(part.find(path), draft.left_out).split())
            for path in ("Instrument/longName", "Instrument/shortName", "trackName")
        )
        staves.append(DraftStaff(name or track, part, short_name=short))
        staves[-1].bracket = bracket if index < reach else None
    return staves


def _shown(draft: Draft, defined: list[tuple[Element, Element]]) -> list[int]:
    """Of linked staves, which hold the same notes, one is enough: a staff before a tablature."""
    visible = [
        index
        for index, (part, staff) in enumerate(defined)
        if part.findtext("show") != "0" and staff.findtext("isStaffVisible") != "0"
    ] or list(range(len(defined)))
    if len(visible) < len(defined):
        draft.left_out.add(say("hidden-staves", "hidden staves"))
    named = {staff.findtext("eid"): index for index, (_, staff) in enumerate(defined)}
    named |= {str(index + 1): index for index in range(len(defined))}
    tablatures = {i for i in visible if defined[i][1].find("*[@group='tablature']") is not None}
    shown: dict[int, int] = {}
    for index in sorted(visible, key=tablatures.__contains__):
        links = (
            named.get(link.text or "", index) for link in defined[index][1].iterfind("linkedTo")
        )
        shown.setdefault(min([index, *links]), index)
    if len(shown) < len(visible):
        draft.left_out.add(say("linked-staves", "staves that are linked copies of others"))
    if tablatures.intersection(shown.values()):
        draft.warnings.append(say("tablature", "Tablature is shown as notes on a staff."))
    return sorted(shown.values())
