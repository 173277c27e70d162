// Routes register accesses, one at a time: the host's to the mailbox or to the core, and during the
// self-test the firmware's to the core. Meanwhile the core's registers read as 0 to the host.

module nrgrid_register_bridge
  import nrgrid_abi_pkg::*;
(
    input logic clk_i,
    input logic rst_ni,
    input logic testing_i,

    input logic s_axil_awvalid_i,
    output logic s_axil_awready_o,
    input logic [15:0] s_axil_awaddr_i,
    input logic s_axil_wvalid_i,
    output logic s_axil_wready_o,
    input logic [31:0] s_axil_wdata_i,
    input logic [3:0] s_axil_wstrb_i,
    output logic s_axil_bvalid_o,
    input logic s_axil_bready_i,
    output logic [1:0] s_axil_bresp_o,
    input logic s_axil_arvalid_i,
    output logic s_axil_arready_o,
    input logic [15:0] s_axil_araddr_i,
    output logic s_axil_rvalid_o,
    input logic s_axil_rready_i,
    output logic [31:0] s_axil_rdata_o,
    output logic [1:0] s_axil_rresp_o,

    output logic m_axil_awvalid_o,
    input logic m_axil_awready_i,
    output logic [15:0] m_axil_awaddr_o,
    output logic m_axil_wvalid_o,
    input logic m_axil_wready_i,
    output logic [31:0] m_axil_wdata_o,
    output logic [3:0] m_axil_wstrb_o,
    input logic m_axil_bvalid_i,
    output logic m_axil_bready_o,
    input logic [1:0] m_axil_bresp_i,
    output logic m_axil_arvalid_o,
    input logic m_axil_arready_i,
    output logic [15:0] m_axil_araddr_o,
    input logic m_axil_rvalid_i,
    output logic m_axil_rready_o,
    input logic [31:0] m_axil_rdata_i,
    input logic [1:0] m_axil_rresp_i,

    // The firmware holds an access until it is done. Its data comes on `s_axil_rdata_o`.
    input logic firmware_valid_i,
    input logic firmware_write_i,
    input logic [15:0] firmware_address_i,
    input logic [31:0] firmware_data_i,
    output logic firmware_done_o,

    // The address and the data are those of `m_axil`. Read data is due a cycle later.
    output logic mailbox_write_o,
    input logic [31:0] mailbox_data_i
);

  typedef enum logic [2:0] {
    Idle,
    Route,
    Local,
    Core,
    Respond
  } state_e;

  state_e state_q;
  logic from_firmware_q, write_q, in_mailbox, to_core, answered;

  assign in_mailbox = m_axil_awaddr_o >= Mailbox;
  assign to_core = from_firmware_q || !(in_mailbox || testing_i);
  assign answered = state_q == Local || (state_q == Core && (m_axil_bvalid_i || m_axil_rvalid_i));
  assign mailbox_write_o = state_q == Local && in_mailbox && write_q && &m_axil_wstrb_o;
  assign m_axil_araddr_o = m_axil_awaddr_o;
  assign {m_axil_bready_o, m_axil_rready_o} = '1;
  assign s_axil_wready_o = s_axil_awready_o;
  assign s_axil_rresp_o = s_axil_bresp_o;

  always_ff @(posedge clk_i) begin
    {s_axil_awready_o, s_axil_arready_o, firmware_done_o} <= '0;
    if (m_axil_awready_i) m_axil_awvalid_o <= 1'b0;
    if (m_axil_wready_i) m_axil_wvalid_o <= 1'b0;
    if (m_axil_arready_i) m_axil_arvalid_o <= 1'b0;
    if (s_axil_bready_i) s_axil_bvalid_o <= 1'b0;
    if (s_axil_rready_i) s_axil_rvalid_o <= 1'b0;

    if (state_q == Idle) begin
      // Reads and writes take turns.
      automatic logic write = s_axil_awvalid_i && s_axil_wvalid_i && !(s_axil_arvalid_i && write_q);
      from_firmware_q <= firmware_valid_i;
      if (firmware_valid_i) begin
        {write_q, m_axil_awaddr_o, m_axil_wdata_o, m_axil_wstrb_o} <= {
          firmware_write_i, firmware_address_i, firmware_data_i, 4'hf
        };
      end else if (write || s_axil_arvalid_i) begin
        {write_q, s_axil_awready_o, s_axil_arready_o} <= {write, write, !write};
        {m_axil_awaddr_o, m_axil_wdata_o, m_axil_wstrb_o} <= {
          write ? s_axil_awaddr_i : s_axil_araddr_i, s_axil_wdata_i, s_axil_wstrb_i
        };
      end
      if (firmware_valid_i || write || s_axil_arvalid_i) state_q <= Route;
    end else if (state_q == Route) begin
      {m_axil_awvalid_o, m_axil_wvalid_o, m_axil_arvalid_o} <= to_core ? {write_q, write_q, !write_q} : '0;
      state_q <= to_core ? Core : Local;
    end else if (answered) begin
      s_axil_rdata_o <= state_q == Core ? m_axil_rdata_i : in_mailbox ? mailbox_data_i : '0;
      s_axil_bresp_o <= state_q == Local ? '0 : write_q ? m_axil_bresp_i : m_axil_rresp_i;
      {firmware_done_o, s_axil_bvalid_o, s_axil_rvalid_o} <= from_firmware_q ? 3'b100 : {1'b0, write_q, !write_q};
      state_q <= Respond;
    end else if (state_q == Respond && !s_axil_bvalid_o && !s_axil_rvalid_o) begin
      state_q <= Idle;
    end

    if (!rst_ni) begin
      state_q <= Idle;
      {write_q, s_axil_awready_o, s_axil_arready_o, s_axil_bvalid_o, s_axil_rvalid_o} <= '0;
      {m_axil_awvalid_o, m_axil_wvalid_o, m_axil_arvalid_o} <= '0;
    end
  end

endmodule
