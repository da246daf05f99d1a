`default_nettype none

// A block RAM with one write port and one read port. A read takes one clock. Reading a word in the
// clock that writes it gives an undefined value.
module csm_buffer #(
    parameter WIDTH = 64  // bits in each of the 256 words
) (
    input  wire             clk,
    input  wire             write,
    input  wire [      7:0] write_address,
    input  wire [WIDTH-1:0] write_data,
    input  wire [      7:0] read_address,
    output reg  [WIDTH-1:0] read_data
);
  (* ram_style = "block", no_rw_check *) reg [WIDTH-1:0] words[0:255];

  always @(posedge clk) begin
    if (write) words[write_address] <= write_data;
    read_data <= words[read_address];
  end
endmodule

`default_nettype wire
