// Counts set bits, in a pipeline of 3 cycles.

module nrgrid_popcount #(
    parameter int unsigned Width = 72
) (
    input logic clk_i,
    input logic enable_i,
    input logic [Width-1:0] bits_i,
    output logic [8:0] count_o
);

  localparam int unsigned LeafBits = 12;
  localparam int unsigned Leaves = 6;
  localparam int unsigned Branches = (Width + LeafBits * Leaves - 1) / (LeafBits * Leaves);

  logic [Branches-1:0][Leaves-1:0][LeafBits-1:0] padded;
  logic [Branches-1:0][Leaves-1:0][3:0] leaves_q;
  logic [Branches-1:0][6:0] branches_q;

  assign padded = $bits(padded)'(bits_i);

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      automatic logic [8:0] total = '0;
      for (int b = 0; b < Branches; b++) begin
        automatic logic [6:0] sum = '0;
        for (int l = 0; l < Leaves; l++) begin
          leaves_q[b][l] <= 4'($countones(padded[b][l]));
          sum += 7'(leaves_q[b][l]);
        end
        branches_q[b] <= sum;
        total += 9'(branches_q[b]);
      end
      count_o <= total;
    end
  end

endmodule
