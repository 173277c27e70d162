// The mask pipeline's output register: a completion's template, a header, the UCI, or a beat of
// data REs.

module nrgrid_result_words
  import nrgrid_abi_pkg::*;
  import nrgrid_tables_pkg::*;
  import nrgrid_pkg::*;
  import nrgrid_place_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input ticket_t ticket_i,
    input frame_t frame_i,
    input hops_t hops_i,
    input rbs_t rbs_i,
    input dmrs_t dmrs_i,
    input ptrs_t ptrs_i,
    input transport_t transport_i,
    input ptrs_places_t ptrs_places_i,
    input codeword_result_t [1:0] codewords_i,
    input sequences_t sequences_i,
    input ldpc_result_t [1:0] ldpc_i,
    input logic [30:0] dmrs_c_init_i,
    input logic has_uci_i,
    input uci_result_t uci_i,
    input logic [15:0] uci_taken_i,
    input logic masked_i,
    // At most one of these four.
    input logic send_template_i,
    input logic send_header_i,
    input logic send_uci_i,
    input logic send_beat_i,
    input logic last_beat_i,
    input symbols_t [RbsPerBeat-1:0] symbols_i,
    input symbols_t [RbsPerBeat-1:0] ptrs_symbols_i,
    input beat_res_t taken_i,
    input logic csi_rs_on_ssb_i,
    output result_word_t word_o,
    output findings_t findings_o
);

  logic has_c_init;

  assign has_c_init = sequences_i.scrambling.known && transport_i.rnti != '0;

  function automatic completion_t completion_template();
    return
    '{
        tag: ticket_i.tag,
        sequence_number: ticket_i.sequence_number,
        refusal: ticket_i.refusal,
        last: ticket_i.last,
        warnings: ticket_i.warnings,
        mcs_table: transport_i.mcs_table,
        two_codewords: transport_i.two_codewords,
        codewords: codewords_i,
        ldpc: ldpc_i,
        has_c_init: has_c_init,
        scrambling_id: has_c_init ? sequences_i.scrambling.value[9:0] : '0,
        rnti: has_c_init ? transport_i.rnti : '0,
        dmrs_ports_from_12: dmrs_i.ports[23:12],
        has_dmrs_c_init: sequences_i.dmrs.known,
        dmrs_c_init: sequences_i.dmrs.known ? dmrs_c_init_i : '0,
        low_papr: sequences_i.low_papr,
        default: '0
    }
    ;
  endfunction

  function automatic record_header_t header();
    return
    '{
        tag: ticket_i.tag,
        queue_id: ticket_i.route.queue_id,
        refused: ticket_i.refusal != RefusalNone,
        omitted: frame_i.omitted,
        occasion: ticket_i.index,
        sfn: frame_i.sfn,
        slot: frame_i.slot,
        type_b: frame_i.type_b,
        prbs: rbs_i.prbs,
        first_crb: frame_i.first_crb,
        first_beat: rbs_i.first_beat,
        beats: masked_i ? rbs_i.last_beat - rbs_i.first_beat + 1'b1 : '0,
        start_symbol: frame_i.start,
        symbols: frame_i.length,
        dmrs_symbols: dmrs_i.symbols,
        dmrs_ports: dmrs_i.ports[11:0],
        bundle_size: rbs_i.bundle_size,
        ptrs_symbols: ptrs_places_i.symbols,
        dmrs_boost: DmrsBoostRom[dmrs_i.cdm_groups],
        has_ptrs_boost: ptrs_places_i.has_boost,
        ptrs_boost: ptrs_places_i.boost,
        uplink: frame_i.uplink,
        precoded: frame_i.precoded,
        hops_in_slot: hops_i.in_slot,
        hop_symbol: hops_i.second_symbol,
        hop_prbs: {hops_i.prbs[1].first[8:0], hops_i.prbs[0].first[8:0]},
        rbs: rbs_i.count,
        interleaver_prb: rbs_i.interleaver_prb,
        interleaver_size: rbs_i.interleaver_size,
        interleaver_missing: rbs_i.interleaver_missing,
        extended_cp: frame_i.extended_cp,
        has_other_identity: sequences_i.other.known,
        other_identity: sequences_i.other.value,
        has_uci: has_uci_i,
        has_rows: masked_i && ticket_i.route.send_inline && ticket_i.route.inline_rows,
        starts_packet: 1'b1
    }
    ;
  endfunction

  function automatic beat_res_t data_res();
    for (int rb = 0; rb < RbsPerBeat; rb++) begin
      for (int l = 0; l < Symbols; l++) begin
        subcarriers_t dmrs = dmrs_i.symbols[l] ? dmrs_i.taken : '0;
        subcarriers_t ptrs = ptrs_symbols_i[rb][l] ? ptrs_i.subcarriers : '0;
        data_res[rb][l] = symbols_i[rb][l] ? ~(taken_i[rb][l] | dmrs | ptrs) : '0;
      end
    end
  endfunction

  // The subcarriers of an RB that are taken in a symbol with DM-RS.
  function automatic subcarriers_t lost_with_dmrs(int rb);
    lost_with_dmrs = '0;
    for (int l = 0; l < Symbols; l++) begin
      if (symbols_i[rb][l] && dmrs_i.symbols[l]) lost_with_dmrs |= taken_i[rb][l];
    end
  endfunction

  logic [15:0] taken_q;
  logic [1:0] judged_q;
  logic csi_rs_on_ssb_q;
  // They are joined after the register, as they come from all over the mask.
  subcarriers_t [RbsPerBeat-1:0] collisions_q;

  assign findings_o = '{
          judged: judged_q,
          taken: taken_q,
          dmrs_collision: collisions_q != '0,
          csi_rs_on_ssb: csi_rs_on_ssb_q
      };

  always_ff @(posedge clk_i) begin
    word_o.kind <= WordIdle;
    word_o.route <= ticket_i.route;
    word_o.uci_follows <= send_header_i && has_uci_i;
    if (send_template_i) begin
      word_o.kind <= WordTemplate;
      word_o.data <= completion_template();
      taken_q <= has_uci_i ? uci_taken_i : '0;
      judged_q <= {
        masked_i && !transport_i.blocks[1].reserved_mcs && transport_i.two_codewords,
        masked_i && !transport_i.blocks[0].reserved_mcs && !frame_i.uplink
      };
    end else if (send_header_i) begin
      word_o.kind <= WordHeader;
      word_o.data <= header();
      word_o.ends_mask <= !masked_i;
    end else if (send_uci_i) begin
      word_o.kind <= WordUci;
      word_o.data <= uci_i;
    end else if (send_beat_i) begin
      word_o.kind <= masked_i ? WordBeat : WordBlank;
      word_o.data <= WordBits'(data_res());
      word_o.ends_mask <= last_beat_i;
      for (int rb = 0; rb < RbsPerBeat; rb++) collisions_q[rb] <= lost_with_dmrs(rb) & dmrs_i.own;
      csi_rs_on_ssb_q <= csi_rs_on_ssb_i;
    end
    if (!rst_ni) word_o.kind <= WordIdle;
  end

  logic unused_fields;
  assign unused_fields = ^{ticket_i, frame_i, hops_i, rbs_i, dmrs_i, ptrs_i, transport_i, ptrs_places_i, sequences_i};

endmodule
