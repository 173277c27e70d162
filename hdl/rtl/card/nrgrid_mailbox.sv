// The memory that the firmware and the host share. firmware/mailbox.h has its fields. Each side's
// read data comes a cycle after its address.

module nrgrid_mailbox (
    input logic clk_i,
    input logic rst_ni,
    input logic managed_i,
    // Until the firmware has cleared the memory, the host reads zeros.
    input logic open_i,

    input logic host_write_i,
    input logic [6:0] host_word_i,
    input logic [31:0] host_data_i,
    output logic [31:0] host_data_o,

    input logic firmware_write_i,
    input logic [6:0] firmware_word_i,
    input logic [31:0] firmware_data_i,
    output logic [31:0] firmware_data_o
);

  // `request`, `command` and `argument` come first.
  localparam logic [6:0] HostWords = 3;
  localparam logic [6:0] MagicWord = 4;
  localparam logic [31:0] MagicValue = "NRMB";

  logic [31:0] memory[128];
  logic [HostWords-1:0][31:0] from_host_q;

  function automatic logic [31:0] word_at(logic [6:0] word);
    return word < HostWords ? from_host_q[word[1:0]] : memory[word];
  endfunction

  always_ff @(posedge clk_i) begin
    if (firmware_write_i) memory[firmware_word_i] <= firmware_data_i;
    if (!rst_ni) from_host_q <= '0;
    else if (host_write_i && host_word_i < HostWords) from_host_q[host_word_i[1:0]] <= host_data_i;

    firmware_data_o <= word_at(firmware_word_i);
    if (host_word_i == MagicWord) host_data_o <= managed_i ? MagicValue : '0;
    else host_data_o <= open_i ? word_at(host_word_i) : '0;
  end

endmodule
