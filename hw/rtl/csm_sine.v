`default_nettype none

// round(2^14 * sin(2 pi * angle / 4096)), two clocks after the angle, from a quarter-wave table.
module csm_sine (
    input  wire        clk,
    input  wire [11:0] angle,
    output reg  [15:0] sine    // signed
);
  localparam [63:0] ONE = 64'd1 << 30;
  localparam [63:0] RADIANS_PER_ANGLE = 64'd107944301636;  // with 46 fraction bits

  // The Taylor series in integers, since synthesis tools differ in their support for $sin.
  function [14:0] entry(input [9:0] index);
    reg [63:0] x, sum, n;
    begin
      x   = RADIANS_PER_ANGLE * {54'd0, index} >> 16;
      sum = ONE;
      for (n = 14; n > 0; n = n - 2) sum = ONE - ((x * x >> 30) * sum >> 30) / (n * (n + 1));
      sum   = x * sum + (64'd1 << 45) >> 46;
      entry = sum[14:0];
    end
  endfunction

  (* rom_style = "block" *) reg [14:0] quarter[0:1023];
  integer i;
  initial for (i = 0; i < 1024; i = i + 1) quarter[i] = entry(i[9:0]);

  // Entry 1023 already rounds to one, so it stands in for the missing entry 1024.
  wire [9:0] mirrored = angle[9:0] == 10'd0 ? 10'd1023 : -angle[9:0];
  reg [14:0] size_reg;
  reg negative_reg;

  always @(posedge clk) begin
    size_reg <= quarter[angle[10] ? mirrored : angle[9:0]];
    negative_reg <= angle[11];
    sine <= negative_reg ? -{1'b0, size_reg} : {1'b0, size_reg};
  end
endmodule

`default_nettype wire
