package esrp.proxy.forward;

import esrp.codec.ecall.ControlBlock;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallKind;
import esrp.proxy.call.Try;
import esrp.proxy.transaction.Responses;
import esrp.proxy.transaction.ServerTransaction;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.stream.IntStream;

/** What the refusals of a call's queues mean, and the best of them for a caller whom none takes (RFC 3261 §16.7). */
final class Refusals {
    private byte[] best = new byte[0];
    private int bestStatus;

    /** Whether no other queue is to be tried. */
    static boolean isFinal(Call call, SipMessage refusal) {
        return refusal.status() >= 600
                || call.kind() == CallKind.TEST
                || call.kind() == CallKind.CALLBACK
                || refusal.status() == 486 && acknowledgesMsd(refusal);
    }

    // RFC 8147 §6: a busy PSAP that acknowledges the data has taken the emergency.
    private static boolean acknowledgesMsd(SipMessage refusal) {
        if (refusal.bodyLength() == 0) {
            return false;
        }
        Body body = new Body().read(refusal);
        return IntStream.range(0, body.count())
                .anyMatch(part -> body.kind(part) == PartKind.CONTROL
                        && ControlBlock.acknowledges(body.buffer(), body.start(part), body.end(part)));
    }

    void add(SipMessage refusal, Responses responses) {
        // A 503 would tell the sender that this proxy is down.
        if (refusal.status() != 503 && (bestStatus == 0 || refusal.status() / 100 < bestStatus / 100)) {
            ByteBuf copy = responses.withoutTopVia(refusal);
            best = ByteBufUtil.getBytes(copy);
            bestStatus = refusal.status();
            copy.release();
        }
    }

    /** Gives the caller its final response, and returns the status. */
    int sendBest(ServerTransaction server, Call call) {
        boolean silent = call.tries().stream().anyMatch(tried -> tried.result() == Try.Result.SILENT);
        if (bestStatus != 0) {
            server.send(bestStatus, Unpooled.wrappedBuffer(best));
            return bestStatus;
        } else if (silent) {
            // RFC 4320 §4.1: only an INVITE may get 408.
            int status = call.method() == Method.INVITE ? 408 : 504;
            server.respond(status, "No PSAP Responded");
            return status;
        }
        server.respond(500, "No PSAP Reachable");
        return 500;
    }
}
