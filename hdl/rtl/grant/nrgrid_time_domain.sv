// The time-domain row, its validity and the number of repetitions (TS 38.214 5.1.2.1).
// `timing_o` has depth 5, and `refusal_o` depth 6.

module nrgrid_time_domain
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
#(
    parameter capacity_t Capacity = DefaultCapacity
) (
    input logic clk_i,
    input context_write_t load_i,
    input logic enable_i,
    input job_t job_i,
    output timing_t timing_o,
    output refusal_e refusal_o
);

  logic extended_cp, in_range, use_dedicated, use_default;
  tdra_row_t listed;

  assign extended_cp = job_i.cell_header.extended_cp;
  assign in_range = job_i.dci.tdra < 7'(TdraRows);
  // Table 5.1.2.1.1-1.
  assign use_dedicated = job_i.kind.unicast && job_i.profile.dedicated_rows != '0
      && !(job_i.space.common && job_i.space.coreset == '0);
  assign use_default = job_i.kind.type0 || (!use_dedicated && job_i.profile.common_rows == '0);

  nrgrid_context_table #(.Capacity(Capacity), .Section(ProfileTdra), .entry_t(tdra_row_t)) u_lists (
      .clk_i, .load_i, .ids_i(job_i.ids), .index_i(15'({use_dedicated, job_i.dci.tdra[3:0]})), .entry_o(listed));

  function automatic default_table_e default_table();
    logic follows_ssb = job_i.dci.rnti_type inside {RntiTypeSi, RntiTypeP};
    if (follows_ssb && job_i.cell_header.multiplexing == 2'd2) return DefaultTableB;
    if (follows_ssb && job_i.cell_header.multiplexing == 2'd3) return DefaultTableC;
    return extended_cp && !job_i.kind.type0 ? DefaultTableAExtended : DefaultTableA;
  endfunction

  function automatic logic [3:0] repetitions();
    logic activation = job_i.dci.sps || !job_i.dci.ndi;
    if (job_i.kind.fallback) return 4'd1;
    if (activation && job_i.kind.sps.aggregation != '0) return job_i.kind.sps.aggregation;
    return job_i.profile.aggregation;
  endfunction

  // Table 5.1.2.1-1.
  function automatic logic has_valid_shape();
    logic [15:0] lengths = job_i.profile.release_15 ? TypeBLengthsR15 : TypeBLengths;
    if (extended_cp) lengths = TypeBLengthsExtended;
    if (timing_o.type_b) return lengths[timing_o.length];
    return timing_o.start <= {3'd1, job_i.cell_header.dmrs_position_3} && timing_o.length >= TypeAMinLength;
  endfunction

  default_table_e table_q;
  default_tdra_row_t default_q;
  logic row_exists_q, type_b_q;
  logic [7:0] k0_q;
  sliv_row_t span_q;
  logic [4:0] stop_q;

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      table_q <= default_table();
      default_q <= DefaultTdraRom[{table_q, job_i.cell_header.dmrs_position_3, job_i.dci.tdra[3:0]}];

      // Depth 4.
      if (use_default) begin
        row_exists_q <= in_range && default_q.valid && (job_i.cell_header.ssb_case_f_or_g
            || table_q != DefaultTableC || job_i.dci.tdra != RowOfCasesFAndG);
        type_b_q <= default_q.type_b;
        k0_q <= 8'(default_q.k0);
        span_q <= '{start: default_q.start, length: default_q.length};
      end else begin
        row_exists_q <= job_i.dci.tdra < 7'(use_dedicated ? job_i.profile.dedicated_rows : job_i.profile.common_rows);
        type_b_q <= listed.type_b;
        k0_q <= listed.k0;
        span_q <= SlivRom[listed.sliv];
      end

      timing_o <= '{
          type_b: type_b_q,
          // An SPS occasion is given by its own slot.
          k0: job_i.dci.sps ? '0 : k0_q,
          start: span_q.start,
          length: span_q.length,
          repetitions: repetitions(),
          symbols: symbol_run(span_q.start, span_q.length)
      };
      stop_q <= 5'(span_q.start) + 5'(span_q.length);

      if (!row_exists_q) refusal_o <= RefusalInvalidTdra;
      else if (has_valid_shape() && stop_q <= 5'(symbols_per_slot(extended_cp))) refusal_o <= RefusalNone;
      else refusal_o <= RefusalInvalidStartAndLength;
    end
  end

  logic unused_fields;
  assign unused_fields = ^{job_i, listed};

endmodule
