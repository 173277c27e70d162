// Puts reads and writes on RQ, a whole TLP at a time. Reads go first: they are short, and few.

module nrgrid_pcie_requester
  import nrgrid_pcie_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    // A TLP may start.
    input logic open_i,
    // The hard block has reported every TLP that has started.
    output logic idle_o,
    input logic [1:0] reported_i,

    // Reads, then writes.
    input logic [1:0] valid_i,
    output logic [1:0] ready_o,
    input request_beat_t [1:0] beats_i,

    output logic tvalid_o,
    input logic tready_i,
    output logic [511:0] tdata_o,
    output logic [15:0] tkeep_o,
    output logic tlast_o,
    output logic [136:0] tuser_o
);

  logic in_write_q, room, moves;
  logic [1:0] chosen;
  logic [7:0] unreported_q;
  request_beat_t next, beat;

  assign chosen = in_write_q ? 2'b10 : !open_i ? 2'b00 : valid_i[0] ? 2'b01 : 2'b10;
  assign ready_o = room ? chosen : '0;
  assign next = beats_i[chosen[1]];
  assign moves = (valid_i & ready_o) != '0;
  assign idle_o = unreported_q == '0;

  always_ff @(posedge clk_i) begin
    if (moves) in_write_q <= !next.last;
    unreported_q <= unreported_q + 8'(moves && next.first) - 8'(reported_i);
    if (!rst_ni) {in_write_q, unreported_q} <= '0;
  end

  nrgrid_slice #(
      .payload_t(request_beat_t)
  ) u_slice (
      .clk_i,
      .rst_ni,
      .valid_i(moves),
      .ready_o(room),
      .data_i (next),
      .valid_o(tvalid_o),
      .ready_i(tready_i),
      .data_o (beat)
  );

  assign {tdata_o, tlast_o, tkeep_o} = {beat.data, beat.last, beat.quarter ? 16'h000f : 16'hffff};

  // The byte enables, the start, the end and its dword, and the sequence number.
  always_comb begin
    tuser_o = '0;
    {tuser_o[11:8], tuser_o[3:0]} = '1;
    {tuser_o[20], tuser_o[26], tuser_o[31:28], tuser_o[61]} = {
      beat.first, beat.last, 4'd3, beat.ends_burst
    };
  end

endmodule
