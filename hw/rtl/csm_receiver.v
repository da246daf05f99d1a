`default_nettype none

// Takes exactly one packet from the stream for each job, a beat in every clock, and sums it.
module csm_receiver (
    input  wire        clk,
    input  wire        open,           // begins a packet
    input  wire        close,          // abandons it
    input  wire [63:0] s_axis_tdata,
    input  wire        s_axis_tlast,
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    output reg         valid,
    input  wire        take,
    output reg  [63:0] beat,
    output reg         last,
    output wire        ended,          // the last beat has been taken
    output reg  [31:0] checksum        // of the 32-bit halves of all beats taken
);
  reg open_reg;

  assign s_axis_tready = open_reg && (!valid || take);
  assign ended = !open_reg && !valid;

  always @(posedge clk) begin
    if (valid && take) begin
      valid <= 1'b0;
      checksum <= checksum + beat[31:0] + beat[63:32];
    end
    if (s_axis_tvalid && s_axis_tready) begin
      {valid, beat, last} <= {1'b1, s_axis_tdata, s_axis_tlast};
      open_reg <= !s_axis_tlast;
    end
    if (open) {open_reg, checksum} <= {1'b1, 32'd0};
    if (close) {open_reg, valid} <= 2'd0;
  end
endmodule

`default_nettype wire
