// A design with the core as it was released. A port that is new, gone or of another width fails it.

module design_with_core
  import nrgrid_abi_pkg::queue_watch_t, nrgrid_abi_pkg::core_watch_t;
(
    input logic clk_i,
    input logic rst_ni,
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
    output logic m_axi_arvalid_o,
    input logic m_axi_arready_i,
    output logic m_axi_arid_o,
    output logic [63:0] m_axi_araddr_o,
    output logic [7:0] m_axi_arlen_o,
    output logic [2:0] m_axi_arsize_o,
    output logic [1:0] m_axi_arburst_o,
    input logic m_axi_rvalid_i,
    output logic m_axi_rready_o,
    input logic m_axi_rid_i,
    input logic [511:0] m_axi_rdata_i,
    input logic [1:0] m_axi_rresp_i,
    input logic m_axi_rlast_i,
    output logic m_axi_awvalid_o,
    input logic m_axi_awready_i,
    output logic m_axi_awid_o,
    output logic [63:0] m_axi_awaddr_o,
    output logic [7:0] m_axi_awlen_o,
    output logic [2:0] m_axi_awsize_o,
    output logic [1:0] m_axi_awburst_o,
    output logic m_axi_wvalid_o,
    input logic m_axi_wready_i,
    output logic [511:0] m_axi_wdata_o,
    output logic [63:0] m_axi_wstrb_o,
    output logic m_axi_wlast_o,
    input logic m_axi_bvalid_i,
    output logic m_axi_bready_o,
    input logic m_axi_bid_i,
    input logic [1:0] m_axi_bresp_i,
    output logic m_axis_tvalid_o,
    input logic m_axis_tready_i,
    output logic [511:0] m_axis_tdata_o,
    output logic m_axis_tlast_o,
    output logic [1:0] irq_o,
    output queue_watch_t [1:0] watch_queues_o,
    output core_watch_t watch_core_o
);

  nrgrid_core #(
      .Queues(2),
      .Cells(4),
      .Profiles(16),
      .PoolLog2(1)
  ) u_core (
      .*
  );

endmodule
