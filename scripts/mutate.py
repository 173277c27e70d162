"""Plant each fault of hdl/tests/faults.txt, and run the CI tests of the RTL until one fails.

One build holds all the faults, and a file says which is live. --check only plants them.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from hdl_copy import ROOT, Fault, copy

FOLDER = ROOT / "target/mutants"
SELECTOR = FOLDER / "live.txt"
# Each test program, with the tests of it that are run, the quickest first.
TESTS = [("conformance", ""), ("cosim", "the_rtl"), ("driver", ""), ("command", "the_rtl")]
PACKAGE = f"""package planted;
  function automatic int read();
    int file = $fopen("{SELECTOR}", "r");
    void'($fscanf(file, "%d", read));
    $fclose(file);
  endfunction
  int live = read();
endpackage
"""


def plant(faults: list[Fault]) -> Path:
    switched = [
        fault._replace(wrong=f"(planted::live == {number} ? ({fault.wrong}) : ({fault.right}))")
        for number, fault in enumerate(faults, 1)
    ]
    hdl = copy(FOLDER / "hdl", *switched)
    (hdl / "planted.sv").write_text(PACKAGE)
    listed = hdl / "nrgrid_core.f"
    listed.write_text("-Wno-fatal\nplanted.sv\n" + listed.read_text())
    return hdl


def build(hdl: Path) -> dict[str, str]:
    command = [
        "cargo",
        "test",
        "--quiet",
        "--workspace",
        "--all-features",
        "--no-run",
        "--message-format=json",
    ]
    command += [f"--test={name}" for name, _ in TESTS]
    log = subprocess.check_output(command, cwd=ROOT, env=os.environ | {"NRGRID_HDL": str(hdl)})
    messages = [json.loads(line) for line in log.splitlines()]
    tests = [own for own in messages if own.get("executable") and own["profile"]["test"]]
    return {own["target"]["name"]: own["executable"] for own in tests}


def catcher(programs: dict[str, str], number: int) -> str | None:
    SELECTOR.write_text(f"{number}\n")
    for name, chosen in TESTS:
        if subprocess.run([programs[name], chosen], capture_output=True, timeout=900).returncode:
            return name
    return None


def main(arguments: list[str]) -> int:
    lines = (ROOT / "hdl/tests/faults.txt").read_text().splitlines()
    faults = [Fault(*line.split(" @ ")) for line in lines if not line.startswith("#")]
    hdl = plant(faults)
    if arguments == ["--check"]:
        return 0
    programs = build(hdl)
    if name := catcher(programs, 0):
        raise SystemExit(f"{name} fails without a fault")
    numbers = [int(number) for number in arguments] or range(1, len(faults) + 1)
    survivors = 0
    for number in numbers:
        name, fault = catcher(programs, number), faults[number - 1]
        survivors += name is None
        print(f"{number:2} {name or 'SURVIVES':11} {fault.module}: {fault.right}", flush=True)
    print(f"{len(numbers) - survivors} of {len(numbers)} faults are caught")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
