// No write leaves its buffer: a record stays in its own slot and a burst in an aligned 1 KiB, and a
// completion stays in its ring. The results are any that have a header, the UCI or not, up to
// `MaxBeats` beats and a completion.

module nrgrid_writer_proof
  import nrgrid_abi_pkg::*;
  import nrgrid_pkg::*;
  import nrgrid_dma_pkg::*;
(
    input logic clk_i,
    input queue_setup_t [1:0] settings_i,
    input logic valid_i,
    input logic queue_i,
    input logic return_mask_i,
    input logic ends_i,
    input logic uci_i,
    input logic room_i,
    input logic record_done_i,
    input logic record_failed_i
);

  logic rst_ni = 1'b0;

  always_ff @(posedge clk_i) rst_ni <= 1'b1;

  queue_setup_t [1:0] queues_i;
  result_word_t word_i;
  write_word_t write_word_o;
  logic ready_o, write_o;

  nrgrid_steady_queues u_settings (
      .*,
      .queues_o(queues_i)
  );

  // The words of the open record so far, whether it has ended, and its queue.
  logic [6:0] words_q;
  logic ended_q, queue_q, queue, ends, uci_follows;

  assign queue = words_q == '0 ? queue_i : queue_q;
  assign uci_follows = words_q == '0 && uci_i;
  assign ends = !uci_follows && (ends_i || words_q == MaxBeats + 1 || (words_q == '0 && !return_mask_i));
  assign word_i = '{
          kind: ended_q ? WordCompletion : words_q == '0 ? WordHeader : WordBeat,
          route: '{
              queue_id: 4'(queue),
              return_mask: words_q != '0 || return_mask_i,
              default: 1'b0
          },
          ends_mask: ends,
          uci_follows: uci_follows,
          data: '0
      };

  nrgrid_writer #(
      .Queues(2),
      .Unacknowledged(4)
  ) u_writer (
      .*
  );

  function automatic logic in_ring(queue_id_t queue_id, ring_offset_t index);
    return queue_id < 2 && index >> queues_i[queue_id[0]].completions_log2 == '0;
  endfunction

  write_burst_t burst;
  ring_offset_t slot;

  assign burst = write_word_o.burst;
  assign slot  = u_writer.record_q[queue_q];

  always_ff @(posedge clk_i) begin
    if (valid_i && ready_o)
      {words_q, ended_q, queue_q} <= ended_q ? {8'd0, queue_q} : {words_q + 1'b1, ends, queue};
    if (!rst_ni) {words_q, ended_q, queue_q} <= '0;

    if (rst_ni) begin
      // The solver is far quicker with a factor that has few ones.
      for (int q = 0; q < 2; q++) begin
        assert (in_ring(4'(q), 22'(u_writer.index_q[q])) && u_writer.record_q[q] ==
                22'(u_writer.index_q[q]) * (22'(RecordWords) + 22'd1) - 22'(u_writer.index_q[q]));
      end
      if (write_o && burst.is_completion)
        assert (in_ring(burst.queue_id, burst.offset) && burst.length == '0);
      if (write_o && !burst.is_completion) begin
        assert (burst.queue_id == queue_q && 22'(burst.offset - slot) + 23'(burst.length) < RecordWords);
        assert (5'(burst.offset[3:0]) + burst.length < 16);
      end

      // What induction needs to know of the open record, and of the completions that wait.
      assert (words_q <= MaxBeats + 1 + 7'(ended_q) && (words_q != '0 || !ended_q));
      if (words_q == '0 || ended_q)
        assert (u_writer.open_q == '0);
        else
          assert (u_writer.next_q == slot + 22'(words_q) && u_writer.open_q <= words_q && u_writer.open_q <= u_writer.next_q[3:0]);
      assert (u_writer.u_waiting.stored_q <= 4 - 3'(u_writer.waiting_room));
      assert (u_writer.u_waiting.write_q == 2'(u_writer.u_waiting.read_q + u_writer.u_waiting.stored_q));
      assert (!u_writer.waiting_valid || in_ring(
          u_writer.waiting.queue_id, 22'(u_writer.waiting.index)
      ));
      for (int i = 0; i < 4; i++) begin
        assert (2'(i - u_writer.u_waiting.read_q) >= u_writer.u_waiting.stored_q || in_ring(
                u_writer.u_waiting.memory[i].queue_id, 22'(u_writer.u_waiting.memory[i].index)));
      end
    end
  end

endmodule
