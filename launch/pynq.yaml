# The bridge's parameters on the Pynq-Z2; docs/board.md explains them.
# csm-slam run and csm-slam doctor take the same file with --config.

fpga_bitstream: /lib/firmware/csm_slam.bit
fpga_cores: 2

# As hw/vivado/block_design.tcl places them.
fpga_core_addresses: "0x43C00000, 0x43C10000"
fpga_dma_addresses: "0x40400000, 0x40410000"

# One DMA buffer for each core. With no addresses, they come from u-dma-buf or from the image's own
# allocator. Addresses are accepted only in reserved memory, or in CMA memory that is allocated.
fpga_buffers: auto
fpga_buffer_addresses: ""
fpga_buffer_size: 131072
