//! One block of registers as a module: its storage, its address decoder and its read multiplexer.

use crate::text::{banner, put, snake};
use nrgrid_abi::registers::{Access, BLOCK_BYTES, RegisterInfo};

pub fn generate(block: &str, registers: &[&RegisterInfo]) -> String {
    let bits = BLOCK_BYTES.ilog2();
    let mut ports = vec![
        "input logic clk_i".to_string(),
        "input logic rst_ni".into(),
        "input logic write_i".into(),
        format!("input logic [{}:0] offset_i", bits - 1),
        "input logic [31:0] write_data_i".into(),
        "output logic [31:0] read_data_o".into(),
    ];
    let (mut resets, mut writes, mut reads) = (String::new(), String::new(), String::new());
    for register in registers {
        let (name, offset) =
            (register.name.to_lowercase(), format!("{bits}'h{:03x}", register.offset));
        let kind =
            register.layout.map_or("logic [31:0]".into(), |l| format!("{}_t", snake(l.name)));
        if register.access == Access::ReadOnly {
            ports.push(format!("input {kind} {name}_i"));
            put!(reads, "      {offset}: read_data_o = {name}_i;");
            continue;
        }
        let (selected, used) = (
            format!("write_i && offset_i == {offset}"),
            u32::MAX >> (32 - register.layout.map_or(32, |layout| layout.used_bits())),
        );
        ports.push(format!("output {kind} {name}_o"));
        put!(reads, "      {offset}: read_data_o = {name}_o;");
        put!(resets, "      {name}_o <= '0;");
        put!(writes, "      if ({selected}) {name}_o <= write_data_i & 32'h{used:08x};");
        if register.access == Access::Command {
            ports.push(format!("output logic {name}_written_o"));
            put!(resets, "      {name}_written_o <= 1'b0;");
            put!(writes, "      {name}_written_o <= {selected};");
        }
    }
    let mut out = banner(&format!("The {block} block of registers."), "host/abi");
    put!(out, "module nrgrid_{block}_regs\n  import nrgrid_abi_pkg::*;\n(");
    put!(out, "    {}\n);\n", ports.join(",\n    "));
    put!(out, "  always_ff @(posedge clk_i) begin\n    if (!rst_ni) begin");
    put!(out, "{resets}    end else begin\n{writes}    end\n  end\n");
    put!(out, "  always_comb begin\n    unique case (offset_i)");
    put!(out, "{reads}      default: read_data_o = '0;\n    endcase\n  end\n\nendmodule");
    out
}
