package org.csmslam.fpga.driver;

/** All that the driver needs of one core. Only one thread uses it at a time. */
record Slot(Registers core, Registers dma, DmaBuffer buffer, Timebase time) {}
