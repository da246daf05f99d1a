package org.csmslam.core.match;

import java.util.Optional;

/** A candidate packed into a long, so that the larger is first in {@link Match#BEST_FIRST}. */
final class Rank {
  private static final int DY_SHIFT = 10;
  private static final int TURN_SHIFT = 20;
  private static final int DISTANCE_SHIFT = 33;
  private static final int SCORE_SHIFT = 45;

  // A field holds its top minus the value, so that lower values rank higher and none is zero.
  private static final int OFFSET_TOP = 511;
  private static final int TURN_TOP = 4095;
  private static final int DISTANCE_TOP = 4095;

  private Rank() {}

  static long of(int score, int dx, int dy, int turn) {
    int distance = Math.abs(dx) + Math.abs(dy) + Math.abs(turn);
    return (long) score << SCORE_SHIFT
        | (long) (DISTANCE_TOP - distance) << DISTANCE_SHIFT
        | (long) (TURN_TOP - turn) << TURN_SHIFT
        | (long) (OFFSET_TOP - dy) << DY_SHIFT
        | (OFFSET_TOP - dx);
  }

  /** The highest rank that a candidate with this score can have within the inclusive bounds. */
  static long ofNearest(int score, int minX, int maxX, int minY, int maxY, int turn) {
    return of(score, nearestZero(minX, maxX), nearestZero(minY, maxY), turn);
  }

  /** A rank that exactly the candidates with at least this score exceed. */
  static long below(int score) {
    return (long) score << SCORE_SHIFT;
  }

  /** The answer of a search that began at {@code below(minScore)} and ended at {@code rank}. */
  static Optional<Match> answer(long rank, int minScore) {
    return rank == below(minScore)
        ? Optional.empty()
        : Optional.of(new Match(score(rank), dx(rank), dy(rank), turn(rank)));
  }

  static int score(long rank) {
    return (int) (rank >>> SCORE_SHIFT);
  }

  static int turn(long rank) {
    return TURN_TOP - field(rank, TURN_SHIFT, DISTANCE_SHIFT);
  }

  static int dy(long rank) {
    return OFFSET_TOP - field(rank, DY_SHIFT, TURN_SHIFT);
  }

  static int dx(long rank) {
    return OFFSET_TOP - field(rank, 0, DY_SHIFT);
  }

  static int nearestZero(int min, int max) {
    return Math.max(min, Math.min(0, max));
  }

  private static int field(long rank, int from, int to) {
    return (int) (rank >>> from) & ((1 << (to - from)) - 1);
  }
}
