"""The files of a class, in a folder or a zip, and what each is good for.

A zip is read in memory and never unpacked. Its member has a path as if the zip were a folder.
"""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from pathlib import Path, PurePosixPath

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.files import identity, read_bytes
from spellwright.base.sentences import paragraph, say
from spellwright.base.text import as_utf8
from spellwright.musicxml.programs import refuse_native_file
from spellwright.reading.converting import foreign_format
from spellwright.reading.loading import SUFFIXES
from spellwright.reading.midi.encodings import guess_encoding

MARKING_FOLDER, HAND_BACK_FOLDER = "Spellwright marking", "Hand back"
MARKS_FILE, WHOLE_CLASS_FILE = "marks.csv", "Whole class.pdf"
WORKBOOK_FILE, FEEDBACK_FILE = "marks.xlsx", "Feedback.zip"
_OWN = MARKING_FOLDER, HAND_BACK_FOLDER, MARKS_FILE, WHOLE_CLASS_FILE, WORKBOOK_FILE, FEEDBACK_FILE

MOST_FILES = 10_000
MOST_BYTES = 1_000_000_000
"""Of all that a zip holds, photos too. Its scores together are held to `UNPACKED_BYTES`."""
_DEEPEST_FOLDER, _DEEPEST_ZIP = 8, 2
_HEAD_BYTES, _LINE_BYTES = 16_384, 400
_IGNORED = re.compile(
    r"\..*|~\$.*|.*\.\w+[~,]|.*\.autosave|__MACOSX|Thumbs\.db|desktop\.ini|Icon[\r_]|"
    + "|".join(map(re.escape, _OWN)),
    re.IGNORECASE | re.DOTALL,
)
"""What systems and editors leave behind, and what Spellwright writes."""
_PICTURES = (".jpg", ".jpeg", ".png", ".heic", ".heif", ".gif", ".webp", ".tif", ".tiff", ".bmp")
_SOUNDS = (".mp3", ".wav", ".m4a", ".ogg", ".flac", ".aiff", ".mp4", ".mov")
_ARCHIVES = (".zip", ".rar", ".7z", ".tar", ".gz", ".tgz")
_SCORE_SIGNS = re.compile(rb"^MThd|<score-(part|time)wise|<museScore|^PK.*META-INF/cont", re.DOTALL)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)
_UTF8_FLAG = 0x800
_DOS_ENCODINGS = {"cp1252": "cp850", "cp1250": "cp852", "cp1254": "cp857"}
"""Windows writes a zip's Latin names in these."""


@dataclass(frozen=True, eq=False)
class ClassFile:
    """A file, or an empty folder."""

    path: Path
    time: datetime | None = None
    data: bytes = field(default=b"", repr=False)
    """Of a zip's member. A file on disk is read when it is wanted."""
    problem: str = ""
    """Why it cannot be marked, and what to do about it."""
    first_line: str = ""
    """Of a text file. Blackboard gives the student's full name there."""
    is_folder: bool = False
    name_is_guessed: bool = False

    def read(self) -> bytes:
        if self.problem:
            raise SpellwrightError(self.problem)
        return self.data or read_bytes(self.path)

    def contents(self) -> bytes:
        """Empty if it cannot be read."""
        with suppress(SpellwrightError, ValueError):
            return self.read()
        return b""


def files_in(source: Path, skipped: Collection[Path] = ()) -> list[ClassFile]:
    """All that a folder or a zip holds, with the members of the zips in it."""
    listing = _Listing(source, set(map(identity, skipped)))
    try:
        return list(listing.folder(source, 0) if source.is_dir() else listing.zip(source, None, 1))
    except OSError as error:
        raise SpellwrightError(_unreadable(source, error)) from error


def member_names(zip_file: Path | io.BytesIO) -> list[str]:
    """Of its files. A damaged zip has none."""
    with suppress(*_DAMAGE), zipfile.ZipFile(zip_file) as archive:
        names = archive.namelist()
        return [name for name in names if not name.endswith("/") and not _is_ignored(_parts(name))]
    return []


def is_packed_score(names: list[str]) -> bool:
    """Whether a zip is a .mxl or .mscz under another name."""
    return "META-INF/container.xml" in names


def absolute(path: Path) -> Path:
    """A file that is a link stays one, under its own name."""
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


@dataclass
class _Listing:
    """Counts what it meets, so that the limits hold for all the zips of a class together."""

    source: Path
    skipped: set[object]
    files: int = 0
    unpacked: int = 0

    def folder(self, folder: Path, depth: int) -> Iterator[ClassFile]:
        everything = sorted(folder.iterdir())
        if depth and {MARKS_FILE, WHOLE_CLASS_FILE} & {path.name for path in everything}:
            return  # Marked work was exported here.
        paths = [path for path in everything if not _IGNORED.fullmatch(path.name)]
        self._count(len(paths))
        if depth and not paths:
            yield _empty_folder(folder)
        for path in (path for path in paths if identity(path) not in self.skipped):
            try:
                if not path.is_dir():
                    status = path.stat()
                    time = datetime.fromtimestamp(max(status.st_mtime, 0))
                    read = partial(_start_of, path)
                    yield from self._file(ClassFile(path, time), status.st_size, read, 0)
                elif depth < _DEEPEST_FOLDER and not folder.resolve().is_relative_to(
                    path.resolve()
                ):
                    yield from self.folder(path, depth + 1)
            except OSError as error:
                yield ClassFile(path, problem=_unreadable(path, error))

    def zip(self, path: Path, data: bytes | None, depth: int) -> Iterator[ClassFile]:
        try:
            archive = zipfile.ZipFile(path if data is None else io.BytesIO(data))
        except FileNotFoundError:
            raise
        except _DAMAGE:
            raise SpellwrightError(
                say(
                    "damaged-zip",
                    "The zip “{zip}” is damaged or cut short: get it again.",
                    zip=path.name,
                )
            ) from None
        with archive:
            members = archive.infolist()
            self._count(len(members))
            scores = sum(each.file_size for each in members if _is_score_name(each.filename))
            if sum(each.file_size for each in members) > MOST_BYTES or self._lacks_room(scores):
                raise _too_large(path)
            yield from self._members(path, archive, depth)

    def _members(self, path: Path, archive: zipfile.ZipFile, depth: int) -> Iterator[ClassFile]:
        named = [(_parts(name), info, guess) for name, info, guess in _decoded(archive.infolist())]
        named = [each for each in named if each[0] and not _is_ignored(each[0])]
        filled = {parts[:at] for parts, _, _ in named for at in range(len(parts))}
        taken: set[Path] = set()
        for parts, info, guessed in named:
            member = path.joinpath(*parts)
            if info.filename.endswith(("/", "\\")):
                yield from () if parts in filled else [_empty_folder(member)]
                continue
            while member in taken:  # A zip may hold one name twice.
                member = member.with_name(f"{member.stem}_{member.suffix}")
            taken.add(member)
            file = ClassFile(member, _time_of(info), name_is_guessed=guessed)
            yield from self._file(file, info.file_size, partial(_unpacked, archive, info), depth)

    def _file(
        self, file: ClassFile, size: int, read: Callable[[int], bytes], zips: int
    ) -> list[ClassFile]:
        """`read` gives so many of its first bytes, and it lies within so many `zips`."""
        try:
            if file.path.suffix.lower() == ".zip" and zips < _DEEPEST_ZIP:
                data = self._take(file, size, read) if zips else None
                if is_packed_score(member_names(file.path if data is None else io.BytesIO(data))):
                    return [replace(file, data=data or b"")]
                return list(self.zip(file.path, data, zips + 1)) or [_empty_folder(file.path)]
            if problem := _problem(file.path, size, read, is_member=bool(zips)):
                text = (
                    as_utf8(read(_LINE_BYTES).partition(b"\n")[0])
                    if size and file.path.suffix == ".txt"
                    else b""
                )
                return [replace(file, problem=problem, first_line=text.decode(errors="replace"))]
            return [replace(file, data=self._take(file, size, read) if zips else b"")]
        except SpellwrightError as error:
            return [replace(file, problem=error.args[0])]

    def _take(self, file: ClassFile, size: int, read: Callable[[int], bytes]) -> bytes:
        if self._lacks_room(size):
            raise _too_large(file.path)
        self.unpacked += size
        return read(size)

    def _lacks_room(self, size: int) -> bool:
        return self.unpacked + size > limits.UNPACKED_BYTES

    def _count(self, more: int) -> None:
        if self.files + more > MOST_FILES:
            raise SpellwrightError(say(
                "too-many-files", "“{name}” holds more than {most:,} files: is it a class?",
                name=self.source.name, most=MOST_FILES,
            ))  # fmt: skip
        self.files += more


def _problem(path: Path, size: int, read: Callable[[int], bytes], is_member: bool) -> str:
    """Empty for what seems to be a score, by its name or else by its start."""
    suffix = path.suffix.lower()
    if not size and (is_member or suffix not in SUFFIXES):
        return say("empty-file", "The file is empty. Ask the student for it again.")
    if suffix in SUFFIXES:
        return ""
    refuse_native_file(b"", suffix)
    if suffix == ".pdf":
        what = say("pdf", "A PDF is only a picture of a score.")
    elif suffix in _PICTURES:
        what = say("photo", "A photo cannot be marked.")
    elif suffix in _SOUNDS:
        what = say("recording", "A recording cannot be marked.")
    elif suffix in _ARCHIVES:
        return say("archive", "This archive cannot be opened here. Unpack it, and use its score.")
    elif _SCORE_SIGNS.search(head := read(_HEAD_BYTES)) or foreign_format(as_utf8(head)):
        return ""
    else:
        what = say("no-score", "“{file}” is not a score.", file=path.name)
    return paragraph(
        [what, say("ask-for-score", "Ask the student for the MuseScore or MusicXML file.")]
    )


def _empty_folder(path: Path) -> ClassFile:
    said = say("nothing-handed-in", "Nothing was handed in. Ask the student for the score.")
    return ClassFile(path, problem=said, is_folder=True)


def _too_large(path: Path) -> SpellwrightError:
    return SpellwrightError(say(
        "large-zip", "“{file}” unpacks to too much. Unpack it yourself if you trust it.",
        file=path.name,
    ))  # fmt: skip


def _unreadable(path: Path, error: OSError) -> str:
    return say(
        "unreadable",
        "“{name}” cannot be read: {cause}.",
        name=path.name or path,
        cause=error.strerror,
    )


def _start_of(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _unpacked(archive: zipfile.ZipFile, info: zipfile.ZipInfo, size: int) -> bytes:
    """Of other methods than these two, zipfile unpacks more than it is asked for."""
    if info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with suppress(*_DAMAGE), archive.open(info) as file:
            return file.read(size)
    raise SpellwrightError(say(
        "damaged-member",
        "It is damaged, locked or oddly packed. Unpack the zip yourself, or get it again.",
    ))  # fmt: skip


def _time_of(info: zipfile.ZipInfo) -> datetime | None:
    with suppress(ValueError):
        return datetime(*info.date_time)
    return None


def _decoded(members: list[zipfile.ZipInfo]) -> Iterator[tuple[str, zipfile.ZipInfo, bool]]:
    """Each with its name, and whether that is a guess. macOS writes UTF-8 without saying so."""
    names, legacy = {}, {}
    for info in members:
        names[info] = info.filename
        if not info.flag_bits & _UTF8_FLAG:
            with suppress(UnicodeEncodeError):  # Then zipfile has found a name in Unicode.
                legacy[info] = info.filename.encode("cp437")
                with suppress(UnicodeDecodeError):
                    names[info] = legacy[info].decode()
                    del legacy[info]
    if legacy:
        encoding = guess_encoding(b" ".join(legacy.values())[:_HEAD_BYTES])
        encoding = _DOS_ENCODINGS.get(encoding, encoding)
        names |= {info: raw.decode(encoding, "replace") for info, raw in legacy.items()}
    return ((names[info], info, info in legacy) for info in members)


def _parts(name: str) -> tuple[str, ...]:
    """Of a member's path, which stays within the zip whatever it claims."""
    name = re.sub(r"[\x00-\x1f:]", "_", unicodedata.normalize("NFC", name))
    return tuple(part for part in re.split(r"[/\\]", name) if part.strip(". "))


def _is_ignored(parts: tuple[str, ...]) -> bool:
    return any(map(_IGNORED.fullmatch, parts))


def _is_score_name(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in SUFFIXES
