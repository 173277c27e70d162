// The queues' settings are any at the reset, and stay. No queue restarts.

module nrgrid_steady_queues
  import nrgrid_dma_pkg::*;
#(
    parameter int unsigned Queues = 2
) (
    input logic clk_i,
    input logic rst_ni,
    input queue_setup_t [Queues-1:0] settings_i,
    output queue_setup_t [Queues-1:0] queues_o
);

  queue_setup_t [Queues-1:0] settings_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) settings_q <= settings_i;
  end

  always_comb begin
    queues_o = settings_q;
    for (int q = 0; q < Queues; q++) queues_o[q].restart = 1'b0;
  end

endmodule
