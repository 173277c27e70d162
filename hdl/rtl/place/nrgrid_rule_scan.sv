// Scans the rules of a profile or of a slot, one word a cycle, and keeps the words with a rule that
// applies to this occasion (TS 38.214 5.1.4.2). If they are more than one pass of the mask stage
// takes, it offers the job again with the next ones. A PUSCH has no rules; its groups of PT-RS
// samples stand in for the words. A prelude is the first pass of the job that follows it.

module nrgrid_rule_scan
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
    input slot_write_t slot_i,
    output slot_release_t release_o,
    input logic valid_i,
    output logic ready_o,
    input placed_t job_i,
    output logic valid_o,
    input logic ready_i,
    output placed_t job_o,
    output pass_t pass_o
);

  // From a word's index to its `lanes_q`.
  localparam int unsigned RuleLatency = TableLatency + 2;
  localparam int unsigned Latency = SampleLatency + 1;

  logic scanning_q, more_q, after_prelude_q, start, overflow, finish;
  logic [7:0] words_q, issued_q, judged_q;
  logic [Latency-1:0] in_flight_q;
  logic [2:0] groups_q;
  rule_word_t word;
  lane_t [RuleLanes-1:0] sample_lanes, slot_lanes;
  slot_id_t slot;

  assign slot = '{queue_id: job_o.given.ticket.route.queue_id, bank: job_o.given.rules.bank};

  nrgrid_slot_rules #(
      .Queues(32'(Capacity.queues))
  ) u_slots (
      .clk_i,
      .write_i(slot_i),
      .enable_i(scanning_q && job_o.given.rules.from_slot),
      .slot_i(slot),
      .index_i(issued_q[$clog2(SlotWords)-1:0]),
      .avoids_i(job_o.given.rules.avoids),
      .frame_i(job_o.given.frame),
      .rbs_i(job_o.given.rbs),
      .ssb_symbols_i(job_o.given.reserved.ssb_symbols),
      .lanes_o(slot_lanes)
  );

  nrgrid_sample_groups u_samples (
      .clk_i,
      .enable_i(scanning_q && job_o.given.ptrs.in_groups),
      .hops_i(job_o.given.hops),
      .ptrs_i(job_o.given.ptrs),
      .ptrs_places_i(job_o.ptrs_places),
      .index_i(issued_q[2:0]),
      .lanes_o(sample_lanes)
  );

  nrgrid_context_table #(
      .Capacity(Capacity),
      .Section (ProfileRules),
      .entry_t (rule_word_t)
  ) u_rules (
      .clk_i,
      .load_i,
      .ids_i  (job_o.given.reserved.ids),
      .index_i(15'(issued_q)),
      .entry_o(word)
  );

  function automatic logic gate_is_open(gate_e gate, logic [15:0] sets, logic [1:0] bank);
    logic [3:0][15:0] nzp_banks = job_o.given.rules.nzp_sets;
    unique case (gate)
      GatePeriodic: gate_is_open = 1'b1;
      GateZpSets: gate_is_open = (sets & job_o.given.rules.zp_sets) != '0;
      GateNzpSets: gate_is_open = (sets & nzp_banks[bank]) != '0;
      GateTrigger: gate_is_open = sets[{1'b0, job_o.given.rules.trigger}];
      GateLteCrs: gate_is_open = sets[4'(job_o.given.rules.pool)];
      default: gate_is_open = 1'b0;
    endcase
  endfunction

  rule_t [RuleLanes-1:0] rules_q;
  logic [RuleLanes-1:0][14:0] phase_q;
  logic [RuleLanes-1:0] open_q, applies_q;
  lane_t [RuleLanes-1:0] lanes_q;

  always_ff @(posedge clk_i) begin
    if (scanning_q) begin
      rules_q <= word.rules;
      for (int lane = 0; lane < RuleLanes; lane++) begin
        automatic logic is_crs = rules_q[lane].gate == GateLteCrs;
        automatic logic timed = !is_crs && rules_q[lane].gate != GateTrigger;
        automatic
        logic
        applies = open_q[lane] && (!timed || phase_q[lane] == 15'(rules_q[lane].offset));
        phase_q[lane] <= slot_in_period(job_o.given.rules.clock, word.rules[lane].period);
        open_q[lane] <= gate_is_open(
            word.rules[lane].gate, word.rules[lane].sets, word.rules[lane].selector[1:0]
        );

        applies_q[lane] <= applies;
        lanes_q[lane] <= '{
            subcarriers: rules_q[lane].subcarriers,
            symbols:
            rules_q[lane].symbols
            & (
            is_crs && job_o.given.rules.mbsfn[rules_q[lane].selector] ? NonMbsfnSymbols : '1
            ),
            first_prb: rules_q[lane].first_prb,
            last_prb: rules_q[lane].last_prb,
            parities: applies ? rules_q[lane].parities : '0,
            meets_ssb:
            rules_q[lane].nzp
            && (
            rules_q[lane].symbols & job_o.given.reserved.ssb_symbols & job_o.given.frame.symbols
            ) != '0
        };
      end
      if (job_o.given.rules.from_slot) begin
        lanes_q <= slot_lanes;
        for (int lane = 0; lane < RuleLanes; lane++)
        applies_q[lane] <= slot_lanes[lane].parities != '0;
      end
      if (job_o.given.ptrs.in_groups) lanes_q <= sample_lanes;
    end
  end

  logic arrived, wanted;

  assign start = (valid_i && ready_o) || (valid_o && ready_i && more_q);
  assign arrived = scanning_q && (job_o.given.ptrs.in_groups ? in_flight_q[Latency-1] : in_flight_q[RuleLatency-1]);
  assign wanted = arrived && (applies_q != '0 || job_o.given.ptrs.in_groups);
  assign overflow = wanted && groups_q == 3'(RuleGroups);
  assign finish = scanning_q && (overflow || judged_q == words_q);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      ready_o <= 1'b1;
      valid_o <= 1'b0;
      scanning_q <= 1'b0;
      after_prelude_q <= 1'b0;
    end else begin
      ready_o <= ready_o ? !valid_i : valid_o && ready_i && !more_q;
      valid_o <= finish || (valid_o && !ready_i);
      scanning_q <= start || (scanning_q && !finish);
      if (finish) after_prelude_q <= job_o.given.ticket.prelude;
    end

    in_flight_q <= scanning_q ? {in_flight_q[Latency-2:0], issued_q != words_q} : '0;
    if (scanning_q && issued_q != words_q) issued_q <= issued_q + 1'b1;
    if (arrived && !overflow) judged_q <= judged_q + 1'b1;
    if (finish) {more_q, pass_o.last} <= {overflow, !overflow && !job_o.given.ticket.prelude};
    release_o <= '{
        valid: rst_ni && finish && !overflow && job_o.given.rules.from_slot,
        slot: slot
    };
    if (wanted && !overflow) groups_q <= groups_q + 1'b1;
    for (int group = 0; group < RuleGroups; group++) begin
      if (wanted && groups_q == 3'(group)) pass_o.lanes[group*RuleLanes+:RuleLanes] <= lanes_q;
    end

    if (start) begin
      groups_q <= '0;
      issued_q <= ready_o ? '0 : judged_q;
      pass_o.first <= ready_o && !after_prelude_q;
      for (int lane = 0; lane < RuleGroups * RuleLanes; lane++) pass_o.lanes[lane].parities <= '0;
    end
    // Without `valid_i`, which comes late for so many registers.
    if (ready_o) begin
      job_o <= job_i;
      judged_q <= '0;
      if (!has_mask(job_i.given.ticket.refusal, job_i.given.frame.omitted)) words_q <= '0;
      else if (job_i.given.ptrs.in_groups)
        words_q <= 8'(SamplePatternRom[job_i.given.ptrs.pattern].groups);
      else words_q <= job_i.given.rules.words;
    end
  end

  logic unused_reserved;
  assign unused_reserved = ^{word.reserved, rules_q};

endmodule
