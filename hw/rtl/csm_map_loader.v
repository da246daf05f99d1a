`default_nettype none

// Writes the fine map from a stream that leaves out words of zeros.
//
// With bounds, it sweeps every word in order and fills the gaps, so that the coarse builder sees the
// whole map and a margin of zeros behind it. Without, it wipes the map, 128 cells in a clock, and
// then writes just the words that come.
//
// Either way zeros go to eight rows beyond the map, which renews the store's word of zeros.
module csm_map_loader (
    input  wire        clk,
    input  wire        rst,
    input  wire        start,
    input  wire        bounds,     // these three hold still while busy
    input  wire [ 5:0] tiles_x,
    input  wire [ 5:0] tiles_y,
    output wire        busy,
    // The words, in rising order of place and inside the map.
    input  wire        in_valid,
    output wire        in_ready,
    input  wire [14:0] in_place,   // {row, word}
    input  wire [47:0] in_cells,
    input  wire        in_ended,   // no more will come
    output reg         out_write,
    output reg         out_fill,
    output reg  [14:0] out_place,
    output reg  [47:0] out_cells
);
  localparam [2:0] IDLE = 3'd0, SWEEP = 3'd1, WIPE = 3'd2, SCATTER = 3'd3, SETTLE = 3'd4;

  reg [2:0] state_reg;
  reg [8:0] row_reg;
  reg [5:0] word_reg;
  reg [4:0] settle_reg;

  assign busy = state_reg != IDLE;
  assign in_ready = state_reg == SCATTER || state_reg == SWEEP && in_place == {row_reg, word_reg};

  always @(posedge clk) begin
    out_write <= 1'b0;
    out_fill <= 1'b0;
    out_place <= state_reg == SCATTER ? in_place : {row_reg, word_reg};
    out_cells <= in_valid && in_ready ? in_cells : 48'd0;
    case (state_reg)
      IDLE: begin
        {row_reg, word_reg} <= 15'd0;
        // Time for the coarse builder and the store to empty, or for the store alone.
        settle_reg <= bounds ? 5'd24 : 5'd4;
        if (start) state_reg <= bounds ? SWEEP : WIPE;
      end
      SWEEP:
      if (in_valid || in_ended) begin
        out_write <= 1'b1;
        word_reg  <= word_reg + 6'd1;
        if (word_reg == (tiles_x | 6'd7)) begin
          word_reg <= 6'd0;
          row_reg  <= row_reg + 9'd1;
          if (row_reg == {tiles_y, 3'd7}) state_reg <= SETTLE;
        end
      end
      WIPE: begin
        out_fill <= 1'b1;
        word_reg <= word_reg + 6'd2;
        if (word_reg + 6'd2 >= tiles_x) begin
          word_reg <= 6'd0;
          row_reg  <= row_reg + 9'd8;
          if (row_reg[8:3] == tiles_y) state_reg <= SCATTER;
        end
      end
      SCATTER: begin
        out_write <= in_valid;
        if (in_ended) state_reg <= SETTLE;
      end
      default: begin
        settle_reg <= settle_reg - 5'd1;
        if (settle_reg == 5'd0) state_reg <= IDLE;
      end
    endcase
    if (rst) {state_reg, out_write, out_fill} <= {IDLE, 2'd0};
  end
endmodule

`default_nettype wire
