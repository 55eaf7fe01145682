"""Holding the public API's arguments to their annotations, so that an error names the argument.

A value passes if it does the job: a NumPy integer or 16.0 for an int, and a list for a tuple.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sized
from functools import reduce, wraps
from numbers import Number
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar, Union, get_args, get_origin

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import listed, say

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_MAY_BE_FALSE = ("settings", "midi", "comparison", "progress")
"""For these, programs may rely on any false value meaning None."""
_SAYS_NO = ("no", "false", "off", "0")


class WrongTypeError(SpellwrightError, TypeError):
    """An argument of the wrong type."""


class _Wanted(NamedTuple):
    """A type in words, and the test for it."""

    words: Callable[[], str]
    """They wait for an error, which may come in any language."""
    fits: Callable[[Any], bool]


def checked(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    return _checking(function, function.__name__)


def checked_fields(cls: type[Result]) -> type[Result]:
    """For a dataclass that users make."""
    cls.__init__ = _checking(cls.__init__, cls.__name__)  # type: ignore[method-assign]
    return cls


def _checking(function: Callable[Parameters, Result], owner: str) -> Callable[Parameters, Result]:
    parameters = inspect.signature(function).parameters
    wanted = {name: _wanted(parameter.annotation) for name, parameter in parameters.items()}
    positional = [name for name, p in parameters.items() if p.kind is not p.KEYWORD_ONLY]

    @wraps(function)
    def check(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        for name, value in (*zip(positional, arguments, strict=False), *keywords.items()):
            if name not in wanted or wanted[name].fits(value):
                continue
            if (
                name in _MAY_BE_FALSE
                and isinstance(value, int | str | tuple | list | dict)
                and not value
            ):
                continue
            given = (
                "None"
                if value is None
                else say(
                    "type", "the {type} {value}", type=type(value).__name__, value=f"{value!r:.40}"
                )
            )
            raise WrongTypeError(say(
                "wrong-type", "`{name}` of {owner} must be {wanted}, not {given}.",
                name=name, owner=owner, wanted=wanted[name].words(), given=given,
            ))  # fmt: skip
        return function(*arguments, **keywords)

    return check


def _wanted(annotation: Any) -> _Wanted:
    origin, inside = get_origin(annotation) or annotation, get_args(annotation)
    if origin in (Union, UnionType):
        options = list(map(_wanted, inside))
        return _Wanted(
            lambda: _either(option.words() for option in options),
            lambda value: any(option.fits(value) for option in options),
        )
    if origin is Literal:
        kinds = tuple({type(choice) for choice in inside})
        return _Wanted(lambda: _either(map(repr, inside)), lambda value: isinstance(value, kinds))
    if origin is Mapping:
        key, item = map(_wanted, inside)
        return _Wanted(
            lambda: say("type", "a dict from {key} to {item}", key=key.words(), item=item.words()),
            lambda value: (
                hasattr(value, "items")
                and all(key.fits(k) and item.fits(v) for k, v in value.items())
            ),
        )
    if origin is tuple and ... not in inside:
        items = list(map(_wanted, inside))
        return _Wanted(
            lambda: say("type", "a tuple of {items}", items=listed([n.words() for n in items])),
            lambda value: (
                isinstance(value, Sized)
                and len(value) == len(items)
                and all(item.fits(v) for item, v in zip(items, value, strict=True))  # type: ignore[call-overload]
            ),
        )
    if origin is tuple:
        each = _wanted(inside[0])
        return _Wanted(
            lambda: say("type", "a tuple, each item {item}", item=each.words()),
            lambda value: isinstance(value, Collection) and all(map(each.fits, value)),
        )
    if origin in _PLAIN:
        return _PLAIN[origin]
    if isinstance(origin, type) and origin is not inspect.Parameter.empty:
        return _Wanted(
            lambda: say("type", "an instance of {name}", name=origin.__name__),
            lambda value: isinstance(value, origin),
        )
    return _Wanted(lambda: "Any", lambda _: True)


def _either(options: Iterable[str]) -> str:
    return reduce(
        lambda one, other: say("type", "{one} or {other}", one=one, other=other),
        dict.fromkeys(options),
    )


def _is_number(value: Any) -> bool:
    return isinstance(value, Number) and not isinstance(value, complex)


def _is_whole(value: Any) -> bool:
    return isinstance(value, int) or (_is_number(value) and value % 1 == 0)


def _is_flag(value: Any) -> bool:
    """Any value has a truth, but the text "no" would mean yes."""
    return not (isinstance(value, str) and value.lower() in _SAYS_NO)


_PATH = _Wanted(lambda: say("type", "a path"), lambda value: isinstance(value, str | PathLike))
_PLAIN: dict[Any, _Wanted] = {
    NoneType: _Wanted(lambda: "None", lambda value: value is None),
    int: _Wanted(lambda: say("type", "a whole number"), _is_whole),
    float: _Wanted(lambda: say("type", "a number"), _is_number),
    bool: _Wanted(lambda: say("type", "True or False"), _is_flag),
    Callable: _Wanted(lambda: say("type", "a function"), callable),
    Path: _PATH,
    PathLike: _PATH,
}
