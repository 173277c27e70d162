"""Add up Verilator's coverage files, and list the points that no instance of a module has hit."""

import sys
from collections import Counter
from pathlib import Path

TARGET_PERCENT = 98


def main(folder: Path) -> int:
    hits: Counter[tuple[str, str, int, str, str]] = Counter()
    for path in folder.glob("*.dat"):
        for line in path.read_text().splitlines()[1:]:
            _, key, count = line.split("'")
            fields = dict(field.split("\x02") for field in key.split("\x01")[1:])
            file = Path(fields["f"])
            if "generated" not in file.parts and file.name != "nrgrid_bench.sv":
                hits[fields["t"], file.name, int(fields["l"]), fields["n"], fields["o"]] += int(
                    count
                )

    for (kind, name, number, _, arm), total in sorted(hits.items()):
        if total == 0:
            print(f"not hit: {name}:{number}, {kind} {arm}")
    shares = []
    for kind in ("line", "branch"):
        own = [total > 0 for point, total in hits.items() if point[0] == kind]
        shares.append(100 * sum(own) / len(own))
        print(f"{kind}: {sum(own)} of {len(own)}, {shares[-1]:.1f}%")
    return int(min(shares) < TARGET_PERCENT)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
