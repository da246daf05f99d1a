`default_nettype none

// One of the sixteen map banks: 2048 words of eight cells, with two ports that each read or write.
// A read takes one clock. The two ports never write the same word, and never read while one writes.
module csm_map_bank (
    input  wire        clk,
    input  wire        a_write,
    input  wire [10:0] a_address,
    input  wire [47:0] a_write_cells,
    output reg  [47:0] a_cells,
    input  wire        b_write,
    input  wire [10:0] b_address,
    input  wire [47:0] b_write_cells,
    output reg  [47:0] b_cells
);
  (* ram_style = "block", no_rw_check *) reg [47:0] words[0:2047];

  always @(posedge clk) begin
    if (a_write) words[a_address] <= a_write_cells;
    else a_cells <= words[a_address];
  end

  always @(posedge clk) begin
    if (b_write) words[b_address] <= b_write_cells;
    else b_cells <= words[b_address];
  end
endmodule

`default_nettype wire
