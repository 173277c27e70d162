// The handshake of AXI: what is offered stays, unchanged, until it is taken.

module nrgrid_offer_holds #(
    parameter int unsigned Width = 1
) (
    input logic clk_i,
    input logic rst_ni,
    input logic valid_i,
    input logic ready_i,
    input logic [Width-1:0] data_i
);

  logic waiting_q;
  logic [Width-1:0] data_q;

  always_ff @(posedge clk_i) begin
    {waiting_q, data_q} <= {rst_ni && valid_i && !ready_i, data_i};
    if (rst_ni && waiting_q) assert (valid_i && data_i == data_q);
  end

endmodule
