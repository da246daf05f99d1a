package org.csmslam.ros.match;

import java.util.List;
import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.ServiceType;
import org.csmslam.ros.msg.WireReader;
import org.csmslam.ros.msg.WireWriter;

/** csm_slam/MatchBatch: the bridge's service. The .srv file explains the fields. */
public final class MatchBatch {
  public static final int VERSION = 1;
  public static final int MAX_CROPS = 32;

  /** The limit for a call's queries, and also for its scans. */
  public static final int MAX_QUERIES = 1024;

  public static final ServiceType<Request, Response> TYPE =
      new ServiceType<>("csm_slam/MatchBatch", Request.TYPE, Response.TYPE);

  private MatchBatch() {}

  /** Queries, with those of their crops and scans that the bridge does not hold. */
  public record Request(
      int version,
      boolean background,
      long client,
      List<MatchCrop> crops,
      List<MatchScan> scans,
      List<MatchQuery> queries) {
    private static final MessageType<Request> TYPE =
        new MessageType<>(
            "csm_slam/MatchBatchRequest",
            """
            uint8 VERSION=1
            uint8 version
            bool background
            uint64 client
            csm_slam/MatchCrop[] crops
            csm_slam/MatchScan[] scans
            csm_slam/MatchQuery[] queries
            """,
            in ->
                new Request(
                    in.uint8(),
                    in.bool(),
                    in.int64(),
                    in.list(MatchCrop.TYPE::read),
                    in.list(MatchScan.TYPE::read),
                    in.list(MatchQuery.TYPE::read)),
            (out, m) ->
                out.uint8(m.version)
                    .bool(m.background)
                    .int64(m.client)
                    .list(m.crops, MatchCrop.TYPE::write)
                    .list(m.scans, MatchScan.TYPE::write)
                    .list(m.queries, MatchQuery.TYPE::write),
            MatchCrop.TYPE,
            MatchScan.TYPE,
            MatchQuery.TYPE);
  }

  /** Either a result for each query, or the crops and scans to send with the next try. */
  public record Response(
      List<MatchResult> results, List<Long> missingCrops, List<Long> missingScans, String backend) {
    private static final MessageType<Response> TYPE =
        new MessageType<>(
            "csm_slam/MatchBatchResponse",
            """
            csm_slam/MatchResult[] results
            uint64[] missing_crops
            uint64[] missing_scans
            string backend
            """,
            in ->
                new Response(
                    in.list(MatchResult.TYPE::read),
                    in.list(WireReader::int64),
                    in.list(WireReader::int64),
                    in.string()),
            (out, m) ->
                out.list(m.results, MatchResult.TYPE::write)
                    .list(m.missingCrops, WireWriter::int64)
                    .list(m.missingScans, WireWriter::int64)
                    .string(m.backend),
            MatchResult.TYPE);
  }
}
