// k_0 of a slot of a transport block over several: where its earlier slots stopped in the circular
// buffer (TS 38.212 6.2.5). `divide_i` comes at least 6 edges after the inputs stand, and `k0_o` is
// right 28 edges after it.

module nrgrid_later_start
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_place_pkg::*;
(
    input logic clk_i,
    input logic enable_i,
    input logic divide_i,
    input logic [2:0] earlier_slots_i,
    // Those of each slot, before UCI.
    input logic [15:0] data_res_i,
    input codeword_result_t codeword_i,
    input ldpc_result_t ldpc_i,
    output logic [14:0] k0_o
);

  // Places are ranked among those that are no filler.
  logic [15:0] k0, n_cb, whole_end_q, first_filler_q, end_q, fillers_q, rank_q, data_res_q, next_q;
  logic [14:0] ranks_q, last;
  logic [5:0] in_one_slot_q;
  logic [8:0] bits_per_re_q;
  logic [23:0] bits_q, unwrapped_q, unused_quotient;

  assign k0   = 16'(ldpc_i.k0);
  assign n_cb = 16'(ldpc_i.n_cb);

  nrgrid_divider #(
      .QuotientBits(24),
      .DivisorBits (15)
  ) u_wrap (
      .clk_i,
      .start_i(divide_i),
      .dividend_i(39'(unwrapped_q)),
      .divisor_i(ranks_q),
      .quotient_o(unused_quotient),
      .remainder_o(last)
  );

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      // The encoder's output lacks the first two columns.
      whole_end_q <= 16'(ldpc_i.zc) * (16'(GraphRom[{codeword_i.base_graph_2, 2'd0}].systematic) - 16'd2);
      first_filler_q <= least(whole_end_q - 16'(ldpc_i.filler), n_cb);
      end_q <= least(whole_end_q, n_cb);
      fillers_q <= end_q - first_filler_q;
      ranks_q <= 15'(n_cb - fillers_q);
      rank_q <= k0 >= end_q ? k0 - fillers_q : least(k0, first_filler_q);

      data_res_q <= data_res_i;
      in_one_slot_q <= 6'(codeword_i.qm) * 6'(codeword_i.layers);
      bits_per_re_q <= 9'(in_one_slot_q) * 9'(earlier_slots_i);
      bits_q <= 24'(data_res_q) * 24'(bits_per_re_q);
      unwrapped_q <= bits_q + 24'(rank_q) - 1'b1;

      next_q <= 16'(last) + 1'b1 + (16'(last) >= first_filler_q ? fillers_q : '0);
      k0_o <= bits_q == '0 ? ldpc_i.k0 : next_q == n_cb ? '0 : next_q[14:0];
    end
  end

  logic unused_fields;
  assign unused_fields = ^{codeword_i, ldpc_i};

endmodule
