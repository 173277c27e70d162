// A register slice for a stream, at full rate. It cuts the valid, ready and data paths.

module nrgrid_slice #(
    parameter type payload_t = logic
) (
    input logic clk_i,
    input logic rst_ni,
    input logic valid_i,
    output logic ready_o,
    input payload_t data_i,
    output logic valid_o,
    input logic ready_i,
    output payload_t data_o
);

  // Catches what arrives in the cycle in which the output stalls.
  payload_t spare_q;
  logic advance;

  assign advance = !valid_o || ready_i;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      valid_o <= 1'b0;
      ready_o <= 1'b1;
    end else begin
      valid_o <= !advance || !ready_o || valid_i;
      ready_o <= advance || (ready_o && !valid_i);
    end
    if (ready_o) spare_q <= data_i;
    if (advance) data_o <= ready_o ? data_i : spare_q;
  end

endmodule
