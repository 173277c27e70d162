// The management core: PicoRV32, its RAM, and its view of the rest. firmware/hardware.h has the
// address map.

module nrgrid_management
  import nrgrid_abi_pkg::*;
#(
    parameter int unsigned Queues = 4,
    parameter string Firmware = ""
) (
    input  logic clk_i,
    input  logic rst_ni,
    input  logic managed_i,
    // The firmware owns the core's registers, and stands in for host memory.
    output logic testing_o,
    output logic core_reset_o,
    output logic mailbox_open_o,

    // The processor's access. It is a write if `write_o` is set.
    output logic write_o,
    output logic [15:0] address_o,
    output logic [31:0] data_o,
    output logic register_valid_o,
    input logic register_done_i,
    input logic [31:0] register_data_i,
    output logic mailbox_write_o,
    input logic [31:0] mailbox_data_i,

    input queue_watch_t [Queues-1:0] watch_queues_i,
    input core_watch_t watch_core_i,

    // The core's DMA: each address channel as {valid, length, id, address}, and the write data.
    input logic [1:0][31:0] requests_i,
    input logic wvalid_i,
    input logic [WordBits/32-1:0][31:0] wdata_i,
    // {id, last, bvalid, rvalid, wready, awready, arready}, for one cycle.
    output logic [6:0] strobes_o,
    output logic [WordBits/32-1:0][31:0] rdata_o
);

  localparam int unsigned RamWords = 4096;

  typedef enum logic [2:0] {
    Ram,
    Registers,
    MailboxMemory,
    Watch,
    WriteData,
    Requests,
    Strobes,
    Control
  } region_e;

  logic valid, ready_q, writes;
  logic [31:0] address, read_q, ram_q, ram[RamWords];
  logic [3:0] byte_strobes, word;
  logic [15:0][31:0] watch;
  logic [1:0] waited_q;
  region_e region;

  assign region = region_e'(address[18:16]);
  assign word = address[5:2];
  assign address_o = address[15:0];
  assign write_o = byte_strobes != '0;
  assign writes = valid && write_o && waited_q == 2'd1;
  assign register_valid_o = valid && region == Registers && testing_o && waited_q == 2'd3;
  assign mailbox_write_o = writes && region == MailboxMemory;
  assign watch = {watch_core_i, 32'(Queues), 448'(watch_queues_i)};

  // Of the processor's outputs only its memory port is used.
  // verilator lint_off PINMISSING
  picorv32 #(
      .TWO_CYCLE_ALU(1),
      .TWO_CYCLE_COMPARE(1)
  ) u_processor (
      .clk(clk_i),
      .resetn(rst_ni && managed_i),
      .mem_valid(valid),
      .mem_ready(ready_q),
      .mem_addr(address),
      .mem_wdata(data_o),
      .mem_wstrb(byte_strobes),
      .mem_rdata(read_q),
      .pcpi_wr(1'b0),
      .pcpi_rd('0),
      .pcpi_wait(1'b0),
      .pcpi_ready(1'b0),
      .irq('0)
  );
  // verilator lint_on PINMISSING

  if (Firmware != "") begin : gen_firmware
    initial $readmemh(Firmware, ram);
  end

  always_ff @(posedge clk_i) begin
    ram_q <= ram[address[13:2]];
    for (int i = 0; i < 4; i++) begin
      if (writes && region == Ram && byte_strobes[i]) ram[address[13:2]][8*i+:8] <= data_o[8*i+:8];
    end

    // An access takes two cycles, unless it is to a register of the core.
    waited_q <= !valid || ready_q || register_done_i ? '0 : waited_q + 2'(waited_q != 2'd3);
    ready_q  <= valid && (region == Registers && testing_o ? register_done_i : waited_q == 2'd1);
    unique case (region)
      Ram: read_q <= ram_q;
      Registers: read_q <= register_data_i;
      MailboxMemory: read_q <= mailbox_data_i;
      Watch: read_q <= watch[word];
      WriteData: read_q <= wdata_i[word];
      Requests: read_q <= requests_i[word[0]];
      default: read_q <= 32'(wvalid_i);
    endcase

    strobes_o <= writes && region == Strobes ? data_o[6:0] : '0;
    if (writes && region == WriteData) rdata_o <= {data_o, rdata_o[WordBits/32-1:1]};
    if (!rst_ni) {mailbox_open_o, core_reset_o, testing_o} <= {2'b0, managed_i};
    else if (writes && region == Control) {mailbox_open_o, core_reset_o, testing_o} <= data_o[2:0];
  end

  logic unused_address;
  assign unused_address = ^address[31:19];

endmodule
