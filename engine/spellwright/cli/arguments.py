"""The command line's flags. They are promised: add to them, but never rename or remove one."""

import argparse
import glob
import os
import re
from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any, NoReturn, get_args

from spellwright import __version__
from spellwright.base.errors import SpellwrightError
from spellwright.base.languages import CUSTOMS, Language
from spellwright.base.sentences import Sentence, say
from spellwright.cli.own_words import argparse_translated
from spellwright.exports import FORMATS
from spellwright.model.settings import Level, Ordering, Scales, Settings, Signatures
from spellwright.spellers import SPELLERS
from spellwright.theory.names import Naming
from spellwright.transcription.options import MidiOptions

OUTPUTS = (*FORMATS, "pdf")
CHECK_OUTPUTS = ("musicxml", "pdf", "json")
_SWITCH = {"action": "store_true"}


class UsageError(SpellwrightError):
    """The command itself is wrong, whatever its files hold."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(
            say("misuse", "{problem} (see {command} --help)", problem=message, command=self.prog)
        )


def _adder(parser: argparse._ActionsContainer) -> Callable[..., None]:
    """Takes a flag as its help shows it, such as "-o --output OUT", and then its meaning."""

    def add(shown: str, meaning: Sentence, **options: Any) -> None:
        names = shown.split()
        if not names[-1].startswith("-"):
            options["metavar"] = names.pop()
        parser.add_argument(*names, help=meaning.replace("%", "%%"), **options)

    return add


def language_in(argv: Sequence[str]) -> Language | None:
    """It is needed before the parser is made, whose help and errors it words."""
    words = [word for each in takewhile("--".__ne__, argv) for word in each.split("=", 1)]
    values = [value for flag, value in pairwise(words) if flag == "--language"]
    return next((known for known in CUSTOMS if [known] == values[-1:]), None)


@argparse_translated()
def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with `command` set to `window`, `spell`, `check` and so on."""
    command = argv[0] if argv and argv[0] in _COMMANDS else None
    parser = _COMMANDS[command]() if command else _window_parser()
    meaning = say(
        "help", "which tune or movement of an ABC, Humdrum or MEI file (default: the first)"
    )
    if command != "listen":
        _adder(parser)("--piece N", meaning, type=_counted)
    meaning = say("help", "the language of all messages and sheets (default: en)")
    if not command:
        meaning = say("help", "the language of the window (default: as it is set there)")
    _adder(parser)("--language", meaning, choices=CUSTOMS)
    if command in (None, "spell", "evaluate"):  # The others take no speller and no option for MIDI.
        _add_analysis(parser)
        _add_midi(parser)
    arguments = parser.parse_intermixed_args(argv[1:] if command else argv)
    arguments.command = command or "window"
    for name in vars(arguments).keys() & {"files", "paths"}:
        setattr(arguments, name, [file for path in vars(arguments)[name] for file in _named(path)])
    return arguments


def _named(path: Path) -> list[Path]:
    """The files that match * and ?, which Windows' shells leave to the program."""
    if not re.search(r"[*?]", str(path)) or os.path.lexists(path):
        return [path]
    found = glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207 (Path.glob takes no drive)
    return sorted(map(Path, found)) or [path]


def settings(arguments: argparse.Namespace) -> Settings | None:
    """None if no flag asks for any setting."""
    names = ("algorithm", "ordering", "scales", "published", "signatures", "keys")
    given = {name: value for name in names if (value := getattr(arguments, name))}
    if arguments.no_double_accidentals:
        given["double_accidentals"] = False
    if given.keys() & {"ordering", "scales", "published"}:
        speller = SPELLERS[given.setdefault("algorithm", "pse")]
        if "published" in given and not speller.from_paper:
            raise UsageError(
                say(
                    "published-misused",
                    "--published applies to the paper's algorithms, not {algorithm}.",
                    algorithm=speller.title,
                )
            )
    return Settings(**given) if given else None


def midi_options(arguments: argparse.Namespace) -> MidiOptions:
    return MidiOptions(
        metre=arguments.metre,
        pickup=arguments.pickup,
        finest=arguments.finest,
        beats=arguments.beats,
        downbeats=tuple(time for time, metre in arguments.downbeat if metre is None),
        metre_changes=tuple((time, metre) for time, metre in arguments.downbeat if metre),
        beat_scale=arguments.beat_scale,
        swing=arguments.swing,
        trills=arguments.trills,
        transposed=arguments.transposed,
    )


def _window_parser() -> _Parser:
    uses = {
        "[FILE] [options]": say("help", "open the window"),
        "spell FILE -o OUT [options]": say("help", "spell a file and export it"),
        "spell FILE... --out-dir DIR --format FORMAT [options]": "",
        "check FILE -o OUT [options]": say("help", "proofread a score"),
        "check FILE... --out-dir DIR --format FORMAT [options]": "",
        "check FILE... --task TASK [options]": say("help", "mark harmony homework"),
        "worksheet [FILE] -o OUT --task T": say("help", "make an exercise"),
        "listen [--port NAME] [-o OUT]": say("help", "name what is played on a keyboard"),
        "evaluate PATH... [options]": say("help", "measure the accuracy"),
    }
    usage = "".join(f"\n  spellwright {use:36} {what}".rstrip() for use, what in uses.items())
    parser = _Parser(
        prog="spellwright",
        usage=usage,
        description=say("help", "Spells the notes and finds the keys of MIDI and MusicXML scores."),
        epilog=say("help", "Each command lists its own options, as in spellwright spell --help."),
    )
    add, version = _adder(parser), f"Spellwright {__version__}"
    add("file FILE", say("help", "the score to open"), nargs="?", type=Path)
    add("--version", say("help", "show the version and exit"), action="version", version=version)
    return parser


def _spell_parser() -> _Parser:
    about = say("help", "Spell scores and export them.")
    add = _adder(parser := _Parser(prog="spellwright spell", description=about))
    add("files FILE", say("help", "MusicXML, MIDI, Humdrum, ABC or MEI"), nargs="+", type=Path)
    add("-o --output OUT", say("help", "the file to write; its ending is its format"), type=Path)
    add("--out-dir DIR", say("help", "write DIR/<stem>.<format> for each FILE"), type=Path)
    add("--format", say("help", "the format for --out-dir (default: musicxml)"), choices=OUTPUTS)
    add("--annotate", say("help", "write colours and key labels into the output"), **_SWITCH)
    add("--numerals", say("help", "write Roman numerals into MusicXML or a PDF"), **_SWITCH)
    _add_page(parser, say("help", "the names of notes in key labels"))
    _add_jobs(parser)
    return parser


def _check_parser() -> _Parser:
    from spellwright.marking.homework.assignment import Task  # Only needed here.

    about = say("help", "Proofread scores as they are written, or mark harmony homework.")
    add = _adder(parser := _Parser(prog="spellwright check", description=about))
    add("files FILE", say("help", "a score, or a folder or zip of them"), nargs="+", type=Path)
    add("-o --output OUT", say("help", "ends in .musicxml, .pdf or .json"), type=Path)
    add("--out-dir DIR", say("help", "write DIR/<student>.<format> and the marks"), type=Path)
    add(
        "--format",
        say("help", "the format for --out-dir (default: musicxml)"),
        choices=CHECK_OUTPUTS,
    )
    add("--reference MODEL", say("help", "mark against this model answer"), type=Path)
    add("--task", say("help", "mark this in harmony homework"), choices=get_args(Task))
    meaning = say(
        "help", "the sheet that was handed out; what it holds must stay, and earns nothing"
    )
    add("--given SHEET", meaning, type=Path)
    add("--rules common|strict|FILE", say("help", "the rules and their costs (default: common)"))
    add("--class-pdf OUT", say("help", "also write all the sheets as one PDF"), type=Path)
    _add_page(parser, say("help", "the names of notes in reasons"))
    _add_jobs(parser)
    return parser


def _worksheet_parser() -> _Parser:
    from spellwright.marking.worksheets.tasks import WorksheetTask  # Only needed here.

    about, tasks = say("help", "Make homework, with its answer key."), get_args(WorksheetTask)
    add = _adder(parser := _Parser(prog="spellwright worksheet", description=about))
    add("file FILE", say("help", "any score; none for a drill"), type=Path, nargs="?")
    add("-o --output OUT", say("help", ".pdf or .musicxml"), type=Path, required=True)
    add("--task", say("help", "what to find, to name or to write"), choices=tasks, required=True)
    add("--count N", say("help", "questions (default: 4 to 12, by task)"), type=_counted)
    add("--seed N", say("help", "each gives another version (default: 1)"), type=int, default=1)
    add("--versions N", say("help", "write N, from that seed on"), type=_counted, default=1)
    add("--measures 5-12", say("help", "only these, by the score's own numbers"))
    add(
        "--keys C,Bb,f#",
        say("help", "the keys of a drill; small letters are minor"),
        default="",
    )
    add("--clefs treble,bass", say("help", "the clefs of a drill; also alto and tenor"), default="")
    add("--instructions TEXT", say("help", "instructions in place of the usual ones"), default="")
    add("--answers OUT2", say("help", "also write the answer key"), type=Path)
    _add_page(parser, say("help", "the names of notes and keys"))
    return parser


def _evaluate_parser() -> _Parser:
    about = say("help", "Spell scores from their pitches alone, and count how much is right.")
    add = _adder(parser := _Parser(prog="spellwright evaluate", description=about))
    add("paths PATH", say("help", "a score or a folder"), nargs="+", type=Path)
    parser.set_defaults(signatures="estimate")
    _add_jobs(parser)
    return parser


def _listen_parser() -> _Parser:
    about = say("help", "Name notes and chords as they are played on a MIDI keyboard.")
    add = _adder(parser := _Parser(prog="spellwright listen", description=about))
    add("--port NAME", say("help", "a part of the keyboard's name (default: all keyboards)"))
    add("-o --output OUT", say("help", "the file to write; its ending is its format"), type=Path)
    add("--key Bb", say("help", "lock the key; a small letter is minor"))
    add("--faults", say("help", "report faults of part-writing"), **_SWITCH)
    _add_page(parser, say("help", "the names of notes and keys"))
    return parser


_COMMANDS = {
    "spell": _spell_parser,
    "check": _check_parser,
    "worksheet": _worksheet_parser,
    "evaluate": _evaluate_parser,
    "listen": _listen_parser,
}


def _add_page(parser: _Parser, named: Sentence) -> None:
    add = _adder(parser)
    add("--naming", named, choices=get_args(Naming), default="auto")
    add(
        "--paper",
        say("help", "the paper size of a PDF (default: a4)"),
        choices=("a4", "letter"),
        default="a4",
    )


def _add_jobs(parser: _Parser) -> None:
    _adder(parser)("--jobs N", say("help", "files to do at once"), type=_counted, default=1)


def _add_analysis(parser: _Parser) -> None:
    add = _adder(parser.add_argument_group(say("help", "analysis")))
    orderings, signatures, levels = map(get_args, (Ordering, Signatures, Level))
    add(
        "--algorithm",
        say("help", "default: context, or pse with the next three flags"),
        choices=SPELLERS,
    )
    add(
        "--ordering",
        say("help", "the ordering of the paper's costs (default: sum)"),
        choices=orderings,
    )
    add(
        "--scales",
        say("help", "jazz adds modes and blues scales to the paper's keys (default: tonal)"),
        choices=get_args(Scales),
    )
    add("--published", say("help", "run, and count, exactly as the paper does"), **_SWITCH)
    add(
        "--signatures",
        say("help", "default: keep for scores; estimate for MIDI, and in evaluate"),
        choices=signatures,
    )
    add("--keys", say("help", "what labels the measures (default: phrases)"), choices=levels)
    add("--no-double-accidentals", say("help", "write G for F double sharp"), **_SWITCH)
    add("--reference FILE", say("help", "take the ground truth from this score"), type=Path)


def _add_midi(parser: _Parser) -> None:
    add = _adder(parser.add_argument_group(say("help", "MIDI files")))
    add("--metre 3/4", say("help", "use this metre throughout"), type=_metre)
    add("--pickup QUARTERS", say("help", "the length of the pickup; 0 for none"), type=float)
    add("--finest VALUE", say("help", "the shortest note value: 16 for sixteenths"), type=int)
    add("--beats FILE", say("help", "beat times of a performance (ASAP's format)"), type=Path)
    meaning = say(
        "help",
        "the note at this time starts a measure, in this metre from there on; may be repeated",
    )
    add("--downbeat SECONDS[,3/4]", meaning, type=_downbeat, action="append", default=[])
    meaning = say("help", "0.5 halves the beat, for twice as many measures; 2 doubles it")
    add("--beat-scale FACTOR", meaning, type=float, default=1)
    meaning = say(
        "help", "write long-short pairs as straight eighths (default: where they are swung)"
    )
    add("--swing", meaning, action=argparse.BooleanOptionalAction)
    add("--trills", say("help", "write trills with their sign, not note by note"), **_SWITCH)
    add("--transposed", say("help", "write transposing instruments in their keys"), **_SWITCH)


def _downbeat(text: str) -> tuple[float, tuple[int, int] | None]:
    seconds, comma, metre = text.partition(",")
    try:
        return float(seconds), _metre(metre) if comma else None
    except ValueError:
        raise argparse.ArgumentTypeError(
            say("bad-downbeat", "a downbeat is written like 12.5 or 12.5,3/4")
        ) from None


def _metre(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d{1,4})/(\d{1,4})", text)):
        raise argparse.ArgumentTypeError(say("bad-metre-flag", "write the metre like 3/4 or 6/8"))
    return int(match[1]), int(match[2])


def _counted(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(say("bad-count", "give a whole number, 1 or more"))
    return int(text)
