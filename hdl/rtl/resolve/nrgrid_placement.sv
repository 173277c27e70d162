// Turns the RIV's units into VRBs (TS 38.214 5.1.2.2.2), and places the hops of a PUSCH (6.3.1).

module nrgrid_placement
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
  import nrgrid_place_pkg::*;
  import nrgrid_resolve_pkg::*;
(
    input  logic clk_i,
    input  logic rst_ni,
    input  logic valid_i,
    output logic ready_o,
    input  job_t job_i,
    output logic valid_o,
    input  logic ready_i,
    output job_t job_o
);

  job_t job;
  progress_t progress;

  nrgrid_hold #(
      .job_t (job_t),
      .Cycles(6)
  ) u_hold (
      .*,
      .again_i(1'b0),
      .held_o(job),
      .progress_o(progress)
  );

  logic [9:0] step, initial_size;
  logic hopping, in_slot;

  assign step = 10'(job.type1.riv.step);
  assign initial_size = 10'(job.profile.initial_riv.width);
  assign hopping = job.dci.hopping && !job.assignment.by_rbgs;
  assign in_slot = job.kind.msg3 ? job.kind.msg3_repetitions <= 5'd1 : job.profile.uplink.hop_mode == HopModeIntraSlot;

  // Msg3 has its own offsets (TS 38.213 Table 8.3-1).
  function automatic logic [9:0] hop_offset();
    if (!job.kind.msg3) hop_offset = 10'(job.profile.uplink.hop_offsets[job.assignment.hop]);
    else if (job.assignment.hop[1]) hop_offset = initial_size - (initial_size >> 2);
    else hop_offset = job.assignment.hop[0] ? initial_size >> 2 : initial_size >> 1;
  endfunction

  rb_range_t scaled_q, first_q, second_q;
  // The RBs that the first group of DCI 1_2 or 0_2 lacks.
  logic [9:0] missing_q;
  logic [9:0] size_q, limit_q, offset_q, origin_q, unclipped_q, shifted_q, rbs_q;
  logic transformable_q, odd_interval_q;
  hops_t hops_q;
  refusal_e refusal_q;

  always_ff @(posedge clk_i) begin
    if (progress.busy) begin
      automatic rb_range_t own = hopping && !in_slot && odd_interval_q ? second_q : first_q;
      automatic logic outside = first_q.stop > limit_q || (hopping && second_q.stop > limit_q);

      scaled_q <= '{
          first: job.assignment.vrbs.first * step,
          stop: job.assignment.vrbs.stop * step
      };
      missing_q <= job.kind.compact ? {6'd0, job.profile.bwp_start[3:0] & (step[3:0] - 1'b1)} : '0;
      size_q <= job.kind.msg3 ? initial_size : 10'(job.profile.bwp_size);
      // Msg3's initial BWP can be wider than the active one.
      limit_q <= size_q < 10'(job.profile.bwp_size) ? size_q : 10'(job.profile.bwp_size);
      origin_q <= job.kind.msg3 ? 10'(job.profile.uplink.msg3_origin) : '0;
      offset_q <= hop_offset();
      if (job.kind.msg3 || job.profile.uplink.hop_reciprocal == '0)
        odd_interval_q <= job.occasion.slot[0];
      else
        odd_interval_q <= 1'((16'(job.occasion.slot) * 16'(job.profile.uplink.hop_reciprocal)) >> HopShift);

      first_q.first <= job.assignment.vrbs.first == '0 ? '0 : scaled_q.first - missing_q;
      unclipped_q <= scaled_q.stop - missing_q;

      first_q.stop <= job.kind.compact && unclipped_q > size_q ? size_q : unclipped_q;
      shifted_q <= first_q.first + offset_q;

      rbs_q <= first_q.stop - first_q.first;
      second_q.first <= shifted_q >= size_q ? shifted_q - size_q : shifted_q;

      transformable_q <= DftSizeRom[rbs_q[8:0]];
      second_q.stop <= second_q.first + rbs_q;

      // Depth 6.
      if (!job.kind.uplink || job.assignment.by_rbgs) refusal_q <= RefusalNone;
      else if (job.profile.uplink.precoded && !transformable_q) refusal_q <= RefusalInvalidDftSize;
      else refusal_q <= outside ? RefusalOutsideBwp : RefusalNone;
      hops_q.prbs[0] <= '{first: own.first + origin_q, stop: own.stop + origin_q};
      hops_q.prbs[1] <= '{first: second_q.first + origin_q, stop: second_q.stop + origin_q};

      hops_q.in_slot <= hopping && in_slot;
      hops_q.rbs <= rbs_q[8:0];
      hops_q.second_symbol <= job.timing.start + (job.timing.length >> 1);
      hops_q.symbols[1] <= hops_q.in_slot ? job.timing.symbols & ({Symbols{1'b1}} << hops_q.second_symbol) : '0;
      hops_q.symbols[0] <= job.timing.symbols & ~hops_q.symbols[1];
    end
  end

  always_comb begin
    job_o = job;
    job_o.refusal = earlier(job.refusal, refusal_q);
    job_o.assignment.vrbs = hops_q.prbs[0];
    job_o.hops = hops_q;
  end

  logic unused_step;
  assign unused_step = ^progress.step;

endmodule
