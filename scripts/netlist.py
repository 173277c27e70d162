"""Report the size and the logic depth of a netlist that Yosys has mapped to UltraScale+."""

import json
import sys
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

Cell = dict[str, Any]

MAX_LEVELS = 6
LUTS = {f"LUT{inputs}" for inputs in range(1, 7)}
# The LUTs that each kind of cell occupies. An inverter counts, although most would be absorbed.
AREA = dict.fromkeys([*LUTS, "INV", "SRL16E", "SRLC32E"], 1) | {"RAM32M16": 8, "RAM64M8": 8}
# Dedicated logic: a path goes through it without another LUT level.
TRANSPARENT = {"CARRY4", "CARRY8", "MUXF7", "MUXF8", "MUXF9", "INV"}
LUT_RAMS = {"RAM32M16", "RAM64M8"}


def bits(cell: Cell, direction: str, prefix: str = "") -> list[int]:
    """The nets on a cell's ports of one direction, without constants."""
    ports = [
        nets
        for port, nets in cell["connections"].items()
        if cell["port_directions"][port] == direction and port.startswith(prefix)
    ]
    return [net for nets in ports for net in nets if isinstance(net, int)]


def is_combinational(cell: Cell) -> bool:
    if cell["type"] == "DSP48E2":
        return not any("1" in str(cell["parameters"].get(name, "")) for name in ("MREG", "PREG"))
    return cell["type"] in LUTS | TRANSPARENT


def depths(module: dict[str, Any]) -> dict[str, int]:
    """The most LUT levels before each register or memory, by name."""
    cells: dict[str, Cell] = module["cells"]
    drivers = {net: name for name, cell in cells.items() for net in bits(cell, "output")}
    names = {
        net: name
        for name, wire in sorted(module["netnames"].items(), key=lambda item: -len(item[1]["bits"]))
        if not wire["hide_name"]
        for net in wire["bits"]
    }

    def before(nets: list[int]) -> int:
        return max((after(drivers[net]) for net in nets if net in drivers), default=0)

    @cache
    def after(name: str) -> int:
        cell = cells[name]
        if cell["type"] in LUT_RAMS:
            return 1 + before(bits(cell, "input", "ADDR"))
        if not is_combinational(cell):
            return 0
        return (cell["type"] in LUTS) + before(bits(cell, "input"))

    found: dict[str, int] = {}
    for name, cell in cells.items():
        if not is_combinational(cell):
            label = next((names[net] for net in bits(cell, "output") if net in names), name)
            found[label] = max(found.get(label, 0), before(bits(cell, "input")))
    return found


def main(path: str) -> None:
    sys.setrecursionlimit(10_000)
    module = json.loads(Path(path).read_text())["modules"]["nrgrid_core"]
    kinds = Counter(cell["type"] for cell in module["cells"].values())
    print("LUTs:", sum(AREA.get(kind, 0) * count for kind, count in kinds.items()))
    print("flip-flops:", kinds["FDRE"] + kinds["FDSE"])
    print("block RAMs of 36 Kib:", kinds["RAMB36E2"] + kinds["RAMB18E2"] / 2)
    print("DSPs:", kinds["DSP48E2"])
    levels = depths(module)
    print("LUT levels:", max(levels.values()))
    for name, depth in sorted(levels.items(), key=lambda item: -item[1]):
        if depth > MAX_LEVELS:
            print(f"  {depth} before {name}")


if __name__ == "__main__":
    main(sys.argv[1])
