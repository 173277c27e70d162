// The card behind the UltraScale+ PCIe hard block, Gen3 x16. The ports that go to the hard block have
// its names.

module nrgrid_pcie_card
  import nrgrid_pcie_pkg::*;
#(
    parameter int unsigned Queues = 32'(nrgrid_pkg::DefaultCapacity.queues),
    parameter int unsigned Cells = 32'(nrgrid_pkg::DefaultCapacity.cells),
    parameter int unsigned Profiles = 32'(nrgrid_pkg::DefaultCapacity.profiles),
    parameter int unsigned PoolLog2 = 32'(nrgrid_pkg::DefaultCapacity.pool_log2),
    // Without an image the management core stays off.
    parameter string Firmware = "",
    // A function-level reset waits 2^this cycles at most for transfers that are under way.
    parameter int unsigned ResetPatienceLog2 = 23
) (
    input logic user_clk,
    input logic user_reset,
    input logic [511:0] m_axis_cq_tdata,
    input logic [15:0] m_axis_cq_tkeep,
    input logic m_axis_cq_tlast,
    input logic [182:0] m_axis_cq_tuser,
    input logic m_axis_cq_tvalid,
    output logic m_axis_cq_tready,
    output logic [511:0] s_axis_cc_tdata,
    output logic [15:0] s_axis_cc_tkeep,
    output logic s_axis_cc_tlast,
    output logic [80:0] s_axis_cc_tuser,
    output logic s_axis_cc_tvalid,
    input logic s_axis_cc_tready,
    output logic [511:0] s_axis_rq_tdata,
    output logic [15:0] s_axis_rq_tkeep,
    output logic s_axis_rq_tlast,
    output logic [136:0] s_axis_rq_tuser,
    output logic s_axis_rq_tvalid,
    input logic s_axis_rq_tready,
    input logic [511:0] m_axis_rc_tdata,
    input logic [15:0] m_axis_rc_tkeep,
    input logic m_axis_rc_tlast,
    input logic [160:0] m_axis_rc_tuser,
    input logic m_axis_rc_tvalid,
    output logic m_axis_rc_tready,
    input logic [5:0] pcie_rq_seq_num0,
    input logic pcie_rq_seq_num_vld0,
    input logic [5:0] pcie_rq_seq_num1,
    input logic pcie_rq_seq_num_vld1,
    input logic [1:0] cfg_max_payload,
    input logic [2:0] cfg_max_read_req,
    input logic [15:0] cfg_function_status,
    input logic [3:0] cfg_flr_in_process,
    output logic [3:0] cfg_flr_done,
    input logic [3:0] cfg_interrupt_msix_enable,
    input logic [3:0] cfg_interrupt_msix_mask,
    output logic [63:0] cfg_interrupt_msix_address,
    output logic [31:0] cfg_interrupt_msix_data,
    output logic cfg_interrupt_msix_int,
    input logic cfg_interrupt_msi_sent,
    input logic cfg_interrupt_msi_fail,

    output logic m_axis_tvalid_o,
    input logic m_axis_tready_i,
    output logic [511:0] m_axis_tdata_o,
    output logic m_axis_tlast_o,
    output logic m_axis_rst_no
);

  logic clk_i, power_on_n, function_n, bus_master, completer_idle, reader_idle, requester_idle;
  logic [ResetPatienceLog2:0] waited_q;

  assign clk_i = user_clk;
  assign bus_master = cfg_function_status[2];

  // Function-level reset: no TLP starts, those that have started end, and then all is reset. The
  // hard block is told so until it ends the reset.
  always_ff @(posedge clk_i) begin
    automatic
    logic
    quiet = completer_idle && ((reader_idle && requester_idle) || waited_q[ResetPatienceLog2]);
    automatic logic resets = cfg_flr_in_process[0] && waited_q != '0 && quiet;
    if (!cfg_flr_in_process[0]) waited_q <= '0;
    else if (!waited_q[ResetPatienceLog2]) waited_q <= waited_q + 1'b1;
    power_on_n   <= !user_reset;
    function_n   <= !user_reset && !resets;
    cfg_flr_done <= 4'(resets && !function_n);
  end

  logic [15:0] address;
  logic [31:0] data, table_data, rdata;
  logic [3:0] strobes;
  logic [3:0] cc_dwords;
  logic table_write, awvalid, awready, wvalid, wready, arvalid, arready, bvalid, rvalid;
  logic [Queues-1:0] irq;

  nrgrid_pcie_completer u_completer (
      .clk_i,
      .rst_ni(power_on_n),
      .pause_i(cfg_flr_in_process[0] || !function_n),
      .idle_o(completer_idle),
      .cq_valid_i(m_axis_cq_tvalid),
      .cq_ready_o(m_axis_cq_tready),
      .cq_data_i(m_axis_cq_tdata[191:0]),
      .cq_byte_enables_i({m_axis_cq_tuser[11:8], m_axis_cq_tuser[3:0]}),
      .cq_last_i(m_axis_cq_tlast),
      .cq_discontinue_i(m_axis_cq_tuser[96]),
      .cc_valid_o(s_axis_cc_tvalid),
      .cc_ready_i(s_axis_cc_tready),
      .cc_data_o(s_axis_cc_tdata[255:0]),
      .cc_dwords_o(cc_dwords),
      .address_o(address),
      .data_o(data),
      .strobes_o(strobes),
      .table_write_o(table_write),
      .table_data_i(table_data),
      .awvalid_o(awvalid),
      .awready_i(awready),
      .wvalid_o(wvalid),
      .wready_i(wready),
      .arvalid_o(arvalid),
      .arready_i(arready),
      .response_i(bvalid || rvalid),
      .rdata_i(rdata)
  );

  assign s_axis_cc_tdata[511:256] = '0;
  assign s_axis_cc_tkeep = ~(16'hffff << cc_dwords);
  assign s_axis_cc_tlast = 1'b1;
  // The last dword, and that a TLP ends and starts here.
  assign s_axis_cc_tuser = 81'({cc_dwords - 4'd1, 8'b0100_0001});

  nrgrid_pcie_msix #(
      .Vectors(Queues)
  ) u_msix (
      .clk_i,
      .rst_ni(function_n),
      .raise_i(irq),
      .enabled_i(cfg_interrupt_msix_enable[0]),
      .open_i(bus_master && !cfg_interrupt_msix_mask[0]),
      .dword_i(address[11:2]),
      .write_i(table_write),
      .data_i(data),
      .data_o(table_data),
      .send_o(cfg_interrupt_msix_int),
      .address_o(cfg_interrupt_msix_address),
      .message_o(cfg_interrupt_msix_data),
      .sent_i(cfg_interrupt_msi_sent),
      .failed_i(cfg_interrupt_msi_fail)
  );

  logic dma_arvalid, dma_arready, dma_arid, dma_rvalid, dma_rid, dma_rerror, dma_rlast;
  logic dma_awvalid, dma_awready, dma_awid, dma_wvalid, dma_wready, dma_bvalid, dma_bid;
  logic [63:0] dma_araddr, dma_awaddr;
  logic [7:0] dma_arlen, dma_awlen;
  logic [511:0] dma_rdata, dma_wdata;
  // Reads, then writes.
  logic [1:0] offered, taken, reports, reported;
  request_beat_t [1:0] beats;

  nrgrid_pcie_reader u_reader (
      .clk_i,
      .rst_ni(function_n),
      .max_read_request_i(cfg_max_read_req),
      .idle_o(reader_idle),
      .arvalid_i(dma_arvalid),
      .arready_o(dma_arready),
      .arid_i(dma_arid),
      .araddr_i(dma_araddr[63:6]),
      .arlen_i(dma_arlen[2:0]),
      .rvalid_o(dma_rvalid),
      .rid_o(dma_rid),
      .rdata_o(dma_rdata),
      .rerror_o(dma_rerror),
      .rlast_o(dma_rlast),
      .rq_valid_o(offered[0]),
      .rq_ready_i(taken[0]),
      .rq_o(beats[0]),
      .rc_valid_i(m_axis_rc_tvalid),
      .rc_data_i(m_axis_rc_tdata),
      .rc_last_i(m_axis_rc_tlast),
      .rc_discontinue_i(m_axis_rc_tuser[96])
  );

  assign m_axis_rc_tready = 1'b1;
  // A report can come after a reset has stopped waiting for it.
  assign reports = requester_idle ? '0 : {pcie_rq_seq_num_vld1, pcie_rq_seq_num_vld0};
  assign reported = 2'(reports[0] && pcie_rq_seq_num0[0]) + 2'(reports[1] && pcie_rq_seq_num1[0]);

  nrgrid_pcie_writer u_writer (
      .clk_i,
      .rst_ni(function_n),
      .max_payload_i(cfg_max_payload),
      .awvalid_i(dma_awvalid),
      .awready_o(dma_awready),
      .awid_i(dma_awid),
      .awaddr_i(dma_awaddr[63:6]),
      .awlen_i(dma_awlen[3:0]),
      .wvalid_i(dma_wvalid),
      .wready_o(dma_wready),
      .wdata_i(dma_wdata),
      .bvalid_o(dma_bvalid),
      .bid_o(dma_bid),
      .rq_valid_o(offered[1]),
      .rq_ready_i(taken[1]),
      .rq_o(beats[1]),
      .reported_i(reported)
  );

  nrgrid_pcie_requester u_requester (
      .clk_i,
      .rst_ni(function_n),
      .open_i(bus_master && !cfg_flr_in_process[0]),
      .idle_o(requester_idle),
      .valid_i(offered),
      .ready_o(taken),
      .beats_i(beats),
      .reported_i(2'(reports[0]) + 2'(reports[1])),
      .tvalid_o(s_axis_rq_tvalid),
      .tready_i(s_axis_rq_tready),
      .tdata_o(s_axis_rq_tdata),
      .tkeep_o(s_axis_rq_tkeep),
      .tlast_o(s_axis_rq_tlast),
      .tuser_o(s_axis_rq_tuser)
  );

  // The open outputs are constants, or say again what the lengths say.
  // verilator lint_off PINMISSING
  nrgrid_card #(
      .Queues  (Queues),
      .Cells   (Cells),
      .Profiles(Profiles),
      .PoolLog2(PoolLog2),
      .Firmware(Firmware)
  ) u_card (
      .clk_i,
      .power_on_ni(power_on_n),
      .rst_ni(function_n),
      .managed_i(Firmware != ""),
      .s_axil_awvalid_i(awvalid),
      .s_axil_awready_o(awready),
      .s_axil_awaddr_i(address),
      .s_axil_wvalid_i(wvalid),
      .s_axil_wready_o(wready),
      .s_axil_wdata_i(data),
      .s_axil_wstrb_i(strobes),
      .s_axil_bvalid_o(bvalid),
      .s_axil_bready_i(1'b1),
      .s_axil_arvalid_i(arvalid),
      .s_axil_arready_o(arready),
      .s_axil_araddr_i(address),
      .s_axil_rvalid_o(rvalid),
      .s_axil_rready_i(1'b1),
      .s_axil_rdata_o(rdata),
      .m_axi_arvalid_o(dma_arvalid),
      .m_axi_arready_i(dma_arready),
      .m_axi_arid_o(dma_arid),
      .m_axi_araddr_o(dma_araddr),
      .m_axi_arlen_o(dma_arlen),
      .m_axi_rvalid_i(dma_rvalid),
      .m_axi_rid_i(dma_rid),
      .m_axi_rdata_i(dma_rdata),
      .m_axi_rresp_i({dma_rerror, 1'b0}),
      .m_axi_rlast_i(dma_rlast),
      .m_axi_awvalid_o(dma_awvalid),
      .m_axi_awready_i(dma_awready),
      .m_axi_awid_o(dma_awid),
      .m_axi_awaddr_o(dma_awaddr),
      .m_axi_awlen_o(dma_awlen),
      .m_axi_wvalid_o(dma_wvalid),
      .m_axi_wready_i(dma_wready),
      .m_axi_wdata_o(dma_wdata),
      .m_axi_bvalid_i(dma_bvalid),
      .m_axi_bid_i(dma_bid),
      .m_axi_bresp_i('0),
      .m_axis_tvalid_o,
      .m_axis_tready_i,
      .m_axis_tdata_o,
      .m_axis_tlast_o,
      .m_axis_rst_no,
      .irq_o(irq)
  );
  // verilator lint_on PINMISSING

  logic unused_bits;
  assign unused_bits = ^{
      m_axis_cq_tdata, m_axis_cq_tkeep, m_axis_cq_tuser, m_axis_rc_tkeep, m_axis_rc_tuser, pcie_rq_seq_num0, pcie_rq_seq_num1,
      cfg_function_status, cfg_flr_in_process, cfg_interrupt_msix_enable, cfg_interrupt_msix_mask, dma_araddr, dma_arlen, dma_awaddr, dma_awlen};

endmodule
