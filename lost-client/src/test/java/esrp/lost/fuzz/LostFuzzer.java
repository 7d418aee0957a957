package esrp.lost.fuzz;

import esrp.codec.location.Point;
import esrp.lost.area.Area;
import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer;

/** A LoST server's reply, with its dates and boundaries. */
public final class LostFuzzer {
    private LostFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        LostReply reply = LostReply.read(input);
        check(reply.boundary().area());
        for (Offer offer : reply.offers()) {
            Expiry.parse(offer.expires());
            check(offer.boundary().area());
        }
    }

    private static void check(Area area) {
        if (area == null) return;
        Point corner = Area.fromBytes(area.toBytes()).rings(8).get(0).get(0);
        if (!area.holds(corner.lat(), corner.lon()) || area.covers(corner.lat(), corner.lon(), 0)) {
            throw new AssertionError("a corner is not on the border: " + corner);
        }
    }
}
