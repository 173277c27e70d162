"""Hold the command to what the releases did: its options, its JSON and its exit statuses.

usage: command.py NRGRID

files/options.json and files/runs.jsonl are frozen records of the releases. Today's may have
more options, values and fields.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

FILES = Path(__file__).parent / "files"
# Words for people keep only their type, and so do the figures of `bench`.
FREE = re.compile(r"message|reason|step|source|sources|explain")


def run(nrgrid: str, words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [nrgrid, *words.split()], cwd=FILES, capture_output=True, text=True, check=False
    )


def options(nrgrid: str, command: str) -> dict[str, list[str]]:
    """Each option of a command's help, with its short form, values and default."""
    found = {}
    for block in re.split(r"\n(?= {2,6}-)", run(nrgrid, f"{command} --help").stdout)[1:]:
        head = re.match(r"\s*(?:(-\w), )?(--[\w-]+)( <)?", block)
        if head:
            listed = re.search(r"possible values: ([^]]*)]", block)
            values = (
                listed[1].split(", ")
                if listed
                else re.findall(r"^ +- ([\w-]+)", block, re.MULTILINE)
            )
            defaults = re.findall(r"\[(default: \S+)]", block)
            found[head[2]] = [
                *filter(None, [head[1], "takes a value" if head[3] else "flag"]),
                *values,
                *defaults,
            ]
    return found


def kind(value: Any) -> type:
    """JSON has one kind of number, and a figure may happen to be whole."""
    return float if type(value) is int else type(value)


def losses(then: Any, now: Any, path: str, free: bool = False) -> Iterator[str]:
    """Where `now` lacks or contradicts `then`."""
    if isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            if name in now:
                yield from losses(
                    value, now[name], f"{path}.{name}", free or bool(FREE.fullmatch(name))
                )
            else:
                yield f"{path}.{name} is gone"
    elif isinstance(then, list) and isinstance(now, list) and path.endswith(".steps"):
        yield from losses(then[:1], now[:1], f"{path}[]")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, (old, new) in enumerate(zip(then, now, strict=True)):
            yield from losses(old, new, f"{path}[{index}]", free)
    elif then != now and not (free and kind(then) is kind(now)):
        yield f"{path} was {then!r:.100} and is {now!r:.100}"


def breaks(nrgrid: str) -> Iterator[str]:
    for command, released in json.loads((FILES / "options.json").read_text()).items():
        today = options(nrgrid, command)
        for name, traits in released.items():
            if name not in today:
                yield f"{command} {name} is gone"
            elif lost := set(traits) - set(today[name]):
                yield f"{command} {name} has lost {sorted(lost)}"
    for line in (FILES / "runs.jsonl").read_text().splitlines():
        record = json.loads(line)
        words = record["words"]
        ran = run(nrgrid, words)
        lines = [json.loads(own) for own in ran.stdout.splitlines()]
        yield from losses(record["status"], ran.returncode, f"{words}: status")
        yield from losses(record["lines"], lines, f"{words}: lines", free=words.startswith("bench"))


if __name__ == "__main__":
    sys.exit("\n".join(breaks(str(Path(sys.argv[1]).resolve()))) or 0)
