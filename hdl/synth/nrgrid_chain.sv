// The core with a mapper and a demapper on its inline port, for routing. An ECP5 has a twentieth of
// the block RAM, so it has few contexts. `scripts/synth` makes ports of the pins that are left open.

/* verilator lint_off PINMISSING */
module nrgrid_chain
  import nrgrid_pkg::*;
(
    input logic clk_i,
    input logic rst_ni
);

  logic valid, last, mapper_ready, demapper_ready;
  word_t data;

  nrgrid_core #(
      .Cells(16),
      .Profiles(64)
  ) u_core (
      .clk_i,
      .rst_ni,
      .m_axis_tvalid_o(valid),
      .m_axis_tready_i(mapper_ready && demapper_ready),
      .m_axis_tdata_o (data),
      .m_axis_tlast_o (last)
  );

  nrgrid_mapper u_mapper (
      .clk_i,
      .rst_ni,
      .s_axis_rst_ni  (rst_ni),
      .s_axis_tvalid_i(valid && demapper_ready),
      .s_axis_tready_o(mapper_ready),
      .s_axis_tdata_i (data),
      .s_axis_tlast_i (last)
  );

  nrgrid_demapper u_demapper (
      .clk_i,
      .rst_ni,
      .s_axis_rst_ni  (rst_ni),
      .s_axis_tvalid_i(valid && mapper_ready),
      .s_axis_tready_o(demapper_ready),
      .s_axis_tdata_i (data),
      .s_axis_tlast_i (last)
  );

endmodule
