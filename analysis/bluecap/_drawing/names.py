"""The names of results that the user has not labelled."""
import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from .result import Result, is_seed, shown

# A whole number that is a word of a file's name, perhaps marked as a count or a seed, as in "_n256" or "-seed3".
NUMBER = re.compile(r"(?<![^\W_])(?<!\d\.)(?:(?:seed|set|run|n|s)[-_=]?)?(\d+)k?(?![^\W_]|\.\d)", re.IGNORECASE)


def without_numbers(name: str, count: int) -> str:
    """The count of points goes even where it is part of a word, but "rank1" and "0.25" stay."""
    name = re.sub(rf"(?<=[^\W\d_]){count}(?!\d)", "", NUMBER.sub("", name))
    return re.sub(r"([-_. ])[-_. ]+", r"\1", name).strip("-. ").rstrip("_")


def families(results: Sequence[Result]) -> list[str]:
    """Returns each file's name without its numbers. Files of one name in different folders get the folder too."""
    stems = [without_numbers(Path(result.given).stem, result.count) for result in results]
    folders = []
    for result in results:
        parts = Path(os.path.abspath(result.given)).parts[1:-1]
        folders.append("/".join(filter(None, (without_numbers(part, result.count) for part in parts))))
    names = []
    for stem, folder in zip(stems, folders):
        rivals = {other for one, other in zip(stems, folders) if one == stem}
        is_last_enough = len({Path(other).name for other in rivals}) == len(rivals)
        where = Path(folder).name if is_last_enough else folder
        names.append(stem if stem and len(rivals) == 1 else "/".join(filter(None, [where, stem])) or "points")
    return names


def numbers_of(result: Result) -> list[str]:
    """Returns the whole numbers in its file's path, but for the count of points."""
    numbers = NUMBER.findall(str(Path(result.given).with_suffix("")))
    return [number for number in numbers if int(number) != result.count]


def told_apart(names: Sequence[str], results: Sequence[Result]) -> list[str]:
    """Where unlabelled results of different origins have one name, each takes its path, or else its number."""

    def renamed(names: Sequence[str], rename: Callable[[str, Result], str]) -> list[str]:
        origins = defaultdict(set)
        for name, result in zip(names, results):
            origins[name].add(result.origin)
        return [
            name if result.label or len(origins[name]) == 1 else rename(name, result)
            for name, result in zip(names, results)
        ]

    names = renamed(names, lambda name, one: f"{name} ({Path(one.given).parent})" if one.is_of_job else one.given)
    return renamed(names, lambda name, one: f"{name} (input {one.input + 1})")


def phrase(name: str, value: object, is_terse: bool) -> str:
    """Names a setting with its value. A terse legend has a method's name alone."""
    if value is None:
        return f"no {name}"
    return shown(value) if is_terse and name == "method" else f"{name} {shown(value)}"


def overlay_names(results: Sequence[Result]) -> list[str]:
    """The runs of a sweep that differ only in their seeds have one name."""

    def name_of(result: Result) -> str:
        if not result.swept or (result.label and not result.is_in_summary):
            return result.title
        parts = [phrase(name, result.attributes[name], True) for name in result.swept if not is_seed(name)]
        return ", ".join(filter(None, [result.label, *parts])) or str(result.attributes.get("method", result.given))

    return told_apart([name_of(result) for result in results], results)
