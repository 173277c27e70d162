// The MSI-X table, at offset 0 of its BAR, and the pending bits, at 0x800. The hard block sends the
// messages.

module nrgrid_pcie_msix #(
    parameter int unsigned Vectors = 4
) (
    input logic clk_i,
    input logic rst_ni,
    input logic [Vectors-1:0] raise_i,
    // MSI-X is enabled; and the function is not masked and may master the bus.
    input logic enabled_i,
    input logic open_i,

    input logic [11:2] dword_i,
    input logic write_i,
    input logic [31:0] data_i,
    output logic [31:0] data_o,

    output logic send_o,
    output logic [63:0] address_o,
    output logic [31:0] message_o,
    input logic sent_i,
    input logic failed_i
);

  // Address, its upper half, and data.
  logic [Vectors-1:0][2:0][31:0] entries_q;
  logic [Vectors-1:0] masked_q, pending_q;
  logic [$clog2(Vectors)-1:0] turn_q, vector;
  logic sending_q, in_table;

  assign vector   = dword_i[4+:$clog2(Vectors)];
  assign in_table = dword_i[11:4] < 8'(Vectors);

  always_comb begin
    if (!in_table) data_o = dword_i == 10'h200 ? 32'(pending_q) : '0;
    else data_o = dword_i[3:2] == 2'd3 ? 32'(masked_q[vector]) : entries_q[vector][dword_i[3:2]];
  end

  always_ff @(posedge clk_i) begin
    automatic
    logic
    starts = !sending_q && pending_q[turn_q] && !masked_q[turn_q] && enabled_i && open_i;
    automatic logic [Vectors-1:0] own = Vectors'(1) << turn_q;
    if (write_i && in_table) begin
      if (dword_i[3:2] == 2'd3) masked_q[vector] <= data_i[0];
      else entries_q[vector][dword_i[3:2]] <= data_i;
    end

    send_o <= starts;
    if (starts) {message_o, address_o} <= entries_q[turn_q];
    sending_q <= starts || (sending_q && !sent_i && !failed_i);
    pending_q <= (pending_q & ~(starts ? own : '0)) | (enabled_i ? raise_i : '0) | (sending_q && failed_i ? own : '0);
    if (!starts && !sending_q) turn_q <= 32'(turn_q) == Vectors - 1 ? '0 : turn_q + 1'b1;
    if (!rst_ni) begin
      {send_o, sending_q, pending_q, turn_q} <= '0;
      masked_q <= '1;
    end
  end

endmodule
