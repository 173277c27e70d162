"""Cut neighbouring stages out of a flat netlist, so that they can be routed alone.

A window has the stages' registers and memories, and all logic before them. Whatever else that logic
reads comes from a register, so each path that ends in the stages is timed from its start.
"""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

Cell = dict[str, Any]
Bit = int | str

INSTANCE = re.compile(r"(?:\$driver\$)?(?:u_(?:core|pipeline|resolve|place)\.)*(?:u_(\w+)\.)?")
# The few registers between two stages go with one of them. Those without an instance are "".
PART_OF = {
    "read_address": "fetch",
    "": "intake",
    "available": "calendar",
    "cut_short": "rule_scan",
    "results": "finish",
}


def stage_of(name: str) -> str:
    match = INSTANCE.match(name)
    instance = (match and match[1]) or ""
    return PART_OF.get(instance, instance)


def port_bits(cell: Cell, direction: str) -> Iterator[tuple[int, Bit]]:
    """The bits of a cell's inputs or outputs, each with its place in its port."""
    for port, bits in cell["connections"].items():
        if cell["port_directions"][port] == direction:
            yield from enumerate(bits)


def trimmed(cell: Cell, used: set[int]) -> Cell:
    """The cell with zeros on the inputs that do not matter."""
    connections = {
        port: bits
        if cell["port_directions"][port] == "output"
        else [bit if isinstance(bit, str) or bit in used else "0" for bit in bits]
        for port, bits in cell["connections"].items()
    }
    return cell | {"connections": connections}


class Netlist:
    def __init__(self, module: dict[str, Any]) -> None:
        self.cells: dict[str, Cell] = module["cells"]
        self.ports: dict[str, Any] = module["ports"]
        self.drivers = {
            bit: (name, place)
            for name, cell in self.cells.items()
            for place, bit in port_bits(cell, "output")
        }

    def is_register(self, name: str) -> bool:
        return bool(self.cells[name]["type"] == "$dff")

    def cone(self, roots: Iterable[Bit], enters: Callable[[str], bool]) -> set[int]:
        """The bits that `roots` depend on, through the cells that `enters` allows."""
        seen: set[int] = set()
        entered: set[str] = set()
        waiting = list(roots)
        while waiting:
            bit = waiting.pop()
            if isinstance(bit, str) or bit in seen:
                continue
            seen.add(bit)
            name, place = self.drivers.get(bit, ("", 0))
            if not name or name in entered or not enters(name):
                continue
            cell = self.cells[name]
            wires = cell["connections"]
            # These two go bit by bit, so a field of a job ends at its last reader.
            if cell["type"] == "$dff":
                waiting.append(wires["D"][place])
            elif cell["type"] == "$mux":
                waiting += [wires["A"][place], wires["B"][place], *wires["S"]]
            else:
                entered.add(name)
                waiting += (bit for _, bit in port_bits(cell, "input"))
        return seen

    def live_registers(self) -> dict[Bit, str]:
        """The register of each bit that an output depends on."""
        outputs = [port["bits"] for port in self.ports.values() if port["direction"] == "output"]
        live = self.cone((bit for bits in outputs for bit in bits), lambda _: True)
        drivers = self.drivers.items()
        return {bit: name for bit, (name, _) in drivers if bit in live and self.is_register(name)}

    def window(self, stages: set[str]) -> dict[str, Any]:
        """The stages as a module."""

        def is_inside(name: str) -> bool:
            return not self.is_register(name) or stage_of(name) in stages

        kept = [bit for bit, name in self.live_registers().items() if is_inside(name)]
        clock = self.ports["clk_i"]["bits"]
        used = self.cone(kept, is_inside) | set(clock)
        names = {self.drivers[bit][0] for bit in used if bit in self.drivers}
        cells = {name: trimmed(self.cells[name], used) for name in sorted(names) if is_inside(name)}

        driven = {bit for cell in cells.values() for _, bit in port_bits(cell, "output")}
        outside = sorted(used - driven - set(clock))
        spare = 1 + max(bit for bit in [*self.drivers, *used] if isinstance(bit, int))
        inputs = list(range(spare, spare + len(outside)))
        cells["outside"] = {
            "type": "$dff",
            "parameters": {"CLK_POLARITY": 1, "WIDTH": len(outside)},
            "connections": {"CLK": clock, "D": inputs, "Q": outside},
        }
        return {
            "ports": {
                "clk_i": self.ports["clk_i"],
                "outside_i": {"direction": "input", "bits": inputs},
                "kept_o": {"direction": "output", "bits": kept},
            },
            "cells": cells,
            # So that a critical path has names.
            "netnames": {
                name.removeprefix("$driver$"): {"bits": self.cells[name]["connections"]["Q"]}
                for name in sorted(names)
                if self.is_register(name)
            },
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("netlist", type=Path, help="each window is written beside it")
    parser.add_argument("windows", nargs="+", metavar="STAGE[+STAGE]")
    parser.add_argument("--all", action="store_true", help="fail if a stage is in no window")
    options = parser.parse_args()
    (module,) = json.loads(options.netlist.read_text())["modules"].values()
    netlist = Netlist(module)
    known = {stage_of(name) for name in netlist.live_registers().values()}
    named = {stage for window in options.windows for stage in window.split("+")}
    if unknown := named - known:
        sys.exit(f"{min(unknown)} is no stage; the stages are {', '.join(sorted(known))}")
    if options.all and known - named:
        sys.exit(f"{min(known - named)} is in no window")
    for window in options.windows:
        modules = {"window": netlist.window(set(window.split("+")))}
        options.netlist.with_name(f"{window}.in.json").write_text(json.dumps({"modules": modules}))


if __name__ == "__main__":
    main()
