"""A window has its live registers, the logic before them, and a register for what that reads."""

import unittest

import window

CLOCK = 2


def cell(kind, output, **connections):
    directions = {port: "output" if port == output else "input" for port in connections}
    return {"type": kind, "connections": connections, "port_directions": directions}


def register(before, after):
    return cell("$dff", "Q", CLK=[CLOCK], D=before, Q=after)


# Two bits go through three stages, and only the first comes out.
NETLIST = window.Netlist(
    {
        "ports": {
            "clk_i": {"direction": "input", "bits": [CLOCK]},
            "data_i": {"direction": "input", "bits": [10, 11]},
            "data_o": {"direction": "output", "bits": [50]},
        },
        "cells": {
            "$driver$u_core.u_fetch.word_q": register([10, 11], [20, 21]),
            "choice": cell("$mux", "Y", A=[20, 21], B=[40, 41], S=[21], Y=[30, 31]),
            "$driver$u_core.u_pipeline.u_resolve.u_rbs.u_hold.held_o": register([30, 31], [40, 41]),
            "$driver$u_core.u_pipeline.u_place.u_results.data_o": register([40, 41], [50, 51]),
        },
    }
)


class Window(unittest.TestCase):
    def test_a_register_belongs_to_its_stage(self):
        stages = {bit: window.stage_of(name) for bit, name in NETLIST.live_registers().items()}
        self.assertEqual(stages, {20: "fetch", 21: "fetch", 40: "rbs", 50: "finish"})

    def test_a_path_from_outside_starts_at_a_register(self):
        cut = NETLIST.window({"rbs"})
        self.assertEqual(cut["ports"]["kept_o"]["bits"], [40])
        self.assertEqual(cut["cells"]["outside"]["connections"]["Q"], [20, 21])
        self.assertEqual(cut["cells"]["choice"]["connections"]["B"], [40, "0"])


if __name__ == "__main__":
    unittest.main()
