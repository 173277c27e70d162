// The mask pipeline's output register: a completion's template, a header, or a beat of data REs.

module nrgrid_result_words
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input job_t job_i,
    input logic masked_i,
    // At most one of these three.
    input logic send_template_i,
    input logic send_header_i,
    input logic send_beat_i,
    input logic last_beat_i,
    input symbols_t [RbsPerBeat-1:0] symbols_i,
    input symbols_t [RbsPerBeat-1:0] ptrs_symbols_i,
    input beat_res_t reserved_i,
    input logic csi_rs_on_ssb_i,
    output result_word_t word_o,
    output findings_t findings_o
);

  function automatic completion_t completion_template();
    return
    '{
        tag: job_i.dci.tag,
        sequence_number: job_i.sequence_number,
        refusal: job_i.refusal,
        last: job_i.occasion.last,
        warnings: job_i.warnings,
        mcs_table: job_i.coding.mcs_table,
        two_codewords: job_i.coding.two_codewords,
        codewords: job_i.codewords,
        default: '0
    }
    ;
  endfunction

  function automatic record_header_t header();
    return
    '{
        tag: job_i.dci.tag,
        queue_id: job_i.queue_id,
        refused: job_i.refusal != RefusalNone,
        omitted: job_i.calendar.omitted,
        occasion: job_i.occasion.index,
        sfn: job_i.occasion.sfn,
        slot: job_i.occasion.slot,
        type_b: job_i.timing.type_b,
        prbs: job_i.rbs.prbs,
        first_crb: job_i.profile.bwp_start,
        first_beat: job_i.rbs.first_beat,
        beats: masked_i ? job_i.rbs.last_beat - job_i.rbs.first_beat + 1'b1 : '0,
        start_symbol: job_i.timing.start,
        symbols: job_i.timing.length,
        dmrs_symbols: job_i.dmrs.symbols,
        dmrs_ports: job_i.coding.ports,
        bundle_size: job_i.rbs.bundle_size,
        ptrs_symbols: job_i.ptrs.symbols,
        dmrs_boost: DmrsBoostRom[job_i.coding.cdm_groups],
        has_ptrs_boost: job_i.ptrs.has_boost,
        ptrs_boost: job_i.ptrs.boost,
        uplink: job_i.kind.uplink,
        precoded: job_i.profile.uplink.precoded,
        hops_in_slot: job_i.hops.in_slot,
        hop_symbol: job_i.hops.second_symbol,
        hop_prbs: {job_i.hops.prbs[1].first[8:0], job_i.hops.prbs[0].first[8:0]},
        rbs: job_i.rbs.count,
        default: '0
    }
    ;
  endfunction

  function automatic beat_res_t data_res();
    for (int rb = 0; rb < RbsPerBeat; rb++) begin
      for (int l = 0; l < Symbols; l++) begin
        subcarriers_t dmrs = job_i.dmrs.symbols[l] ? job_i.dmrs.taken : '0;
        subcarriers_t ptrs = ptrs_symbols_i[rb][l] ? job_i.ptrs.subcarriers : '0;
        data_res[rb][l] = symbols_i[rb][l] ? ~(reserved_i[rb][l] | dmrs | ptrs) : '0;
      end
    end
  endfunction

  function automatic logic dmrs_collides();
    subcarriers_t lost = '0;
    for (int rb = 0; rb < RbsPerBeat; rb++) begin
      for (int l = 0; l < Symbols; l++) begin
        if (symbols_i[rb][l] && job_i.dmrs.symbols[l]) lost |= reserved_i[rb][l];
      end
    end
    return (lost & job_i.dmrs.own) != '0;
  endfunction

  always_ff @(posedge clk_i) begin
    word_o.kind <= WordIdle;
    word_o.route <= '{
        queue_id: job_i.queue_id,
        return_mask: job_i.dci.return_mask,
        send_inline: job_i.dci.send_inline
    };
    if (send_template_i) begin
      word_o.kind <= WordTemplate;
      word_o.data <= completion_template();
      findings_o.judged <= {
        masked_i && !job_i.coding.blocks[1].inherits && job_i.coding.two_codewords,
        masked_i && !job_i.coding.blocks[0].inherits && !job_i.kind.uplink
      };
    end else if (send_header_i) begin
      word_o.kind <= WordHeader;
      word_o.data <= header();
      word_o.ends_mask <= !masked_i;
    end else if (send_beat_i) begin
      word_o.kind <= masked_i ? WordBeat : WordBlank;
      word_o.data <= WordBits'(data_res());
      word_o.ends_mask <= last_beat_i;
      findings_o.dmrs_collision <= dmrs_collides();
      findings_o.csi_rs_on_ssb <= csi_rs_on_ssb_i;
    end
    if (!rst_ni) word_o.kind <= WordIdle;
  end

  logic unused_fields;
  assign unused_fields = ^job_i;

endmodule
