package org.csmslam.cli;

import com.google.common.collect.ImmutableList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.graph.GraphMethod;
import org.csmslam.hector.ClassicHectorMethod;
import org.csmslam.hector.HectorMethod;
import org.csmslam.pf.ParticleFilterMethod;

/** The methods that {@code --method} offers. Iterating gives their names, for the help. */
final class Methods implements Iterable<String> {
  /** The first is the default. */
  static final ImmutableList<SlamMethod> ALL =
      ImmutableList.of(
          new GraphMethod(),
          new ParticleFilterMethod(),
          new HectorMethod(),
          new ClassicHectorMethod());

  static Optional<SlamMethod> named(String name) {
    return ALL.stream().filter(method -> method.name().equals(name)).findFirst();
  }

  static List<String> names() {
    return ALL.stream().map(SlamMethod::name).toList();
  }

  @Override
  public Iterator<String> iterator() {
    return names().iterator();
  }
}
