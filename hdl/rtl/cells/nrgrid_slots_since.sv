// (slot count - offset) mod period, in a pipeline of 3 cycles. The offset is below the period.

module nrgrid_slots_since
  import nrgrid_abi_pkg::*;
  import nrgrid_pkg::*;
(
    input logic clk_i,
    input logic enable_i,
    input slot_clock_t clock_i,
    input period_t period_i,
    input logic [14:0] offset_i,
    output logic [14:0] since_o
);

  logic [14:0] phase_q, offset_q;
  logic [1:0][14:0] period_q;
  logic [15:0] difference_q;

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      phase_q <= slot_in_period(clock_i, period_i);
      offset_q <= offset_i;
      period_q <= {period_q[0], (period_i.times_five ? 15'd5 : 15'd1) << period_i.log2};
      difference_q <= {1'b0, phase_q} - {1'b0, offset_q};
      since_o <= difference_q[14:0] + (difference_q[15] ? period_q[1] : '0);
    end
  end

endmodule
