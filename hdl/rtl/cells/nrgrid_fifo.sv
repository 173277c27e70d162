// A FIFO whose head is in an output register, so that its storage can be any RAM. Only the RAM's
// read enable depends on an input.

module nrgrid_fifo #(
    parameter type payload_t = logic,
    parameter int unsigned Depth = 2,
    // `room_o` says that at least this many entries are free.
    parameter int unsigned Room = 1
) (
    input logic clk_i,
    input logic rst_ni,
    input logic push_i,
    output logic room_o,
    input payload_t data_i,
    output logic valid_o,
    input logic ready_i,
    output payload_t data_o
);

  localparam int unsigned IndexBits = $clog2(Depth);
  localparam logic [IndexBits:0] Limit = (IndexBits + 1)'(Depth - Room);

  if (Depth != 2 ** IndexBits || Depth < 2 || Room < 1 || Room > Depth) begin : gen_bad_depth
    $error("Depth has to be a power of two, and at least Room");
  end

  payload_t memory[Depth];
  logic [IndexBits-1:0] write_q, read_q;
  logic [IndexBits:0] stored_q;
  logic read, grows, shrinks;

  assign read = stored_q != '0 && (!valid_o || ready_i);
  assign {grows, shrinks} = {push_i && !read, read && !push_i};

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      {write_q, read_q, stored_q, valid_o, room_o} <= '0;
    end else begin
      // Every sum and comparison is of registers alone, and the late signals only choose.
      if (push_i) write_q <= write_q + 1'b1;
      if (read) read_q <= read_q + 1'b1;
      if (grows || shrinks) stored_q <= grows ? stored_q + 1'b1 : stored_q - 1'b1;
      valid_o <= read || (valid_o && !ready_i);
      room_o  <= grows ? stored_q < Limit : shrinks ? stored_q <= Limit + 1'b1 : stored_q <= Limit;
    end
  end

  always_ff @(posedge clk_i) begin
    if (push_i) memory[write_q] <= data_i;
    if (read) data_o <= memory[read_q];
  end

`ifndef SYNTHESIS
  // The caller's duty.
  no_overflow :
  assert property (@(posedge clk_i) disable iff (!rst_ni) !(push_i && stored_q[IndexBits]));
`endif

endmodule
