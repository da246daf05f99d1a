package org.csmslam.cli;

import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import org.csmslam.ros.NodeProgram;
import org.csmslam.ros.builtin.BuiltinNode;

/** What the executables in {@code bin/} start: it prepares the JVM, then runs one program. */
public final class Launcher {
  private Launcher() {}

  /** Runs the main class or node program that the first argument names, with the others. */
  public static void main(String[] arguments) throws Throwable {
    if (Boolean.getBoolean("csmslam.vector")) {
      loadVectorModule();
    }
    String[] rest = Arrays.copyOfRange(arguments, 1, arguments.length);
    Class<?> program = Class.forName(arguments[0]);
    try {
      program.getMethod("main", String[].class).invoke(null, (Object) rest);
    } catch (NoSuchMethodException e) {
      BuiltinNode.main(program.asSubclass(NodeProgram.class).getConstructor().newInstance(), rest);
    } catch (InvocationTargetException e) {
      throw e.getCause() == null ? e : e.getCause();
    }
  }

  /**
   * Loads the Vector API the way the JDK loads modules for agents. With {@code --add-modules} the
   * JVM prints a warning at every start, which no option turns off.
   */
  private static void loadVectorModule() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
    } catch (ReflectiveOperationException e) {
      // This JRE lacks the module. The matcher gives the same answers without it.
      System.clearProperty("csmslam.vector");
    }
  }
}
