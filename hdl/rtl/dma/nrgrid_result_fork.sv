// Sends each result to the DMA writer, and to the inline port if its descriptor asks for that.
// The writer gets the mask only if that is asked for too. The slower of the two sets the pace.

module nrgrid_result_fork
  import nrgrid_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic valid_i,
    output logic ready_o,
    input result_word_t word_i,
    output logic writer_valid_o,
    input logic writer_ready_i,
    output result_word_t writer_word_o,
    output logic inline_valid_o,
    input logic inline_ready_i,
    output word_t inline_data_o,
    output logic inline_last_o
);

  logic to_writer, to_inline, writer_room, inline_room;

  assign to_writer = word_i.kind != WordBeat || word_i.route.return_mask;
  assign to_inline = word_i.route.send_inline;
  assign ready_o = (writer_room || !to_writer) && (inline_room || !to_inline);

  nrgrid_slice #(.payload_t(result_word_t)) u_writer (
      .clk_i, .rst_ni, .valid_i(valid_i && ready_o && to_writer), .ready_o(writer_room), .data_i(word_i),
      .valid_o(writer_valid_o), .ready_i(writer_ready_i), .data_o(writer_word_o));

  nrgrid_slice #(.payload_t(logic [$bits(word_t):0])) u_inline (
      .clk_i, .rst_ni, .valid_i(valid_i && ready_o && to_inline), .ready_o(inline_room),
      .data_i({word_i.kind == WordCompletion, word_i.data}),
      .valid_o(inline_valid_o), .ready_i(inline_ready_i), .data_o({inline_last_o, inline_data_o}));

endmodule
