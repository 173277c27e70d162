// The ring pointers: each descriptor is asked for once and in order, never before the host has
// announced it, and never outside its ring or across a page.

module nrgrid_fetch_proof
  import nrgrid_pkg::*;
  import nrgrid_dma_pkg::*;
#(
    localparam int unsigned Queues = nrgrid_abi_pkg::DefaultCapacity.queues
) (
    input logic clk_i,
    input queue_setup_t [Queues-1:0] settings_i,
    input logic [Queues-1:0][15:0] doorbells_i,
    input logic [Queues-1:0] enables_i,
    input logic request_ready_i,
    input logic data_valid_i,
    input logic data_last_i,
    input logic ready_i
);

  logic rst_ni = 1'b0;

  always_ff @(posedge clk_i) rst_ni <= 1'b1;

  queue_setup_t [Queues-1:0] steady, queues_i;
  logic [Queues-1:0][15:0] tails_q, asked_q, heads_o;
  logic   request_valid_o;
  burst_t request_o;

  nrgrid_steady_queues #(Queues) u_settings (
      .*,
      .queues_o(steady)
  );

  always_comb begin
    for (int q = 0; q < Queues; q++) begin
      queues_i[q] = steady[q];
      {queues_i[q].enable, queues_i[q].tail} = {enables_i[q], tails_q[q]};
      queues_i[q].descriptors_log2 = steady[q].descriptors_log2 < 3 ? 4'd3 : steady[q].descriptors_log2;
    end
  end

  nrgrid_fetch u_fetch (
      .*,
      .data_i('0),
      .data_error_i(1'b0),
      .valid_o(),
      .fetched_o()
  );
  nrgrid_offer_holds #($bits(
      burst_t
  )) u_holds (
      .*,
      .valid_i(request_valid_o),
      .ready_i(request_ready_i),
      .data_i (request_o)
  );

  for (genvar q = 0; q < Queues; q++) begin : gen_queues
    logic [15:0] size, unasked, unfetched, place, words;
    logic own, asking;

    assign size = 16'd1 << queues_i[q].descriptors_log2;
    assign {unasked, unfetched} = {tails_q[q] - asked_q[q], tails_q[q] - heads_o[q]};
    assign place = asked_q[q] & (size - 1'b1);
    assign words = 16'(request_o.length) + 1'b1;
    assign own = u_fetch.turn_q == q;
    assign asking = own && request_valid_o;

    always_ff @(posedge clk_i) begin
      // The host's duty is not to overfill the ring.
      tails_q[q] <= !rst_ni ? '0 : 17'(unasked) + doorbells_i[q] <= size ? tails_q[q] + doorbells_i[q] : tails_q[q];
      asked_q[q] <= !rst_ni ? '0 : asking && request_ready_i ? asked_q[q] + words : asked_q[q];
      if (rst_ni) begin
        assert (unasked <= size && heads_o[q] == 16'(asked_q[q] + (asking ? words : '0)));
        assert (!asking || (words <= unasked && words + place[2:0] <= 8));
        assert (!asking || request_o.address == page_start(queues_i[q].descriptors) + 58'(place));

        // What induction needs to know of a turn that is under way.
        assert (u_fetch.turn_q < Queues);
        assert (!own || !(u_fetch.state_q inside {1, 2}) || u_fetch.head_q == heads_o[q]);
        assert (!own || u_fetch.state_q != 1 || u_fetch.waiting_q <= unfetched);
        assert (!own || u_fetch.state_q != 2 || (u_fetch.index_q == place && u_fetch.count_q != 0 && u_fetch.count_q <= unfetched && 5'(u_fetch.count_q) + place[2:0] <= 8));
      end
    end
  end

endmodule
