"""Finds the texts that a user would read in English, since they do not go through `say`."""

import ast
import re
from collections.abc import Iterator

from translating.extracting import name_of

_SHOWS_TEXT = re.compile(
    r"set(Text|ToolTip|StatusTip|WindowTitle|Title|PlainText|Accessible\w+|\w+Text|Prefix|Suffix)"
    r"|add(Action|Menu|Button|Row|Item|Tab)|showMessage|drawText|label|message_box|submenu"
    r"|Q(Label|PushButton|CheckBox|RadioButton|GroupBox|Action|Menu)|(Spellwright|Usage|WrongType)Error"
)
_WORD = re.compile(r"[A-Za-z]{2,}")
_PROSE = re.compile(r"[A-Z]&?[a-z&]+( \S+)*[….:?]?|&[A-Z].*")
"""In the window, what starts like a sentence or a title is one, wherever it stands."""
_NOT_READ = ("TypeVar", "warning", "exception", "QKeySequence", "setStyle")
_NAMES = re.compile(
    r"\W*(Spellwright|Letter|Inter|Times.*|Liberation Serif|Leipzig|Bravura|Example class|Takes"
    r"|Esc|Space|Del|Backspace|Left|Right|Down|Up|Look in|Files of type)\W*"
)
"""Of products, fonts, folders and keys, and of two entries in Qt's own catalogue."""


def bare_texts(path: str, tree: ast.Module) -> list[str]:
    """Each with its place."""
    found = dict.fromkeys(_literals(tree, path.startswith("gui/"), shown=False))
    return [f"{path}:{n.lineno}: {n.value!r}" for n in found if not _NAMES.fullmatch(str(n.value))]


def _literals(node: ast.AST, in_window: bool, shown: bool) -> Iterator[ast.Constant]:
    """`shown` is whether the node's value is handed to something that shows it."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.Constant(str(text)):
            if (shown and _WORD.search(text)) or (in_window and _PROSE.fullmatch(text)):
                yield node
        case (
            ast.Expr(ast.Constant()) | ast.Assert() | ast.arg() | ast.Assign([ast.Name("__all__")])
        ):
            return
        case ast.FunctionDef():
            children = [node.args, *node.body]
        case ast.AnnAssign():
            children = [node.value] if node.value else []
        case ast.Call() if name_of(node) in _NOT_READ:
            return
        case ast.Call() if name_of(node) in ("say", "say_count") and len(node.args) > 1:
            children, shown = list(node.keywords), False
        case ast.Call():
            for each in node.args:
                yield from _literals(each, in_window, bool(_SHOWS_TEXT.fullmatch(name_of(node))))
            children, shown = [node.func, *node.keywords], False
        case ast.Compare() | ast.Subscript() | ast.FormattedValue():
            shown = False
    for child in children:
        yield from _literals(child, in_window, shown)
