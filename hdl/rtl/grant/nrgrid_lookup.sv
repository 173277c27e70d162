// Puts a DCI in its context: reads the headers and the search space, clears the fields that this
// DCI does not carry (TS 38.212 7.3.1.2), and makes the checks that need nothing more.

module nrgrid_lookup
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
#(
    parameter capacity_t Capacity = DefaultCapacity
) (
    input logic clk_i,
    input logic rst_ni,
    input context_write_t load_i,
    input logic [Capacity.cells-1:0] cells_loaded_i,
    input logic [Capacity.profiles-1:0] profiles_loaded_i,
    input  logic valid_i,
    output logic ready_o,
    input  job_t job_i,
    output logic valid_o,
    input  logic ready_i,
    output job_t job_o
);

  job_t job;
  progress_t progress;

  nrgrid_hold #(.Cycles(6)) u_hold (.*, .again_i(1'b0), .held_o(job), .progress_o(progress));

  descriptor_t dci;
  cell_header_t cell_header;
  profile_header_t profile;
  space_entry_t space;

  assign dci = job.dci;

  nrgrid_context_table #(.Capacity(Capacity), .Section(CellHeader), .entry_t(cell_header_t)) u_cell (
      .clk_i, .load_i, .ids_i(job.ids), .index_i('0), .entry_o(cell_header));
  nrgrid_context_table #(.Capacity(Capacity), .Section(ProfileHeader), .entry_t(profile_header_t)) u_profile (
      .clk_i, .load_i, .ids_i(job.ids), .index_i('0), .entry_o(profile));
  nrgrid_context_table #(.Capacity(Capacity), .Section(ProfileDirectory), .entry_t(space_entry_t)) u_directory (
      .clk_i, .load_i, .ids_i(job.ids), .index_i(15'(dci.search_space)), .entry_o(space));

  logic fallback, unicast, is_cs, loaded_q;
  logic unused_step;

  assign fallback = dci.format == DciFormatDl1_0;
  assign unicast = dci.rnti_type inside {RntiTypeC, RntiTypeMcsC, RntiTypeCs};
  assign is_cs = dci.rnti_type == RntiTypeCs;
  assign unused_step = ^progress.step;

  function automatic logic addressable();
    unique case (dci.rnti_type)
      RntiTypeC: return 1'b1;
      RntiTypeMcsC: return profile.has_mcs_c_rnti;
      RntiTypeCs: return profile.has_cs_rnti;
      RntiTypeTc, RntiTypeSi, RntiTypeP, RntiTypeRa, RntiTypeMsgB: return fallback;
      default: return 1'b0;
    endcase
  endfunction

  function automatic descriptor_t without_absent_fields();
    descriptor_t carried = dci;
    logic has_riv = fallback || profile.allocation != AllocationType0;
    if (fallback || profile.groups == '0) carried.rate_match = '0;
    if (fallback || profile.zp_triggers == '0) carried.zp_trigger = '0;
    if (fallback || !profile.two_codewords) carried.has_second_block = 1'b0;
    if (fallback) carried.antenna_ports = '0;
    if (dci.rnti_type inside {RntiTypeP, RntiTypeRa, RntiTypeMsgB}) carried.blocks[0].rv = '0;
    else carried.tb_scaling = '0;
    carried.si_indicator &= dci.rnti_type == RntiTypeSi;
    carried.scaled_riv &= fallback && !space.common;
    carried.vrb_interleaved &= (fallback && space.common) || (profile.interleaver != '0 && has_riv);
    return carried;
  endfunction

  // Depth 4.
  descriptor_t carried_q;
  kind_t kind_q;
  logic addressable_q, slot_exists_q, space_exists_q, monitored_q;
  // Depth 5.
  refusal_e context_refusal_q, field_refusal_q;
  logic absent_field_q;
  // Depth 6.
  refusal_e refusal_q;

  always_ff @(posedge clk_i) begin
    if (progress.busy) begin
      loaded_q <= dci.cell_id < Capacity.cells && dci.profile_id < Capacity.profiles
          && cells_loaded_i[$clog2(Capacity.cells)'(dci.cell_id)]
          && profiles_loaded_i[$clog2(Capacity.profiles)'(dci.profile_id)];

      carried_q <= without_absent_fields();
      kind_q <= '{
          fallback: fallback,
          unicast: unicast,
          type0: dci.rnti_type == RntiTypeSi && space.type0 && !(dci.si_indicator && space.type0a),
          sps: is_cs && !dci.sps_index[3] ? profile.sps[dci.sps_index[2:0]] : '0
      };
      addressable_q <= addressable() && (is_cs || !dci.sps);
      slot_exists_q <= dci.sfn < 11'(Frames) && (dci.slot >> cell_header.mu) < 10'(Subframes);
      space_exists_q <= space.present && dci.search_space < 6'(ProfileDirectory.entries);
      monitored_q <= (fallback ? space.monitors_1_0 : space.monitors_1_1) && (space.common || unicast);

      if (dci.reserved != '0) context_refusal_q <= RefusalMalformedDescriptor;
      else if (!loaded_q) context_refusal_q <= RefusalUnknownBwp;
      else if (!fallback && dci.format != DciFormatDl1_1) context_refusal_q <= RefusalUnsupportedFormat;
      else if (!addressable_q) context_refusal_q <= RefusalInvalidRntiType;
      else if (!slot_exists_q) context_refusal_q <= RefusalInvalidSlot;
      else if (!space_exists_q) context_refusal_q <= RefusalUnknownSearchSpace;
      else if (dci.sps && !kind_q.sps.present) context_refusal_q <= RefusalUnknownSpsConfig;
      else if (dci.too_many_changes) context_refusal_q <= RefusalTooManySetChanges;
      else context_refusal_q <= RefusalNone;

      if (carried_q.rate_match >> $countones(profile.groups) != '0) begin
        field_refusal_q <= RefusalInvalidRateMatch;
      end else if (!1'((profile.zp_triggers | 4'd1) >> carried_q.zp_trigger)) begin
        field_refusal_q <= RefusalInvalidZpTrigger;
      end else begin
        field_refusal_q <= carried_q.tb_scaling > MaxTbScaling ? RefusalInvalidTbScaling : RefusalNone;
      end
      absent_field_q <= carried_q != dci;

      refusal_q <= earlier(job.refusal, earlier(context_refusal_q, field_refusal_q));
    end
  end

  always_comb begin
    job_o = job;
    job_o.refusal = refusal_q;
    job_o.warnings[WarningAbsentField] = absent_field_q;
    job_o.warnings[WarningFormatNotMonitored] = !monitored_q && !dci.sps;
    job_o.dci = carried_q;
    job_o.cell_header = cell_header;
    job_o.profile = profile;
    job_o.space = space;
    job_o.kind = kind_q;
  end

endmodule
