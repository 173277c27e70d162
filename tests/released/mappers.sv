// A design with the mapper, the demapper and the grid as they were released. A port that is new, gone
// or of another width fails it, and so does a field that has moved.

module design_with_mappers
  import nrgrid_map_pkg::grid_place_t, nrgrid_map_pkg::re_use_t;
(
    input logic clk_i,
    input logic rst_ni,
    input logic s_axis_rst_ni,
    input logic s_axis_tvalid_i,
    input logic [511:0] s_axis_tdata_i,
    input logic s_axis_tlast_i,
    input logic job_ready_i,

    input logic samples_valid_i,
    output logic samples_ready_o,
    input logic [11:0][15:0] samples_i,
    output logic write_valid_o,
    input logic write_ready_i,
    output logic [57:0] write_place_o,
    output logic [11:0] write_enables_o,
    output logic [11:0][15:0] write_samples_o,
    output logic write_last_o,

    output logic read_valid_o,
    input logic read_ready_i,
    output logic [57:0] read_place_o,
    input logic rb_valid_i,
    output logic rb_ready_o,
    input logic [11:0][15:0] rb_i,
    output logic samples_valid_o,
    input logic samples_ready_i,
    output logic [11:0][15:0] samples_o,
    output logic [11:0][3:0] samples_uses_o,
    output logic [11:0] samples_keep_o,
    output logic samples_last_o,

    input logic [11:0] first_crb_i,
    input logic write_valid_i,
    input logic [57:0] write_place_i,
    input logic [11:0] write_enables_i,
    input logic [11:0][15:0] write_samples_i,
    input logic read_valid_i,
    output logic read_ready_o,
    input logic [57:0] read_place_i,
    output logic rb_valid_o,
    input logic rb_ready_i,
    output logic [11:0][15:0] rb_o
);

  for (genvar uplink = 0; uplink < 2; uplink++) begin : gen_links
    logic s_axis_tready_o, job_valid_o;
    logic [511:0] job_header_o, job_uci_o, job_numbers_o;

    if (uplink == 0) begin : gen_mapper
      nrgrid_mapper #(
          .SampleBits(16),
          .Uplink(1'b0)
      ) u_mapper (
          .*
      );
    end else begin : gen_demapper
      nrgrid_demapper #(
          .SampleBits(16),
          .Uplink(1'b1)
      ) u_demapper (
          .*
      );
    end
  end

  nrgrid_grid #(
      .SampleBits(16),
      .Rbs(52)
  ) u_grid (
      .*
  );

  localparam grid_place_t Place = '{tag: 32'd1, slot: 10'd2, symbol: 4'd3, crb: 12'd4};
  localparam re_use_t Uses[4] = '{
      '{ulsch: 1'b1, default: 1'b0},
      '{ack: 1'b1, default: 1'b0},
      '{csi1: 1'b1, default: 1'b0},
      '{csi2: 1'b1, default: 1'b0}
  };

  if (Place != {32'd1, 10'd2, 4'd3, 12'd4} || {Uses[0], Uses[1], Uses[2], Uses[3]} != 16'h1248) begin : gen_moved
    $error("a field of grid_place_t or re_use_t has moved");
  end

endmodule
