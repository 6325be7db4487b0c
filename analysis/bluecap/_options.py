"""A command's options as keywords. The list is the program's own."""
import functools
import inspect
import numbers
import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from . import _core

Function = TypeVar("Function", bound=Callable[..., Any])

# The keywords that are not a task's parameters.
OWN_KEYWORDS = {
    "output": "Also write this file, or these, as the command's -o does",
    "progress": "True for a bar on stderr, or a function of the fraction done and the stage",
    "comm": "An mpi4py communicator. All its ranks make the same call, and each gets the whole result",
    "dry_run": "Only check the request, and return a dict of its options as they are resolved, with its needs",
}
LACKING = {("convert", "output"), ("report", "comm")}  # These commands do without one of them.

# Where the program's help speaks of its signals and its exit status.
OWN_HELP = {
    "checkpoint": "Save the state here, also on Ctrl-C, and go on from it",
    "time_limit": "Save a checkpoint and raise TimeoutError before the call has taken this long",
}


class Resolved(Exception):
    """Ends a dry run before its function looks for a result. It carries what that returns instead."""


class Option(NamedTuple):
    name: str
    placeholder: str
    help: str
    default: Any
    is_file: bool
    words: list[str]  # that are not paths

    @property
    def keyword(self) -> str:
        return "class_" if self.name == "class" else self.name.replace("-", "_")

    def text_of(self, value: Any) -> bytes:
        """As on a command line. A pair is LOW:HIGH where the option has such, and other lists have commas."""
        if isinstance(value, np.ndarray) and (value.size <= 6 or self.placeholder.endswith(("...", "...]"))):
            value = value.tolist()
        if isinstance(value, (str, bytes, os.PathLike)):
            if b"\0" in os.fsencode(value):
                raise ValueError(f"{self.keyword}: the text has a null character")
            return os.fsencode(value)
        if isinstance(self.default, bool) and isinstance(value, (int, np.integer, np.bool_)) and value in (0, 1):
            return b"true" if value else b"false"
        if isinstance(value, numbers.Integral) and not isinstance(value, bool):
            return b"%d" % int(value)
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            return repr(float(value)).removesuffix(".0").encode()
        if isinstance(value, (tuple, list)):
            is_range = ":" in self.placeholder and all(isinstance(item, numbers.Real) for item in value)
            if is_range and len(value) != 2:
                raise ValueError(f"{self.keyword}: give {self.placeholder} as pairs of numbers, not {value}")
            return (b":" if is_range else b",").join(map(self.text_of, value))
        raise ValueError(f"{self.keyword}: a value of type {type(value).__name__} will not do. {self.help}")


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    return {option.keyword: option for option in map(Option._make, _core.options_of(command))}


def unknown_keyword(function: str, keyword: str, known: Iterable[str]) -> TypeError:
    import difflib

    nearest = ["points"] if keyword == "n" and "points" in known else difflib.get_close_matches(keyword, list(known), 1)
    advice = f"Did you mean '{nearest[0]}'?" if nearest else f"See help(bluecap.{function})."
    return TypeError(f"{function}() got an unexpected keyword argument '{keyword}'. {advice}")


def with_options_of(command: str) -> Callable[[Function], Function]:
    """Spells out a function's **options, in its signature and its docstring."""

    def spell_out(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        options = [option for option in options_of(command).values() if option.keyword not in signature.parameters]
        own = [keyword for keyword in OWN_KEYWORDS if (command, keyword) not in LACKING]
        defaults = {option.keyword: option.default for option in options} | dict.fromkeys(own)
        keywords = [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=defaults[key]) for key in defaults]
        setattr(function, "__signature__", signature.replace(parameters=named + keywords))

        entries = [
            f"{option.keyword} : {option.placeholder or 'bool'}\n    {OWN_HELP.get(option.keyword, option.help)}"
            for option in options
        ]
        entries += [f"{keyword}\n    {OWN_KEYWORDS[keyword]}" for keyword in own]
        listing = "\n".join(["Other Parameters", "-" * 16, *entries])
        function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\n{listing}\n"
        function.__module__ = "bluecap"

        @functools.wraps(function)
        def or_dry_run(*arguments: Any, **options: Any) -> Any:
            try:
                return function(*arguments, **options)
            except Resolved as resolved:
                return resolved.args[0]

        return cast(Function, or_dry_run)

    return spell_out
