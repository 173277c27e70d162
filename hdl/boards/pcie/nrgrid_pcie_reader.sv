// AXI4 reads as memory read requests. Completions may be split, and come in any order; the data
// leaves in the order of the requests. A failed request, one that has timed out too, gives SLVERR.
//
// The caller keeps each burst within an aligned 512 bytes, and is always ready for data.

module nrgrid_pcie_reader
  import nrgrid_pcie_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic [2:0] max_read_request_i,
    // No completion is due.
    output logic idle_o,

    input logic arvalid_i,
    output logic arready_o,
    input logic arid_i,
    input logic [57:0] araddr_i,
    input logic [2:0] arlen_i,
    output logic rvalid_o,
    output logic rid_o,
    output logic [511:0] rdata_o,
    output logic rerror_o,
    output logic rlast_o,

    output logic rq_valid_o,
    input logic rq_ready_i,
    output request_beat_t rq_o,
    input logic rc_valid_i,
    input logic [511:0] rc_data_i,
    input logic rc_last_i,
    input logic rc_discontinue_i
);

  // As many as a function has without extended tags. Each has room for 8 words.
  localparam int unsigned Tags = 32;

  typedef struct packed {
    logic id;
    logic ends_burst;
    logic [2:0] first;
    logic [2:0] last;
  } span_t;

  span_t spans[Tags];
  logic [511:0] words[8*Tags];
  logic [Tags-1:0] due_q, failed_q;
  // Tags are used in turn. These have a bit more, to tell full from empty.
  logic [5:0] next_q, oldest_q;

  logic [57:0] address_q;
  logic [4:0] left_q, count;
  logic id_q, asks;
  request_t request;

  assign count = words_of_tlp(address_q[3:0], left_q, max_read_request_i);
  assign arready_o = left_q == '0;
  assign rq_valid_o = left_q != '0 && next_q != (oldest_q ^ 6'(Tags));
  assign asks = rq_valid_o && rq_ready_i;
  assign request = '{
          tag: 8'(next_q[4:0]),
          kind: MemoryRead,
          dwords: 11'({count, 4'b0}),
          address: {address_q, 6'b0},
          default: '0
      };
  assign rq_o = '{
          first: 1'b1,
          last: 1'b1,
          quarter: 1'b1,
          ends_burst: 1'b0,
          data: 512'(request)
      };
  assign idle_o = due_q == '0;

  always_ff @(posedge clk_i) begin
    if (arvalid_i && arready_o) {id_q, address_q, left_q} <= {arid_i, araddr_i, 5'(arlen_i) + 5'd1};
    if (asks) begin
      spans[next_q[4:0]] <= '{
          id: id_q,
          ends_burst: count == left_q,
          first: address_q[2:0],
          last: address_q[2:0] + 3'(count - 1'b1)
      };
      address_q[2:0] <= address_q[2:0] + count[2:0];
      left_q <= left_q - count;
      next_q <= next_q + 1'b1;
    end
    if (!rst_ni) {left_q, next_q} <= '0;
  end

  // A completion's data lies three dwords late, so each word ends in the beat after its first.
  answer_t answer_q;
  logic [415:0] carried_q;
  logic [2:0] place_q;
  logic inside_q, ended_q, damaged_q, expected;

  assign expected = answer_q.error != InvalidTag && answer_q.tag < 8'(Tags) && due_q[answer_q.tag[4:0]];

  always_ff @(posedge clk_i) begin
    if (rc_valid_i) begin
      carried_q <= rc_data_i[511:96];
      inside_q  <= !rc_last_i;
      place_q   <= inside_q ? place_q + 1'b1 : rc_data_i[8:6];
      if (!inside_q) answer_q <= rc_data_i[95:0];
      else if (expected) words[{answer_q.tag[4:0], place_q}] <= {rc_data_i[95:0], carried_q};
    end
    {ended_q, damaged_q} <= {rc_valid_i && rc_last_i, rc_discontinue_i};
    if (ended_q && expected) begin
      if (answer_q.error != '0 || damaged_q) failed_q[answer_q.tag[4:0]] <= 1'b1;
      if (answer_q.ends_request) due_q[answer_q.tag[4:0]] <= 1'b0;
    end
    if (asks) {due_q[next_q[4:0]], failed_q[next_q[4:0]]} <= 2'b10;
    if (!rst_ni) {inside_q, ended_q, due_q} <= '0;
  end

  span_t span;
  logic [2:0] sent_q, word;
  logic sends;

  assign span  = spans[oldest_q[4:0]];
  assign word  = span.first + sent_q;
  assign sends = oldest_q != next_q && !due_q[oldest_q[4:0]];

  always_ff @(posedge clk_i) begin
    rdata_o <= words[{oldest_q[4:0], word}];
    {rvalid_o, rid_o, rerror_o, rlast_o} <= {
      sends, span.id, failed_q[oldest_q[4:0]], span.ends_burst && word == span.last
    };
    if (sends)
      {oldest_q, sent_q} <= word == span.last ? {oldest_q + 1'b1, 3'd0} : {oldest_q, sent_q + 1'b1};
    if (!rst_ni) {rvalid_o, oldest_q, sent_q} <= '0;
  end

  logic unused_fields;
  assign unused_fields = ^answer_q;

endmodule
