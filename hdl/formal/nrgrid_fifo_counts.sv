// Beside a FIFO whose entries count up in their lowest 8 bits, this shows that it holds and
// offers exactly those that have come and not left.

module nrgrid_fifo_counts #(
    parameter int unsigned Depth = 2,
    parameter int unsigned Room  = 1
) (
    input logic clk_i,
    input logic rst_ni,
    input logic push_i,
    input logic room_o,
    input logic valid_o,
    input logic ready_i,
    input logic [7:0] head_i,
    input logic [$clog2(Depth)-1:0] write_q,
    input logic [$clog2(Depth)-1:0] read_q,
    input logic [$clog2(Depth):0] stored_q,
    input logic [Depth-1:0][7:0] entries_i,
    output logic [7:0] pushed_o,
    output logic [7:0] taken_o
);

  logic [7:0] read;

  assign read = taken_o + 8'(valid_o);

  always_ff @(posedge clk_i) begin
    pushed_o <= rst_ni ? pushed_o + 8'(push_i) : '0;
    taken_o  <= rst_ni ? taken_o + 8'(valid_o && ready_i) : '0;
    if (rst_ni) begin
      assert (!valid_o || head_i == taken_o);
      assert (8'(stored_q) == 8'(pushed_o - read) && stored_q <= Depth);
      assert (!room_o || stored_q <= Depth - Room);
      assert (write_q == pushed_o[$clog2(Depth)-1:0] && read_q == read[$clog2(Depth)-1:0]);
      for (int i = 0; i < Depth; i++) begin
        automatic logic [$clog2(Depth)-1:0] behind = $bits(behind)'(i) - read_q;
        assert (behind >= stored_q || entries_i[i] == 8'(read + behind));
      end
    end
  end

endmodule
