// AXI4 writes as memory write requests, in order. A burst is acknowledged when the hard block reports
// its last TLP, as from then on no register read or interrupt can overtake it.
//
// The caller has all of a burst's data at hand when it gives the address, keeps the burst within an
// aligned 1 KiB, and is always ready for a response.

module nrgrid_pcie_writer
  import nrgrid_pcie_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic [1:0] max_payload_i,

    input logic awvalid_i,
    output logic awready_o,
    input logic awid_i,
    input logic [57:0] awaddr_i,
    input logic [3:0] awlen_i,
    input logic wvalid_i,
    output logic wready_o,
    input logic [511:0] wdata_i,
    output logic bvalid_o,
    output logic bid_o,

    output logic rq_valid_o,
    input logic rq_ready_i,
    output request_beat_t rq_o,
    // The bursts whose last TLP is reported in this cycle.
    input logic [1:0] reported_i
);

  localparam int unsigned Unreported = 32;

  logic [57:0] address_q;
  // The words that are left of the burst, and of the TLP.
  logic [4:0] left_q, in_tlp_q, count;
  logic [127:0] carried_q;
  logic inside_q, is_tail, moves, room, oldest_valid;
  logic [$clog2(Unreported)+1:0] reported_q;
  request_t request;

  assign count = words_of_tlp(address_q[3:0], left_q, 3'(max_payload_i));
  assign request = '{
          kind: MemoryWrite,
          dwords: 11'({count, 4'b0}),
          address: {address_q, 6'b0},
          default: '0
      };
  // The descriptor moves the data by four dwords, so a TLP has one beat more than it has words.
  assign is_tail = inside_q && in_tlp_q == '0;
  assign rq_valid_o = is_tail || (left_q != '0 && wvalid_i);
  assign rq_o = '{
          first: !inside_q,
          last: is_tail,
          quarter: is_tail,
          ends_burst: count == left_q,
          data: {wdata_i[383:0], inside_q ? carried_q : request}
      };
  assign moves = rq_valid_o && rq_ready_i;
  assign wready_o = rq_ready_i && left_q != '0 && !is_tail;
  assign awready_o = left_q == '0 && room;
  assign bvalid_o = reported_q != '0 && oldest_valid;

  nrgrid_fifo #(
      .Depth(Unreported)
  ) u_ids (
      .clk_i,
      .rst_ni,
      .push_i (awvalid_i && awready_o),
      .room_o (room),
      .data_i (awid_i),
      .valid_o(oldest_valid),
      .ready_i(reported_q != '0),
      .data_o (bid_o)
  );

  always_ff @(posedge clk_i) begin
    if (awvalid_i && awready_o) {address_q, left_q} <= {awaddr_i, 5'(awlen_i) + 5'd1};
    if (moves) inside_q <= !is_tail;
    if (moves && !is_tail) begin
      carried_q <= wdata_i[511:384];
      in_tlp_q <= (inside_q ? in_tlp_q : count) - 1'b1;
      address_q[3:0] <= address_q[3:0] + 1'b1;
      left_q <= left_q - 1'b1;
    end
    reported_q <= reported_q + $bits(reported_q)'(reported_i) - $bits(reported_q)'(bvalid_o);
    if (!rst_ni) {left_q, inside_q, reported_q} <= '0;
  end

endmodule
