package org.csmslam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.formats.Recording;
import org.csmslam.formats.Recordings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Map a ROS 1 bag or a CARMEN log.",
    footer = {
      "",
      "DIR gets map.png (to look at), map.pgm and map.yaml (for map_server), trajectory.tum and"
          + " summary.json. Ctrl-C writes the map so far.",
      "",
      "Example: csm-slam run office.bag --out office --set max_range=12"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "INPUT", description = "A bag, or a log (plain, .gz or .bz2).")
  private Path input;

  @Option(names = "--out", required = true, paramLabel = "DIR", description = "For the results.")
  private Path folder;

  @Mixin private MethodOption methodOption;

  @Option(
      names = "--scan-topic",
      paramLabel = "T",
      description = "A bag's scan topic; repeat it for several lidars. Default: found in the bag.")
  private List<String> scanTopics = new ArrayList<>();

  @Option(
      names = "--resume",
      paramLabel = "FILE",
      description = "Go on from the state.csm of an earlier run of the graph method.")
  private @Nullable Path state;

  @Option(
      names = "--initial-pose",
      paramLabel = "X,Y,YAW",
      converter = Start.PoseConverter.class,
      description = "Where the robot starts, in metres and radians. Without it, --resume searches.")
  private @Nullable Pose2 initialPose;

  @Mixin private MappingOptions options;

  @Override
  public Integer call() throws IOException {
    Terminal terminal = new Terminal(spec.commandLine());
    Setup setup = options.resolve(methodOption.method(), scanTopics, terminal);
    Mapping mapping = new Mapping(setup, terminal, input, folder);
    try (Recording recording =
        Recordings.open(
            input, setup.scanTopics(), setup.settings(), terminal::say, terminal::warn)) {
      mapping.run(recording, new Start(state, initialPose), Output::mapAndState);
    }
    return 0;
  }
}
