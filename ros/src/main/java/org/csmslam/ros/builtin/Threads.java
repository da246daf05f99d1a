package org.csmslam.ros.builtin;

/** Starts the node's threads. They are daemons, so a blocked socket never keeps a process alive. */
final class Threads {
  private Threads() {}

  static Thread start(String name, Runnable task) {
    Thread thread = new Thread(task, "ros " + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
