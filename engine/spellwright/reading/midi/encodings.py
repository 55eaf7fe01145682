"""The texts of a MIDI file, which are bytes in an encoding that the file seldom states."""

import codecs
import re
from typing import NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.reading.midi import chunks
from spellwright.reading.midi.chunks import Track

_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254")
_OTHER_SCRIPTS = (
    *("cp1251", "koi8-r", "cp866", "cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949"),
    *("cp1253", "cp1255", "cp1256", "cp874"),
)
"""The encodings that sequencers have used. The fewer there are, the better a short name is told."""
_SELDOM_USED, _SHORT_NAME = ("koi8-r", "cp866", "cp874"), 12
"""These give way where so few bytes also make everyday Chinese."""
_STATED = {b"{@JP}": "cp932", b"{@LATIN}": _WESTERN}
"""The tags of the MIDI Association's RP-026."""
_MUSICAL_WORDS = (
    "(?i)钢琴|鋼琴|提琴|吉他|长笛|長笛|贝司|贝斯|貝斯|旋律|伴奏|舞曲|弦乐|弦樂|二胡|古筝|琵琶|右手|左手"
    "|ピアノ|ﾋﾟｱﾉ|ギター|ベース|ドラム|メロディ|피아노|기타|베이스|드럼|멜로디"
    "|пиано|скрип|гитар|флейт|вокал|голос|мелод|ударн|вальс|песн|πιάνο|κιθάρα|βιολί"
)
"""What track names often say. One such word decides where a few letters are too few to count."""
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{2,}")
_MOST_ACCENTS = 0.45
"""Of the letters of accented words. In other scripts, half the bytes or more are not ASCII."""
_SHORT_LATIN = re.compile(rb"[\xc0-\xff]?[A-Za-z]+[\xc0-\xff]?")
"""Such as "Ré" and "Été", which have more than that share."""
_COMMON_CHARACTERS = {
    "cp932": range(0x81, 0x99),
    "euc_jis_2004": [0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)],
    "gb18030": [0xA1, 0xA3, *range(0xB0, 0xD8)],
    "big5hkscs": range(0xA1, 0xC7),
    "cp949": [0xA1, 0xA3, *range(0xB0, 0xC9)],
}
"""The first bytes of punctuation and the everyday characters, which each standard puts first."""
_MOST_RARE, _MOST_RARE_IN_KOREAN = 0.34, 0.1
"""A name may have one rare character in three, but Korean is all but free of them."""
_SAMPLE_BYTES = 4000
_CHANCE_UTF8 = 4
"""So few bytes of another encoding may happen to be valid UTF-8."""


class TextEvent(NamedTuple):
    """A name, a lyric or another text of a track."""

    time: int
    kind: int
    text: str


def read_texts(tracks: list[Track], warnings: list[Sentence]) -> list[list[TextEvent]]:
    """By track. All texts are weighed together, since one name is too short to tell much."""
    raw = [[meta for meta in track.metas if meta[1] in chunks.TEXTS] for track in tracks]
    legacy = [(kind, data) for metas in raw for _, kind, data in metas if _unicode(data) is None]
    tags = (data[: data.find(b"}") + 1].upper() for metas in raw for _, _, data in metas)
    encoding = next((_STATED[tag] for tag in tags if tag in _STATED), None)
    if legacy and not encoding:
        sample = b"".join(_until_nul(data) + b" " * (kind != chunks.LYRIC) for kind, data in legacy)
        encoding = guess_encoding(sample[:_SAMPLE_BYTES])
        # Western is what the file would be read as anywhere, so it needs no remark.
        if encoding != _WESTERN:
            warnings.append(
                say(
                    "guessed-encoding",
                    "The MIDI file does not say how its text is encoded, so it is read as "
                    "{script} ({encoding}), which is a guess.",
                    script=_script(encoding),
                    encoding=encoding,
                )
            )
    return [
        [TextEvent(track.time(tick), kind, _decode(data, encoding)) for tick, kind, data in metas]
        for track, metas in zip(tracks, raw, strict=True)
    ]


def _script(encoding: str) -> Sentence:
    return {
        "cp1250": say("script", "Central European"),
        "cp1254": say("script", "Turkish"),
        **dict.fromkeys(["cp1251", "koi8-r", "cp866"], say("script", "Cyrillic")),
        **dict.fromkeys(["cp932", "euc_jis_2004"], say("script", "Japanese")),
        "gb18030": say("script", "simplified Chinese"),
        "big5hkscs": say("script", "traditional Chinese"),
        "cp949": say("script", "Korean"),
        "cp1253": say("script", "Greek"),
        "cp1255": say("script", "Hebrew"),
        "cp1256": say("script", "Arabic"),
        "cp874": say("script", "Thai"),
    }[encoding]


def guess_encoding(sample: bytes) -> str:
    """The script is told first: chardet alone takes a lone "à" for Cyrillic."""
    import chardet  # Its models take 0.2 s to load, which most files need not pay.

    candidates = list(_LATIN if _is_latin(sample) else _OTHER_SCRIPTS)
    readings = {name: text for name in candidates if (text := _whole(sample, name)) is not None}
    musical = [name for name, text in readings.items() if re.search(_MUSICAL_WORDS, text)]
    usual = [name for name, text in readings.items() if not _is_rare(text, name)]
    if "gb18030" in usual and len(sample) <= _SHORT_NAME:
        usual = [name for name in usual if name not in _SELDOM_USED]
    candidates = musical or usual or [_WESTERN]
    if len({readings.get(name) for name in candidates}) == 1:
        return candidates[0]
    found = chardet.detect(sample, include_encodings=candidates, no_match_encoding=candidates[0])
    text = _whole(sample, found["encoding"] or candidates[0])
    return next((name for name in candidates if readings[name] == text), candidates[0])


def _is_latin(sample: bytes) -> bool:
    words = [word for word in _WORD.findall(sample) if not word.isascii()]
    letters = b"".join(words)
    accents = sum(byte >= 0x80 for byte in letters)
    return accents <= _MOST_ACCENTS * len(letters) or all(map(_SHORT_LATIN.fullmatch, words))


def _is_rare(text: str, encoding: str) -> bool:
    """Short words in any script decode as Chinese characters too, but as unusual ones."""
    if encoding not in _COMMON_CHARACTERS:
        return False
    codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
    rare = sum(code[0] not in _COMMON_CHARACTERS[encoding] for code in codes)
    return rare > (_MOST_RARE_IN_KOREAN if encoding == "cp949" else _MOST_RARE) * len(codes)


def _until_nul(data: bytes) -> bytes:
    return data.split(b"\0")[0]


def _whole(data: bytes, encoding: str) -> str | None:
    """The text, if the bytes are valid but for a last letter that was cut in two."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeDecodeError:
        return None


def _unicode(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "ignore").split("\0")[0]
    data = _until_nul(data)
    text = _whole(data, "utf-8")
    # "Café" in Latin-1 would pass for "Caf" and half a letter.
    if text is None or (len(text.encode()) < len(data) and len(text) + 1 >= len(text.encode())):
        return None
    return text.removeprefix("\ufeff")


def _decode(data: bytes, encoding: str | None) -> str:
    text = _unicode(data)
    by_chance = encoding in _OTHER_SCRIPTS and len(data.strip()) <= _CHANCE_UTF8
    if text is None or (by_chance and not data.isascii()):
        return _until_nul(data).decode(encoding or _WESTERN, "ignore")
    return text
