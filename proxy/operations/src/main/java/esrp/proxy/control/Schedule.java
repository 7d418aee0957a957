package esrp.proxy.control;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.proxy.esinet.policy.condition.Hours;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** When a diversion is in force: from its start, up to its end if it has one, and within its hours if it has any. */
public record Schedule(
        Instant starts, @Nullable Instant ends, @Nullable Hours daily) {
    private static final Set<String> DAILY_FIELDS = Set.of("from", "to", "zone", "days");

    /** Null if the field is absent. */
    static @Nullable Hours hours(JsonNode daily) {
        if (daily.isMissingNode() || daily.isNull()) return null;
        if (!daily.isObject()) {
            throw new BadField(
                    "daily", "must be like {\"from\": \"22:00\", \"to\": \"06:00\", \"zone\": \"America/Chicago\"}");
        }
        daily.fieldNames().forEachRemaining(name -> {
            if (!DAILY_FIELDS.contains(name)) throw new BadField("daily." + name, "is none of from, to, zone and days");
        });
        int from = second(daily, "from") % Hours.DAY;
        int to = second(daily, "to");
        if (from == to) throw new BadField("daily.to", "is the same as daily.from; a whole day is 00:00 to 24:00");
        ZoneId zone = Hours.zoneOf(daily.path("zone").asText("").strip());
        if (zone == null) throw new BadField("daily.zone", "must be a time zone, such as America/Chicago");
        return new Hours(zone, from, Math.floorMod(to - 1, Hours.DAY), days(daily.path("days")));
    }

    private static int second(JsonNode daily, String name) {
        int second = Hours.secondOf(daily.path(name).asText("").strip());
        if (second < 0) throw new BadField("daily." + name, "must be a time of day, such as 22:00");
        return second;
    }

    private static Set<DayOfWeek> days(JsonNode given) {
        if (given.isMissingNode() || given.isNull()) return EnumSet.allOf(DayOfWeek.class);
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (JsonNode item : given.isArray() ? given : List.of(given)) {
            for (String range : item.asText().strip().split("[,\\s]+")) {
                String[] ends = range.split("-", 2);
                DayOfWeek day = Hours.dayOf(ends[0]);
                DayOfWeek last = Hours.dayOf(ends[ends.length - 1]);
                if (day == null || last == null) {
                    throw new BadField("daily.days", "must be days such as sat, sun or mon-fri");
                }
                for (; day != last; day = day.plus(1)) days.add(day);
                days.add(last);
            }
        }
        if (days.isEmpty()) throw new BadField("daily.days", "is empty; leave it out for every day");
        return days;
    }

    public boolean isOver(Instant time) {
        return ends != null && !time.isBefore(ends);
    }

    public boolean includes(Instant time) {
        return !time.isBefore(starts) && !isOver(time) && (daily == null || daily.include(time.getEpochSecond()));
    }

    /** When it next comes into force or goes out of it; null if it never does. */
    public @Nullable Instant nextChange(Instant after) {
        if (after.isBefore(starts) && includes(starts)) return starts;
        Instant turn = daily == null ? null : daily.nextChange(after.isBefore(starts) ? starts : after);
        if (turn != null && !isOver(turn)) return turn;
        return includes(after) ? ends : null;
    }
}
