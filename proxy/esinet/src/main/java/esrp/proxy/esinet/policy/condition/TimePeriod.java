package esrp.proxy.esinet.policy.condition;

import esrp.proxy.esinet.policy.facts.Facts;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.time.DayOfWeek;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.Set;

/** Certain hours between two dates, which are in seconds and both included. */
record TimePeriod(long first, long last, Hours hours) implements Condition {
    static TimePeriod of(Members json) throws PolicyException {
        OffsetDateTime start = json.dateTime("dateStart");
        OffsetDateTime end = json.dateTime("dateEnd");
        if (end.isBefore(start)) throw json.refusal("dateEnd is before dateStart");
        String name = json.optionalText("timeZone");
        ZoneId zone = name == null ? start.getOffset() : Hours.zoneOf(name);
        if (zone == null) throw json.wrong("timeZone", "a time zone, such as America/Chicago");
        Hours hours = new Hours(zone, second(json, "timeStart", 0), second(json, "timeEnd", Hours.DAY), weekdays(json));
        return new TimePeriod(start.toEpochSecond(), end.toEpochSecond(), hours);
    }

    private static int second(Members json, String name, int absent) throws PolicyException {
        String text = json.optionalText(name);
        int second = text == null ? absent : Hours.secondOf(text);
        if (second < 0) throw json.wrong(name, "a time of day, such as 22:00:00");
        return second;
    }

    private static Set<DayOfWeek> weekdays(Members json) throws PolicyException {
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (String word : json.words("weekdayList")) {
            DayOfWeek day = Hours.dayOf(word);
            if (day == null) throw json.wrong("weekdayList", "a list from MO,TU,WE,TH,FR,SA,SU");
            days.add(day);
        }
        return days.isEmpty() ? EnumSet.allOf(DayOfWeek.class) : days;
    }

    @Override
    public boolean holds(Facts facts) {
        long now = facts.epochMillis() / 1000;
        return now >= first && now <= last && hours.include(now);
    }
}
