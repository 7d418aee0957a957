package esrp.codec.fuzz;

import esrp.codec.ecall.Msd;
import io.netty.buffer.Unpooled;
import java.util.Arrays;

/** An eCall's minimum set of data. */
public final class MsdFuzzer {
    private MsdFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Msd msd = Msd.decode(Unpooled.wrappedBuffer(input), 0, input.length);
        if (msd == null) return;
        FuzzCheck.holds(msd.vin().chars().allMatch(Character::isLetterOrDigit), "a VIN has only letters and digits");
        FuzzCheck.holds(!msd.vehicleClass().isEmpty(), "a vehicle has a class");
        if (msd.damaged()) return;
        byte[] padded = Arrays.copyOf(input, input.length + 3);
        Msd again = Msd.decode(Unpooled.wrappedBuffer(padded), 0, padded.length);
        FuzzCheck.holds(msd.equals(again), "bytes after a whole MSD change nothing");
    }
}
