`default_nettype none

// One doubling step of the sliding-window maximum, on a stream of words in row order. Each cell
// becomes the maximum of itself, the cell SPAN columns before it, and the same two cells SPAN rows
// before. Steps of 1, 2 and 4 give the 8 x 8 window that ends at the cell.
module csm_max_step #(
    parameter SPAN = 1  // 1, 2 or 4
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        in_valid,
    input  wire [14:0] in_place,  // {row, word}
    input  wire [47:0] in_cells,
    output reg         out_valid,
    output reg  [14:0] out_place,
    output reg  [47:0] out_cells
);
  localparam [8:0] ROWS = SPAN;
  localparam [7:0] LINE_MASK = {ROWS[1:0] - 2'd1, 6'h3f};

  function [47:0] larger(input [47:0] a, input [47:0] b);
    integer i;
    for (i = 0; i < 48; i = i + 6) larger[i+:6] = a[i+:6] > b[i+:6] ? a[i+:6] : b[i+:6];
  endfunction

  reg [6*SPAN-1:0] tail_reg;  // the end of the word before
  reg [47:0] across_reg;
  reg [14:0] place_reg;
  reg valid_reg, has_above_reg;
  wire [6*SPAN-1:0] tail = in_place[5:0] == 6'd0 ? {6 * SPAN{1'b0}} : tail_reg;
  wire [47:0] above;

  csm_buffer #(
      .WIDTH(48)
  ) lines (
      .clk(clk),
      .write(valid_reg),
      .write_address(place_reg[7:0] & LINE_MASK),
      .write_data(across_reg),
      .read_address(in_place[7:0] & LINE_MASK),
      .read_data(above)
  );

  // The line buffer's output is slow, so it is registered before it is compared.
  reg [47:0] upper_reg, lower_reg;
  reg [14:0] pair_place_reg;
  reg pair_valid_reg;

  always @(posedge clk) begin
    if (in_valid) begin
      tail_reg <= in_cells[47-:6*SPAN];
      across_reg <= larger(in_cells, {in_cells[47-6*SPAN:0], tail});
      place_reg <= in_place;
      has_above_reg <= in_place[14:6] >= ROWS;
    end
    upper_reg <= has_above_reg ? above : 48'd0;
    lower_reg <= across_reg;
    pair_place_reg <= place_reg;
    if (pair_valid_reg) begin
      out_cells <= larger(upper_reg, lower_reg);
      out_place <= pair_place_reg;
    end
    {out_valid, pair_valid_reg, valid_reg} <= rst ? 3'd0 : {pair_valid_reg, valid_reg, in_valid};
  end
endmodule

`default_nettype wire
