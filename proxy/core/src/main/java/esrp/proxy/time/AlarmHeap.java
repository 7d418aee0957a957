package esrp.proxy.time;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A binary heap by deadline, in which each alarm knows its slot, so that cancelling leaves nothing behind. */
final class AlarmHeap {
    private @Nullable Alarm[] alarms = new Alarm[64];
    private long[] deadlines = new long[64];
    private int size;

    int size() {
        return size;
    }

    long firstDeadline() {
        return size == 0 ? Long.MAX_VALUE : deadlines[0];
    }

    Alarm takeFirst() {
        Alarm first = at(0);
        remove(first);
        return first;
    }

    void add(Alarm alarm, long deadline) {
        if (size == alarms.length) {
            alarms = Arrays.copyOf(alarms, size * 2);
            deadlines = Arrays.copyOf(deadlines, size * 2);
        }
        alarm.heap = this;
        place(alarm, deadline, rise(size++, deadline));
    }

    void remove(Alarm alarm) {
        alarm.heap = null;
        Alarm last = at(--size);
        alarms[size] = null;
        if (last != alarm) {
            long deadline = deadlines[size];
            place(last, deadline, sink(rise(alarm.slot, deadline), deadline));
        }
    }

    private int rise(int slot, long deadline) {
        while (slot > 0 && deadlines[(slot - 1) / 2] > deadline) {
            int parent = (slot - 1) / 2;
            place(at(parent), deadlines[parent], slot);
            slot = parent;
        }
        return slot;
    }

    private int sink(int slot, long deadline) {
        for (int child = 2 * slot + 1; child < size; child = 2 * slot + 1) {
            if (child + 1 < size && deadlines[child + 1] < deadlines[child]) child++;
            if (deadlines[child] >= deadline) break;
            place(at(child), deadlines[child], slot);
            slot = child;
        }
        return slot;
    }

    private void place(Alarm alarm, long deadline, int slot) {
        alarms[slot] = alarm;
        deadlines[slot] = deadline;
        alarm.slot = slot;
    }

    private Alarm at(int slot) {
        return requireNonNull(alarms[slot]);
    }
}
