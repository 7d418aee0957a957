package esrp.proxy.demo;

import static esrp.proxy.demo.parts.Content.voice;

import esrp.proxy.demo.Stage.Answered;
import esrp.proxy.demo.parts.Caller;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * An ordinary call of some kind, from some district. It expects no particular queue, because whoever watches may have
 * closed one.
 */
final class BackgroundCalls implements Story {
    private static final int MIN_TALK_MILLIS = 3_000;
    private static final int MAX_TALK_MILLIS = 25_000;

    @Override
    public void play(Stage stage) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        District district = District.values()[random.nextInt(District.values().length)];
        Answered call = dial(stage, district, random.nextInt(100));
        if (random.nextInt(8) == 0) {
            Stage.await(call.dialog().moveTo(district.phoneFix()));
            Stage.await(call.dialog().moveTo(district.phoneFix()));
        }
        new CompletableFuture<Boolean>()
                .completeOnTimeout(true, random.nextInt(MIN_TALK_MILLIS, MAX_TALK_MILLIS), TimeUnit.MILLISECONDS)
                .join();
    }

    private static Answered dial(Stage stage, District district, int percentile) {
        String in = " in " + district.title;
        if (percentile < 60) {
            return printed(stage.dial("Mobile" + in, voice().at(district.phoneFix())), "position by value");
        } else if (percentile < 75) {
            return printed(
                    stage.dial("Desk phone" + in, voice().at(district.address(percentile, "Main"))), "civic address");
        } else if (percentile < 88) {
            String reference = stage.county.lis.publish(district.phoneFix());
            return printed(stage.dial("Mobile" + in, voice().locatedBy(reference)), "location by reference");
        } else if (percentile < 94) {
            String urn = "urn:service:sos.ecall.automatic";
            return printed(
                    stage.dial("eCall" + in, Caller.IDENTITY, urn, voice().crashedAt(district.somewhere())), "MSD");
        } else if (percentile < 99) {
            return printed(stage.dial("No location at all", voice()), "default location");
        }
        String reference = stage.county.silentLis.publish(district.phoneFix());
        return printed(stage.dial("Reference to a silent LIS", voice().locatedBy(reference)), "default location");
    }

    private static Answered printed(Answered call, String remark) {
        call.print(remark);
        return call;
    }
}
