// A FIFO passes each beat once and in order, and offers the oldest within two cycles, although a
// beat comes up to a cycle after `room_o` has fallen.

module nrgrid_fifo_proof (
    input logic clk_i,
    input logic wanted_i,
    input logic ready_i
);

  logic rst_ni = 1'b0;

  always_ff @(posedge clk_i) rst_ni <= 1'b1;

  logic push_i, room_o, valid_o, was_stored_q;
  logic [7:0] pushed, taken, data_o;

  nrgrid_fifo #(
      .payload_t(logic [7:0]),
      .Depth(4),
      .Room(2)
  ) u_fifo (
      .*,
      .data_i(pushed)
  );
  nrgrid_offer_holds #(8) u_holds (
      .*,
      .valid_i(valid_o),
      .data_i (data_o)
  );

  logic [4-1:0][7:0] counts_entries;

  always_comb for (int i = 0; i < 4; i++) counts_entries[i] = 8'(u_fifo.memory[i]);

  nrgrid_fifo_counts #(
      .Depth(4),
      .Room (2)
  ) u_counts (
      .clk_i,
      .rst_ni,
      .push_i(u_fifo.push_i),
      .room_o(u_fifo.room_o),
      .valid_o(u_fifo.valid_o),
      .ready_i(u_fifo.ready_i),
      .head_i(8'(u_fifo.data_o)),
      .write_q(u_fifo.write_q),
      .read_q(u_fifo.read_q),
      .stored_q(u_fifo.stored_q),
      .entries_i(counts_entries),
      .pushed_o(pushed),
      .taken_o(taken)
  );

  always_ff @(posedge clk_i) begin
    push_i <= rst_ni && wanted_i && room_o;
    was_stored_q <= rst_ni && u_fifo.stored_q != '0;
    if (rst_ni) assert ((!was_stored_q || valid_o) && !(push_i && u_fifo.stored_q == 4));
  end

endmodule
