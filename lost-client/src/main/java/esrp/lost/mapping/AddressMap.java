package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import org.jspecify.annotations.Nullable;

/** The street addresses of the operator's own map. Safe on any thread. */
public interface AddressMap {
    /**
     * @param area null if the matches do not all lie in one area
     * @param basis what matched, for people
     */
    record Placed(@Nullable LocalArea area, String basis) {}

    /**
     * It may wait for the disk.
     *
     * @param service as {@link LocalArea#service} gives it
     * @return null if nothing matches
     */
    @Nullable
    Placed find(String service, CivicAddress address, long now);
}
