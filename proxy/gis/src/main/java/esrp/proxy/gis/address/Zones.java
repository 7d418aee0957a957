package esrp.proxy.gis.address;

import esrp.lost.mapping.LocalArea;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A zone is the set of all the areas, of any service and any time, that hold some position. An address is stored with
 * its zone, so the one index answers for every service, and follows the areas' dates.
 */
final class Zones {
    private final List<LocalArea> areas;
    private final List<String> services;
    private final List<int[]> zones = new ArrayList<>();

    Zones(List<LocalArea> areas) {
        this.areas = areas;
        this.services = areas.stream().map(LocalArea::service).toList();
    }

    /** @param members the areas' numbers, the smallest area first */
    int add(int[] members) {
        zones.add(members);
        return zones.size() - 1;
    }

    @Nullable
    LocalArea serving(int zone, String service, long now) {
        for (int member : zones.get(zone)) {
            if (services.get(member).equals(service)
                    && areas.get(member).validity().holds(now)) {
                return areas.get(member);
            }
        }
        return null;
    }

    void write(DataOutputStream out) throws IOException {
        out.writeInt(zones.size());
        for (int[] members : zones) {
            out.writeInt(members.length);
            for (int member : members) out.writeInt(member);
        }
    }

    static Zones read(DataInputStream in, List<LocalArea> areas) throws IOException {
        Zones zones = new Zones(areas);
        for (int left = in.readInt(); left > 0; left--) {
            int[] members = new int[in.readInt()];
            for (int i = 0; i < members.length; i++) members[i] = in.readInt();
            zones.add(members);
        }
        return zones;
    }
}
