package esrp.lost.http;

import esrp.lost.http.HttpReply.Failure;
import io.netty.handler.codec.http.HttpResponse;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One sending of an exchange's request, from its wait for a connection to its reply. */
final class Transmission {
    final Exchange exchange;
    final OriginPool pool;
    final long createdAt = System.nanoTime();

    /** It repeats one that met a dead connection, so it takes only a connection that is opened after it. */
    final boolean isRepeat;

    /** Where a new connection may be made for it. */
    List<InetAddress> addresses = List.of();

    private @Nullable OriginConnection connection;
    private long sentAt;
    private boolean mayBeStale;
    private boolean heard;
    private boolean over;

    Transmission(Exchange exchange, OriginPool pool, boolean isRepeat) {
        this.exchange = exchange;
        this.pool = pool;
        this.isRepeat = isRepeat;
    }

    boolean accepts(OriginConnection open) {
        return (!isRepeat || open.openedAt - createdAt > 0) && exchange.permits(open.address);
    }

    boolean isOver() {
        return over;
    }

    void sendOn(OriginConnection open) {
        connection = open;
        sentAt = System.nanoTime();
        mayBeStale = open.mayBeStale(sentAt);
        pool.sent++;
        open.send(this);
    }

    /** Whether it has had no word for this long, on a path to which there is an alternative. */
    boolean isSuspectAfter(long nanos) {
        return connection != null
                && !heard
                && (mayBeStale || addresses.size() > 1)
                && System.nanoTime() - sentAt >= nanos;
    }

    /** New connections are to go to another address first, if there is one. */
    void doubtAddress() {
        if (connection != null) pool.doubt(connection.address);
    }

    /** Another path has answered and this one has not, so it is dead. */
    void condemnPath() {
        if (connection == null || heard || connection.heardAt - sentAt > 0) return;
        pool.closeIdleSince(sentAt);
        connection.close();
    }

    /** The reply has begun. */
    void heard() {
        heard = true;
        OriginConnection on = connection;
        if (on == null) return;
        on.heardAt = System.nanoTime();
        pool.heard(on.address, on.heardAt - sentAt);
    }

    void leaveConnection() {
        if (connection != null && !over) pool.sent--;
        connection = null;
    }

    void answered(HttpResponse response, byte[] body) {
        if (over) return;
        over = true;
        exchange.answered(this, response, body);
    }

    void broken(Failure failure, String detail) {
        if (over) return;
        leaveConnection();
        over = true;
        // The server may have closed the connection before it saw the request.
        exchange.broken(this, failure, detail, failure == Failure.CLOSED && sentAt != 0 && !heard, mayBeStale);
    }

    void abandon() {
        if (over) return;
        over = true;
        if (connection == null) {
            pool.withdraw(this);
        } else {
            pool.sent--;
            connection.abandon(this);
        }
    }
}
