package org.csmslam.fpga.driver;

/** A block of 32-bit registers. Accesses reach the device singly and in order. */
interface Registers {
  int read(int offset);

  void write(int offset, int value);
}
