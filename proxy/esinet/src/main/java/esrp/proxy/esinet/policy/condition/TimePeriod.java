package esrp.proxy.esinet.policy.condition;

import esrp.proxy.esinet.policy.facts.Facts;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.time.DayOfWeek;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Locale;

/**
 * Hours of certain weekdays between two dates, all in seconds and with both ends included. Hours that end before they
 * start run over midnight, and belong to the day on which they start.
 *
 * @param weekdays one bit for each day, Monday lowest
 */
record TimePeriod(long first, long last, int offset, int from, int to, int weekdays) implements Condition {
    private static final int DAY = 86_400;
    private static final int EVERY_DAY = 0x7F;
    private static final int WEEKDAY_OF_EPOCH = DayOfWeek.THURSDAY.ordinal();

    static TimePeriod of(Members json) throws PolicyException {
        OffsetDateTime start = json.dateTime("dateStart");
        OffsetDateTime end = json.dateTime("dateEnd");
        if (end.isBefore(start)) throw json.refusal("dateEnd is before dateStart");
        return new TimePeriod(
                start.toEpochSecond(),
                end.toEpochSecond(),
                start.getOffset().getTotalSeconds(),
                second(json, "timeStart", 0),
                second(json, "timeEnd", DAY),
                weekdays(json));
    }

    private static int second(Members json, String name, int absent) throws PolicyException {
        String text = json.optionalText(name);
        if (text == null) return absent;
        if (text.matches("24:00(:00)?")) return DAY;
        try {
            return LocalTime.parse(text.indexOf(':') == 1 ? "0" + text : text).toSecondOfDay();
        } catch (DateTimeParseException e) {
            throw json.wrong(name, "a time of day, such as 22:00:00");
        }
    }

    private static int weekdays(Members json) throws PolicyException {
        int days = 0;
        for (String word : json.words("weekdayList")) {
            days |= 1
                    << Arrays.stream(DayOfWeek.values())
                            .filter(day -> word.length() >= 2 && day.name().startsWith(word.toUpperCase(Locale.ROOT)))
                            .findFirst()
                            .orElseThrow(() -> json.wrong("weekdayList", "a list from MO,TU,WE,TH,FR,SA,SU"))
                            .ordinal();
        }
        return days == 0 ? EVERY_DAY : days;
    }

    @Override
    public boolean holds(Facts facts) {
        long now = facts.epochMillis() / 1000;
        if (now < first || now > last) return false;
        long day = Math.floorDiv(now + offset, DAY);
        long second = now + offset - day * DAY;
        if (from <= to) return second >= from && second <= to && includes(day);
        return second >= from ? includes(day) : second <= to && includes(day - 1);
    }

    private boolean includes(long day) {
        return (weekdays >> Math.floorMod(day + WEEKDAY_OF_EPOCH, 7) & 1) != 0;
    }
}
