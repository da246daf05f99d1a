`default_nettype none

// The AXI4-Lite registers; docs/hardware.md lists them. Every access gets an OKAY response in every
// state, since the Zynq's bus has no time-out and an error response kills the process that caused
// it. Unknown addresses read as zero, and parameters ignore writes during a job.
module csm_registers (
    input  wire         clk,
    input  wire         rst,
    input  wire [ 15:0] s_axi_awaddr,
    input  wire         s_axi_awvalid,
    output wire         s_axi_awready,
    input  wire [ 31:0] s_axi_wdata,
    input  wire [  3:0] s_axi_wstrb,
    input  wire         s_axi_wvalid,
    output wire         s_axi_wready,
    output wire [  1:0] s_axi_bresp,
    output reg          s_axi_bvalid,
    input  wire         s_axi_bready,
    input  wire [ 15:0] s_axi_araddr,
    input  wire         s_axi_arvalid,
    output wire         s_axi_arready,
    output reg  [ 31:0] s_axi_rdata,
    output wire [  1:0] s_axi_rresp,
    output reg          s_axi_rvalid,
    input  wire         s_axi_rready,
    output reg          start,
    output reg          soft_reset,
    output reg  [255:0] parameters,   // the eight registers from 0x20 on
    input  wire [ 31:0] status,       // bit 0 is busy
    input  wire [ 31:0] cycles,
    input  wire [ 31:0] load_cycles
);
  localparam [31:0] ID = "CSMC";
  localparam [31:0] VERSION = {16'd1, 16'd0};  // the major number changes with the interface
  localparam [13:0] CONTROL = 14'd2;

  reg write_reg;
  wire unused_byte_addresses = &{s_axi_awaddr[1:0], s_axi_araddr[1:0]};
  wire control = write_reg && s_axi_awaddr[15:2] == CONTROL && s_axi_wstrb[0];
  integer i;

  assign {s_axi_awready, s_axi_wready} = {2{write_reg}};
  assign s_axi_arready = !s_axi_rvalid;
  assign {s_axi_bresp, s_axi_rresp} = 4'd0;

  always @(posedge clk) begin
    write_reg <= s_axi_awvalid && s_axi_wvalid && !write_reg && !s_axi_bvalid;
    s_axi_bvalid <= write_reg || s_axi_bvalid && !s_axi_bready;
    start <= control && s_axi_wdata[1:0] == 2'b01;
    soft_reset <= control && s_axi_wdata[1];
    if (write_reg && s_axi_awaddr[15:5] == 11'd1 && !status[0]) begin
      for (i = 0; i < 32; i = i + 1) begin
        if (s_axi_awaddr[4:2] == i[4:2] && s_axi_wstrb[i%4]) begin
          parameters[8*i+:8] <= s_axi_wdata[8*(i%4)+:8];
        end
      end
    end

    s_axi_rvalid <= s_axi_rvalid ? !s_axi_rready : s_axi_arvalid;
    if (s_axi_arvalid && s_axi_arready) begin
      if (s_axi_araddr[15:5] == 11'd1) s_axi_rdata <= parameters[{s_axi_araddr[4:2], 5'd0}+:32];
      else begin
        case (s_axi_araddr[15:2])
          14'd0:   s_axi_rdata <= ID;
          14'd1:   s_axi_rdata <= VERSION;
          14'd3:   s_axi_rdata <= status;
          14'd4:   s_axi_rdata <= cycles;
          14'd5:   s_axi_rdata <= load_cycles;
          default: s_axi_rdata <= 32'd0;
        endcase
      end
    end

    if (rst) begin
      {write_reg, s_axi_bvalid, s_axi_rvalid, start, soft_reset} <= 5'd0;
      parameters <= 256'd0;
    end
  end
endmodule

`default_nettype wire
