package org.csmslam.fpga.driver;

import com.google.common.io.Closer;
import java.io.IOException;

/** The board's physical address space. */
interface PhysicalMemory {
  /** Maps a page of registers, which stays valid until {@code owner} is closed. */
  Registers map(long address, Closer owner) throws IOException;
}
