`default_nettype none

// Cuts the wanted 8 x 8 block out of the 16 x 8 cells that the banks give, in three clocks. Both axes
// are rotations, done in steps of at most four to one, which is one LUT for each bit. The last
// step, a swap of the block's halves, is left to the caller, where it shares LUTs with an adder.
//
// Mapped on its own it keeps that shape; flattened, yosys takes twice the LUTs.
(* keep_hierarchy = "yes" *)
module csm_map_aligner (
    input  wire         clk,
    input  wire         enable,
    input  wire [  3:0] shift_x,  // one clock ahead of the words, as the banks' addresses are
    input  wire [  2:0] shift_y,
    input  wire [767:0] words,    // 48 bits from each bank
    output wire [383:0] block,    // cell (x, y) is at bit 6 * (8 * y + x), unless swapped
    output reg          swapped
);
  reg [3:0] x1_reg;
  reg [1:0] x2_reg;
  reg [2:0] y1_reg, y2_reg, y3_reg;

  always @(posedge clk) begin
    {x1_reg, y1_reg} <= {shift_x, shift_y};
    {x2_reg, y2_reg} <= {x1_reg[1:0], y1_reg};
    {y3_reg, swapped} <= {y2_reg, y3_reg[2]};
  end

  wire [47:0] shifted[0:7];

  genvar r;
  generate
    for (r = 0; r < 8; r = r + 1) begin : g_row
      wire [47:0] even = words[96*r+:48];
      wire [47:0] odd = words[96*r+48+:48];
      reg  [47:0] low_reg;  // with high_reg, the eleven cells from a multiple of four on
      reg  [17:0] high_reg;
      reg  [47:0] shifted_reg, rotated_reg;

      assign shifted[r] = shifted_reg;
      assign block[48*r+:48] = rotated_reg;

      always @(posedge clk) begin
        if (enable) begin
          low_reg <= x1_reg[3]
              ? (x1_reg[2] ? {even[23:0], odd[47:24]} : odd)
              : (x1_reg[2] ? {odd[23:0], even[47:24]} : even);
          high_reg <= x1_reg[3]
              ? (x1_reg[2] ? even[41:24] : even[17:0])
              : (x1_reg[2] ? odd[41:24] : odd[17:0]);
          shifted_reg <= x2_reg[1]
              ? (x2_reg[0] ? {high_reg, low_reg[47:18]} : {high_reg[11:0], low_reg[47:12]})
              : (x2_reg[0] ? {high_reg[5:0], low_reg[47:6]} : low_reg);
          rotated_reg <= y3_reg[1]
              ? (y3_reg[0] ? shifted[(r+3)%8] : shifted[(r+2)%8])
              : (y3_reg[0] ? shifted[(r+1)%8] : shifted[r]);
        end
      end
    end
  endgenerate
endmodule

`default_nettype wire
