"""Files as people save them, and files that must be refused."""

import io
import zipfile

import pytest
from lxml import etree

from spellwright import SpellwrightError, load
from spellwright.base import limits
from tests import scores

TITLE = "Prélude & <fugue>"
CLEAN = scores.musicxml("C4 F#4 Bb4 r | E4:4", title=TITLE)
NOTES = "C4 F#4 Bb4 E4"
INDEX = '<container><rootfiles><rootfile full-path="{}"/></rootfiles></container>'


@pytest.fixture
def opened(tmp_path):
    def open_bytes(data, name="score.xml"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return load(tmp_path / name)

    return open_bytes


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def with_doctype(doctype, title):
    text = CLEAN.replace("<score-partwise", f"<!DOCTYPE score-partwise {doctype}>\n<score-partwise")
    return text.replace("Prélude &amp; &lt;fugue&gt;", title)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-16", "utf-8"),
        ("UTF-8", "utf-16"),
        ("UTF-8", "cp1252"),
        ("ISO-8859-1", "latin-1"),
        ("ISO-8859-1", "utf-8"),
        ("macintosh", "mac-roman"),
    ],
)
def test_encodings(opened, declared, actual, packed):
    data = CLEAN.replace("UTF-8", declared).encode(actual)
    score = opened(zipped({"score.xml": data}) if packed else data)
    assert (score.title, scores.names(score)) == (TITLE, NOTES)


@pytest.mark.parametrize(
    "text",
    [
        f"\n\n  {CLEAN}",
        CLEAN.replace("\n", "\r\n") + "\x1a\x00",
        CLEAN.replace('version="4.0"', 'xmlns="urn:music"'),
        CLEAN.replace("<alter>1<", "<alter>1.0<").replace("<divisions>12<", "<divisions>12.00<"),
    ],
)
def test_untidy_files(opened, text):
    assert scores.names(opened(text, "wrong ending.mid")) == NOTES


def test_an_archive_follows_its_index(opened):
    members = {
        "other.xml": scores.musicxml("D4"),
        "META-INF/container.xml": INDEX.format("a/R&amp;B.xml"),
        "a/R&B.xml": CLEAN,
    }
    assert scores.names(opened(zipped(members))) == NOTES


@pytest.mark.parametrize("index", [{}, {"META-INF/container.xml": INDEX.format("gone.xml")}])
def test_an_archive_without_a_usable_index_is_searched(opened, index):
    members = {"cover.png": b"\x89PNG", **index, "notes.xml": "<notes/>", ".xml": CLEAN}
    assert scores.names(opened(zipped(members))) == NOTES


def test_timewise_is_converted(opened):
    def measure(number, *music):
        bodies = (scores.part(text).partition(">")[2].removesuffix("</measure>") for text in music)
        parts = "".join(f'<part id="P{i}">{body}</part>' for i, body in enumerate(bodies, 1))
        return f'<measure number="{number}">{parts}</measure>'

    measures = measure(7, "E4:4", "C3:4") + measure(8, "F#4:4", "D3:4")
    score = opened(f"<score-timewise>{measures}</score-timewise>")
    assert scores.names(score) == "C3 E4 D3 F#4"
    assert score.measure_numbers == ("7", "8")


def test_entities_are_spelled_out_and_no_other_file_is_read(opened, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "own.dtd").write_text('<!ENTITY outer "private">')
    doctype = (
        f'SYSTEM "{(tmp_path / "own.dtd").as_uri()}" '
        f'[<!ENTITY own "Sonata"><!ENTITY file SYSTEM "{(tmp_path / "private.txt").as_uri()}">]'
    )
    score = opened(with_doctype(doctype, "&own; &eacute;&file;&outer; <![CDATA[&a;]]>"))
    assert score.title == "Sonata é &a;"


def test_entities_that_multiply_are_refused(opened):
    chain = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
    with pytest.raises(SpellwrightError):
        opened(with_doctype(f'[<!ENTITY e0 "la">{chain}]', "&e10;"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (CLEAN[:-200], "cut short"),
        (CLEAN.replace("</pitch>", "</pich>"), "broken at line 3"),
        (CLEAN.replace("<divisions>12", "<divisions>0"), "measure 1 .*divisions"),
        (CLEAN.replace("<beat-type>4", "<beat-type>0"), "time signature"),
        (scores.musicxml("r:4"), "no pitched notes"),
        (scores.musicxml("C4", clef="percussion"), "only drums"),
        ("<html><p>hello</p></html>", "not a MusicXML score"),
        ("Dear pupil,", "not a MusicXML, MuseScore"),
        (b"%PDF-1.4", "PDF"),
        (zipped({"a.txt": "hello"}), "no MusicXML"),
        (zipped({"a.mscx": "<museScore/>"}), "MuseScore"),
        (zipped({"a.xml": CLEAN})[:-30], "damaged"),
        (CLEAN.replace("<work>", "<a>" * 300 + "</a>" * 300 + "<work>"), "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_an_unusable_file_gets_one_sentence_with_its_cause(opened, data, cause):
    with pytest.raises(SpellwrightError, match=cause) as error:
        opened(data)
    assert "\n" not in str(error.value)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(SpellwrightError, match="does not exist"):
        load(tmp_path / "gone.xml")
    with pytest.raises(SpellwrightError, match="folder"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("limit", "things"),
    [
        ("FILE_BYTES", "bytes"),
        ("UNPACKED_BYTES", "bytes when unpacked"),
        ("NOTES", "notes"),
        ("NOTES_AND_RESTS", "notes and rests"),
        ("MEASURES", "measures"),
        ("STAFF_MEASURES", "measures in all"),
        ("TAGS", "XML tags"),
    ],
)
def test_limits(opened, monkeypatch, limit, things):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(SpellwrightError, match=f"too large.* 1 {things}"):
        opened(zipped({"score.xml": CLEAN}))


@pytest.mark.parametrize("filler", ["<a/>" * 3, """<a b="" c='' d=""/>"""])
def test_much_xml_beside_little_music_is_refused(monkeypatch, tmp_path, filler):
    monkeypatch.setattr(limits, "TAGS_WITHOUT_MUSIC", 100)
    assert len(scores.score(tmp_path, " | ".join(["C4:4"] * 200)).notes) == 200
    (tmp_path / "a.xml").write_text(
        scores.musicxml("C4").replace("<note>", filler * 150 + "<note>")
    )
    with pytest.raises(SpellwrightError) as refusal:
        load(tmp_path / "a.xml")
    assert refusal.value.args[0].kind == "too-large"


def test_a_score_shares_no_table_of_names_with_the_thread_that_opened_it(tmp_path):
    """The class window reads one student's tree while that thread parses the next."""
    unknown = "".join(f"<own-tag-{number}/>" for number in range(500))
    path = tmp_path / "own.musicxml"
    path.write_text(CLEAN.replace("</measure>", unknown + "</measure>", 1), encoding="utf-8")
    names = etree.memory_debugger.dict_size()
    assert len(load(path).notes) == 4
    assert etree.memory_debugger.dict_size() < names + 500
