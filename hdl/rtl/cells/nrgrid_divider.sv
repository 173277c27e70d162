// Restoring division, one quotient bit a cycle. The result stands from `QuotientBits` + 1 edges
// after `start_i`. The caller keeps the divisor steady, and the quotient within its bits.

module nrgrid_divider #(
    parameter int unsigned QuotientBits = 8,
    parameter int unsigned DivisorBits  = 8
) (
    input logic clk_i,
    input logic start_i,
    input logic [QuotientBits+DivisorBits-1:0] dividend_i,
    input logic [DivisorBits-1:0] divisor_i,
    output logic [QuotientBits-1:0] quotient_o,
    output logic [DivisorBits-1:0] remainder_o
);

  logic [QuotientBits-1:0] running_q;
  logic [DivisorBits:0] partial;
  logic fits;

  assign partial = {remainder_o, quotient_o[QuotientBits-1]};
  assign fits = partial >= {1'b0, divisor_i};

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      running_q <= '1;
      {remainder_o, quotient_o} <= dividend_i;
    end else if (running_q[0]) begin
      running_q   <= running_q >> 1;
      remainder_o <= partial[DivisorBits-1:0] - (fits ? divisor_i : '0);
      quotient_o  <= {quotient_o[QuotientBits-2:0], fits};
    end
  end

endmodule
