// A slice passes each beat once and in order, and at once when it is empty. The beats count up, as
// the slice does not look at them.

module nrgrid_slice_proof (
    input logic clk_i,
    input logic valid_i,
    input logic ready_i
);

  logic rst_ni = 1'b0;

  always_ff @(posedge clk_i) rst_ni <= 1'b1;

  logic ready_o, valid_o;
  logic [3:0] sent_q, received_q, data_o;

  nrgrid_slice #(
      .payload_t(logic [3:0])
  ) u_slice (
      .*,
      .data_i(sent_q)
  );
  nrgrid_offer_holds #(4) u_holds (
      .*,
      .valid_i(valid_o),
      .data_i (data_o)
  );

  always_ff @(posedge clk_i) begin
    sent_q <= rst_ni ? sent_q + 4'(valid_i && ready_o) : '0;
    received_q <= rst_ni ? received_q + 4'(valid_o && ready_i) : '0;
    if (rst_ni) begin
      assert (!valid_o || data_o == received_q);
      assert (4'(sent_q - received_q) == 4'(valid_o) + 4'(!ready_o));
      assert (ready_o || (valid_o && u_slice.spare_q == 4'(received_q + 1)));
    end
  end

endmodule
