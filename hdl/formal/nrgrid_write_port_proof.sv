// The write channels keep AXI's handshakes, and send each word and each address once and in order.
// The words count up, and so do the bursts' offsets.

module nrgrid_write_port_proof
  import nrgrid_pkg::*;
  import nrgrid_dma_pkg::*;
(
    input logic clk_i,
    input queue_setup_t [1:0] settings_i,
    input logic wanted_i,
    input logic ends_burst_i,
    input logic awready_i,
    input logic wready_i,
    input logic bvalid_i,
    input logic bid_i,
    input logic berror_i
);

  localparam int unsigned Depth = 4;

  logic rst_ni = 1'b0;

  always_ff @(posedge clk_i) rst_ni <= 1'b1;

  queue_setup_t [1:0] queues_i;
  write_word_t write_word_i;
  logic write_i, room_o, awvalid_o, awid_o, wvalid_o, wlast_o;
  logic [7:0] words, words_sent, bursts, bursts_taken, bursts_sent_q, lasts;
  burst_t aw_o;
  word_t  wdata_o;

  nrgrid_steady_queues u_settings (
      .*,
      .queues_o(queues_i)
  );

  assign write_word_i = '{
          ends_burst: ends_burst_i,
          burst: '{offset: 22'(bursts), default: '0},
          data: 512'(words)
      };

  nrgrid_write_port #(
      .Queues(2),
      .Depth (Depth)
  ) u_port (
      .*,
      .record_done_o(),
      .record_failed_o(),
      .retired_o(),
      .completion_lost_o()
  );
  nrgrid_offer_holds #($bits(
      burst_t
  ) + 1) u_address_holds (
      .*,
      .valid_i(awvalid_o),
      .ready_i(awready_i),
      .data_i ({awid_o, aw_o})
  );
  nrgrid_offer_holds #(9) u_data_holds (
      .*,
      .valid_i(wvalid_o),
      .ready_i(wready_i),
      .data_i ({wlast_o, wdata_o[7:0]})
  );

  logic [Depth-1:0][7:0] words_entries;

  always_comb for (int i = 0; i < Depth; i++) words_entries[i] = 8'(u_port.u_data.memory[i]);

  nrgrid_fifo_counts #(
      .Depth(Depth),
      .Room (2)
  ) u_words (
      .clk_i,
      .rst_ni,
      .push_i(u_port.u_data.push_i),
      .room_o(u_port.u_data.room_o),
      .valid_o(u_port.u_data.valid_o),
      .ready_i(u_port.u_data.ready_i),
      .head_i(8'(u_port.u_data.data_o)),
      .write_q(u_port.u_data.write_q),
      .read_q(u_port.u_data.read_q),
      .stored_q(u_port.u_data.stored_q),
      .entries_i(words_entries),
      .pushed_o(words),
      .taken_o(words_sent)
  );

  logic [Depth-1:0][7:0] bursts_entries;

  always_comb
    for (int i = 0; i < Depth; i++) bursts_entries[i] = 8'(u_port.u_bursts.memory[i].offset);

  nrgrid_fifo_counts #(
      .Depth(Depth),
      .Room (2)
  ) u_bursts (
      .clk_i,
      .rst_ni,
      .push_i(u_port.u_bursts.push_i),
      .room_o(u_port.u_bursts.room_o),
      .valid_o(u_port.u_bursts.valid_o),
      .ready_i(u_port.u_bursts.ready_i),
      .head_i(8'(u_port.u_bursts.data_o.offset)),
      .write_q(u_port.u_bursts.write_q),
      .read_q(u_port.u_bursts.read_q),
      .stored_q(u_port.u_bursts.stored_q),
      .entries_i(bursts_entries),
      .pushed_o(bursts),
      .taken_o(bursts_taken)
  );

  always_comb begin
    lasts = 8'(u_port.data_valid && wlast_o);
    for (int i = 0; i < Depth; i++) begin
      lasts += 8'(2'(i - u_port.u_data.read_q) < u_port.u_data.stored_q && u_port.u_data.memory[i][512]);
    end
  end

  always_ff @(posedge clk_i) begin
    write_i <= rst_ni && wanted_i && room_o;
    bursts_sent_q <= rst_ni ? bursts_sent_q + 8'(awvalid_o && awready_i) : '0;
    if (rst_ni) begin
      assert (!wvalid_o || wdata_o[7:0] == words_sent);
      assert (!awvalid_o || aw_o.address == page_start(queues_i[0].records) + 58'(bursts_sent_q));
      // Data is offered only when its burst's last word is at hand.
      assert (8'(u_port.whole_bursts_q) == lasts);

      // What induction needs to know of the addresses on their way.
      assert (!write_i || (u_port.u_data.stored_q < Depth && u_port.u_bursts.stored_q < Depth));
      assert (bursts_taken == 8'(bursts_sent_q + awvalid_o + u_port.picked_q));
      assert (!u_port.picked_q || (u_port.ring_q == queues_i[0].records && u_port.burst_q.offset == 22'(8'(bursts_taken - 1))));
      assert (!u_port.burst_valid || is_plain(u_port.burst));
      for (int i = 0; i < Depth; i++) begin
        assert (2'(i - u_port.u_bursts.read_q) >= u_port.u_bursts.stored_q ||
                is_plain(u_port.u_bursts.memory[i]));
      end
    end
  end

  function automatic logic is_plain(write_burst_t burst);
    return burst.queue_id == '0 && !burst.is_completion && burst.offset < 256;
  endfunction

endmodule
