package org.csmslam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.csmslam.formats.file.FileException;
import org.csmslam.formats.trajectory.Relations;
import org.csmslam.formats.trajectory.TumFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Score a trajectory against reference relations.",
    footer = {
      "",
      "It prints the mean and standard deviation of inverse(reference) * estimate over the"
          + " relations whose two stamps are in the trajectory, within 1 ms."
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class EvaluateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "TRAJECTORY", description = "A TUM file, as run writes.")
  private Path trajectory;

  @Parameters(
      index = "1",
      paramLabel = "RELATIONS",
      description = "Lines of 't1 t2 x y z roll pitch yaw'.")
  private Path relations;

  @Override
  public Integer call() throws IOException {
    Terminal terminal = new Terminal(spec.commandLine());
    var poses = TumFile.read(trajectory);
    Relations.Score score = Relations.read(relations).score(poses);
    if (score.matched() == 0) {
      throw new FileException(
          relations,
          "none of its "
              + score.total()
              + " relations has both stamps in "
              + trajectory
              + "; are they from one log, and given in this order?");
    }
    terminal.say("relations matched:   " + score.matched() + " of " + score.total());
    terminal.say(line("translation error:  ", score.metres(), "m"));
    terminal.say(line("squared translation:", score.squaredMetres(), "m^2"));
    terminal.say(line("rotation error:     ", score.degrees(), "deg"));
    terminal.say(line("squared rotation:   ", score.squaredDegrees(), "deg^2"));
    if (score.matched() < score.total()) {
      terminal.warn((score.total() - score.matched()) + " relations are not in these figures");
    }
    return 0;
  }

  private static String line(String label, Relations.Measure measure, String unit) {
    return String.format(
        Locale.ROOT, "%s %.5f +- %.5f %s", label, measure.mean(), measure.deviation(), unit);
  }
}
