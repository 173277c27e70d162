// The mask, a beat of three RBs in each cycle (TS 38.214 5.1.4).
//
// A beat takes cycles 0 to 5 of a pipeline that never stalls, and leaves in cycle 6. The job stays
// until its last beat is through, so a pass of n beats takes n + 5 cycles. In the gap before the
// first beat go the completion's template, the header and the UCI. A pass that is not the last
// keeps what it has reserved for the next.

module nrgrid_mask
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
  import nrgrid_place_pkg::*;
#(
    parameter capacity_t Capacity = DefaultCapacity
) (
    input logic clk_i,
    input logic rst_ni,
    input context_write_t load_i,
    input logic valid_i,
    output logic ready_o,
    input placed_t job_i,
    input pass_t pass_i,
    // There is room behind for all that the pipelines can hold.
    input logic room_i,
    output result_word_t word_o,
    output findings_t findings_o
);

  localparam int unsigned Last = 5;

  placed_t job;
  pass_t   pass;
  logic full_q, issuing_q, fresh_q, masked_q;
  logic [6:0] final_beat_q;
  // By cycle.
  logic [Last:0] valid, last;
  logic [Last:1] valid_q, last_q;
  logic [Last-1:0] first;
  logic [Last-1:1] first_q;
  logic [Last:0][6:0] beat_q;

  assign valid = {valid_q, issuing_q && room_i};
  assign first = {first_q, fresh_q};
  assign last = {last_q, beat_q[0] == final_beat_q};
  assign ready_o = !full_q || (valid[Last] && last[Last]);

  always_ff @(posedge clk_i) begin
    first_q <= first[Last-2:0];
    last_q <= last[Last-1:0];
    beat_q[Last:1] <= beat_q[Last-1:0];
    if (valid_i && ready_o) begin
      automatic logic masked = has_mask(job_i.given.ticket.refusal, job_i.given.frame.omitted);
      job <= job_i;
      pass <= pass_i;
      masked_q <= masked;
      fresh_q <= 1'b1;
      beat_q[0] <= job_i.given.rbs.first_beat;
      final_beat_q <= masked ? job_i.given.rbs.last_beat : job_i.given.rbs.first_beat;
    end else if (valid[0]) begin
      fresh_q   <= 1'b0;
      beat_q[0] <= beat_q[0] + 1'b1;
    end
    if (!rst_ni) begin
      {full_q, issuing_q, valid_q} <= '0;
    end else begin
      full_q <= valid_i || !ready_o;
      issuing_q <= (valid_i && ready_o) || (issuing_q && !(valid[0] && last[0]));
      valid_q <= valid[Last-1:0];
    end
  end

  logic [RbsPerBeat-1:0][8:0] prbs_q;
  logic [RbsPerBeat-1:0] in_ssb, nzp_meets_ssb;
  symbols_t [RbsPerBeat-1:0] whole, pdcch_dmrs;
  beat_res_t ruled;

  nrgrid_rb_reserve #(
      .Capacity(Capacity)
  ) u_rb_reserve (
      .clk_i,
      .load_i,
      .enable_i(full_q),
      .frame_i(job.given.frame),
      .reserved_i(job.given.reserved),
      .beat_i(beat_q[0]),
      .valid_i(valid[1:0]),
      .first_i(first[0]),
      .prbs_i(prbs_q),
      .in_ssb_o(in_ssb),
      .whole_o(whole),
      .pdcch_dmrs_o(pdcch_dmrs)
  );

  nrgrid_rule_lanes u_rule_lanes (
      .clk_i,
      .enable_i(valid[3:1] != '0),
      .lanes_i(pass.lanes),
      .prbs_i(prbs_q),
      .meets_ssb_o(nzp_meets_ssb),
      .taken_o(ruled)
  );

  logic [RbsPerBeat-1:0] in_use;
  symbols_t [RbsPerBeat-1:0] symbols, ptrs_symbols;

  nrgrid_allocated u_allocated (
      .clk_i,
      .hops_i(job.given.hops),
      .rbs_i(job.given.rbs),
      .ptrs_i(job.given.ptrs),
      .ptrs_places_i(job.ptrs_places),
      .masked_i(masked_q),
      .beat_i(beat_q[0]),
      .prbs_i(prbs_q),
      .valid_i(valid[4]),
      .first_i(first[4]),
      .in_use_o(in_use),
      .symbols_o(symbols),
      .ptrs_symbols_o(ptrs_symbols)
  );

  beat_res_t earlier_passes[MaxBeats];
  beat_res_t read_q, carried_q, reserved_q;
  logic csi_rs_on_ssb_q;

  always_ff @(posedge clk_i) begin
    for (int rb = 0; rb < RbsPerBeat; rb++) prbs_q[rb] <= 9'(beat_q[0]) * 9'(RbsPerBeat) + 9'(rb);

    if (valid[2]) read_q <= earlier_passes[beat_q[2]];

    if (valid[3]) begin
      carried_q <= read_q;
      csi_rs_on_ssb_q <= (csi_rs_on_ssb_q && !(first[3] && pass.first)) || (in_use & in_ssb & nzp_meets_ssb) != '0;
    end

    if (valid[4]) begin
      for (int rb = 0; rb < RbsPerBeat; rb++) begin
        for (int l = 0; l < Symbols; l++) begin
          reserved_q[rb][l] <= ruled[rb][l] | {Subcarriers{whole[rb][l]}}
              | (pdcch_dmrs[rb][l] ? PdcchDmrsSubcarriers : '0) | (pass.first ? '0 : carried_q[rb][l]);
        end
      end
    end

    if (valid[5]) earlier_passes[beat_q[5]] <= reserved_q;
  end

  nrgrid_result_words u_words (
      .clk_i,
      .rst_ni,
      .ticket_i(job.given.ticket),
      .frame_i(job.given.frame),
      .hops_i(job.given.hops),
      .rbs_i(job.given.rbs),
      .dmrs_i(job.given.dmrs),
      .ptrs_i(job.given.ptrs),
      .transport_i(job.given.transport),
      .ptrs_places_i(job.ptrs_places),
      .codewords_i(job.codewords),
      .sequences_i(job.given.sequences),
      .ldpc_i(job.ldpc),
      .dmrs_c_init_i(job.dmrs_c_init),
      .has_uci_i(job.has_uci),
      .uci_i(job.uci),
      .uci_taken_i(job.uci_sizes.taken),
      .masked_i(masked_q),
      .send_template_i(pass.last && valid[2] && first[2]),
      .send_header_i(pass.last && valid[3] && first[3]),
      .send_uci_i(pass.last && valid[4] && first[4] && job.has_uci),
      .send_beat_i(pass.last && valid[5]),
      .last_beat_i(last[5]),
      .symbols_i(symbols),
      .ptrs_symbols_i(ptrs_symbols),
      .taken_i(reserved_q),
      .csi_rs_on_ssb_i(csi_rs_on_ssb_q),
      .word_o,
      .findings_o
  );

  logic unused_fields;
  assign unused_fields = ^job;

endmodule
