"""A copy of the RTL with planted faults."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Fault(NamedTuple):
    """In the module's file, the one place that has `right`, however it is spaced, gets `wrong`."""

    module: str
    right: str
    wrong: str

    def apply(self, hdl: Path) -> None:
        (path,) = hdl.rglob(f"nrgrid_{self.module}.sv")
        pattern = r"\s*".join(map(re.escape, re.findall(r"\w+|\S", self.right)))
        text, count = re.subn(pattern, lambda _: self.wrong, path.read_text())
        if count != 1:
            raise SystemExit(f"{path.name} has {self.right!r} {count} times")
        path.write_text(text)


def copy(to: Path, *faults: Fault) -> Path:
    shutil.rmtree(to, ignore_errors=True)
    shutil.copytree(
        ROOT / "hdl", to, ignore=shutil.ignore_patterns("gen"), copy_function=shutil.copy
    )
    for fault in faults:
        fault.apply(to)
    return to
