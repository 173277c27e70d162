// Whether there is PT-RS, and where (TS 38.214 5.1.6.3, TS 38.211 7.4.1.2.2). The outputs have
// depth 10.

module nrgrid_ptrs
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
(
    input logic clk_i,
    input logic enable_i,
    input job_t job_i,
    output ptrs_t ptrs_o,
    output refusal_e refusal_o
);

  dmrs_parameters_t settings;
  block_t [1:0] blocks;
  logic [8:0] rbs;
  logic [15:0] rnti;
  logic on_second;

  assign settings = job_i.profile.dmrs[job_i.timing.type_b];
  assign blocks = job_i.coding.blocks;
  assign rbs = job_i.rbs.count;
  assign rnti = job_i.dci.rnti;
  assign on_second = job_i.coding.two_codewords && blocks[1].rated_mcs > blocks[0].rated_mcs;

  logic [4:0] mcs_q;
  logic [3:0] port_q;
  // 16 is 1 modulo 3, so the sum of its digits has the RNTI's remainder.
  logic [5:0] digit_sum_q;
  // Tables 5.1.6.3-1 and -2. `every_q` is L_PT-RS, which is 1, 2 or 4.
  logic [2:0] every_q;
  logic reached_q, every_fourth_q, present_q;
  ptrs_subcarrier_row_t row_q;
  symbols_t symbols_q;

  function automatic logic reaches_thresholds();
    if (!settings.has_time_density && !settings.has_frequency_density) begin
      return mcs_q >= PtrsDefaultMcsRom[job_i.coding.mcs_table[1:0]] && rbs >= PtrsDefaultMinRbs;
    end
    return (!settings.has_time_density || mcs_q >= settings.time_density[0])
        && (!settings.has_frequency_density || rbs >= settings.frequency_density[0]);
  endfunction

  // PT-RS is in the first symbol, and L_PT-RS symbols after the latest PT-RS or DM-RS. Each round
  // settles one more, and a slot has room for 7.
  function automatic symbols_t next_symbols();
    symbols_t dmrs = job_i.dmrs.symbols;
    symbols_t marks = symbols_q | dmrs;
    symbols_t due = '1;
    if (every_q[1]) due = (marks << 2) & ~(dmrs << 1);
    if (every_q[2]) due = (marks << 4) & ~(dmrs << 1) & ~(dmrs << 2) & ~(dmrs << 3);
    return (due | ~(job_i.timing.symbols << 1)) & job_i.timing.symbols & ~dmrs;
  endfunction

  // k_ref^RB.
  function automatic logic [1:0] first_rb();
    unique case (rbs[1:0] & {every_fourth_q, 1'b1})
      2'd0: return rnti[1:0] & {every_fourth_q, 1'b1};
      2'd1: return '0;
      2'd2: return {1'b0, rnti[0]};
      default: return 2'(digit_sum_q % 6'd3);
    endcase
  endfunction

  always_ff @(posedge clk_i) begin
    if (enable_i) begin
      mcs_q <= blocks[on_second].rated_mcs;
      port_q <= blocks[on_second].first_port;
      digit_sum_q <= 6'(rnti[15:12]) + 6'(rnti[11:8]) + 6'(rnti[7:4]) + 6'(rnti[3:0]);

      reached_q <= reaches_thresholds();
      if (!settings.has_time_density || mcs_q >= settings.time_density[2]) every_q <= 3'd1;
      else every_q <= mcs_q >= settings.time_density[1] ? 3'd2 : 3'd4;
      every_fourth_q <= settings.has_frequency_density && rbs >= settings.frequency_density[1];
      row_q <= PtrsSubcarrierRom[{job_i.coding.dmrs_type2, port_q, settings.re_offset}];

      present_q <= settings.has_ptrs && job_i.kind.unicast && reached_q
          && !(job_i.timing.length == 4'd2 && !every_q[0]) && !(job_i.timing.length == 4'd4 && every_q[2]);
      symbols_q <= next_symbols();

      ptrs_o <= '{
          symbols: present_q ? symbols_q : '0,
          subcarrier: Subcarriers'(1) << row_q.subcarrier,
          every_fourth: every_fourth_q,
          first_rb: first_rb()
      };
      if (present_q && !row_q.valid) refusal_o <= RefusalInvalidPtrsPort;
      else refusal_o <= present_q && rnti == '0 ? RefusalUnknownRnti : RefusalNone;
    end
  end

  logic unused_fields;
  assign unused_fields = ^{job_i, settings};

endmodule
