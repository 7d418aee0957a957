package esrp.proxy.time;

/** The only source of time in the core. */
public interface Clock {
    Clock SYSTEM = new Clock() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public long epochMillis() {
            return System.currentTimeMillis();
        }
    };

    /** Time that never goes back, from an arbitrary origin. All deadlines are measured in it. */
    long nanos();

    /** The time of day, which may jump. It is for records and rules, never for deadlines. */
    long epochMillis();
}
