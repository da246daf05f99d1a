package org.csmslam.fpga.driver;

/** Contiguous, uncached memory, and the address under which the DMA sees it. */
record DmaBuffer(long address, DeviceMemory memory) {}
