`default_nettype none

// Keeps the best candidate in the order of org.csmslam.core.match.Match.BEST_FIRST, and says what
// score a candidate at the present turn needs to replace it. Offsets and turns are signed.
module csm_best (
    input  wire        clk,
    input  wire        clear,
    input  wire [14:0] min_score,
    input  wire [12:0] turn,       // its size never falls during a search
    input  wire        valid,
    input  wire [14:0] score,
    input  wire [ 9:0] dx,
    input  wire [ 9:0] dy,
    output wire        busy,
    output reg  [14:0] needed,
    output reg         found,
    output wire [14:0] best_score,
    output wire [ 9:0] best_dx,
    output wire [ 9:0] best_dy,
    output wire [12:0] best_turn
);
  localparam [32:0] SIGNS = {13'h1000, 10'h200, 10'h200};

  // The smaller key wins: {inverted score, distance, turn, dy, dx}, with the signs flipped.
  reg [59:0] key_reg, best_reg;
  reg [32:0] offsets_reg;
  reg [14:0] score_reg;
  reg [12:0] turn_size_reg;
  reg [9:0] dx_size_reg, dy_size_reg;
  reg [2:0] valid_reg;
  wire [12:0] distance = turn_size_reg + {3'd0, dx_size_reg + dy_size_reg};
  wire unused_carry = distance[12];

  assign busy = |valid_reg;
  assign best_score = ~best_reg[59:45];
  assign {best_turn, best_dy, best_dx} = best_reg[32:0] ^ SIGNS;

  always @(posedge clk) begin
    valid_reg <= {valid_reg[1:0], valid};
    score_reg <= score;
    offsets_reg <= {turn, dy, dx};
    turn_size_reg <= turn[12] ? -turn : turn;
    dx_size_reg <= dx[9] ? -dx : dx;
    dy_size_reg <= dy[9] ? -dy : dy;
    key_reg <= {~score_reg, distance[11:0], offsets_reg ^ SIGNS};
    if (valid_reg[1] && key_reg < best_reg) begin
      best_reg <= key_reg;
      found <= 1'b1;
    end
    // A tie cannot win once the turn alone is further from the centre than the best.
    needed <= turn_size_reg > {1'b0, best_reg[44:33]} ? best_score + 15'd1 : best_score;
    if (clear) begin
      best_reg <= {~min_score, {45{1'b1}}};
      needed <= min_score;
      found <= 1'b0;
      valid_reg <= 3'd0;
    end
  end
endmodule

`default_nettype wire
