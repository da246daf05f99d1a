`default_nettype none

// Offers a window's turns with their sines and cosines, in order of distance from turn 0: the best
// match is likely there, and finding it early prunes the rest. The next turn is made ready while
// the one just taken is searched.
module csm_turns (
    input  wire               clk,
    input  wire               start,
    input  wire        [11:0] centre_angle,  // these four hold still from start on
    input  wire        [11:0] angle_step,
    input  wire signed [12:0] min_turn,
    input  wire signed [12:0] max_turn,
    output wire               valid,
    input  wire               take,
    output reg                ended,
    output reg  signed [12:0] turn,
    output wire        [15:0] cos,
    output wire        [15:0] sin
);
  reg signed [12:0] up_reg, down_reg;  // the nearest turns not yet offered, on either side
  reg [11:0] offset_reg, sin_angle_reg, cos_angle_reg;
  reg [5:0] age_reg;  // a one that moves along as the turn goes through the pipeline
  wire up_left = up_reg <= max_turn;
  wire down_left = down_reg >= min_turn;

  assign valid = age_reg[5] && !ended;

  always @(posedge clk) begin
    if (!age_reg[5]) age_reg <= age_reg << 1;
    if (age_reg[0]) begin
      ended <= !up_left && !down_left;
      if (up_left && (!down_left || turn[12])) begin
        turn   <= up_reg;
        up_reg <= up_reg + 13'sd1;
      end else begin
        turn <= down_reg;
        down_reg <= down_reg - 13'sd1;
      end
    end
    if (take) age_reg <= 6'd1;
    if (start) begin
      up_reg <= min_turn[12] ? 13'sd0 : min_turn;
      down_reg <= max_turn[12] ? max_turn : -13'sd1;
      turn <= -13'sd1;
      ended <= 1'b0;
      age_reg <= 6'd1;
    end
    offset_reg <= turn[11:0] * angle_step;
    sin_angle_reg <= centre_angle + offset_reg;
    cos_angle_reg <= centre_angle + offset_reg + 12'd1024;
  end

  csm_sine sine_table (
      .clk  (clk),
      .angle(sin_angle_reg),
      .sine (sin)
  );

  csm_sine cosine_table (
      .clk  (clk),
      .angle(cos_angle_reg),
      .sine (cos)
  );
endmodule

`default_nettype wire
