package esrp.proxy.core;

import esrp.proxy.call.Watcher;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Shows a watcher each message that leaves. */
record WatchedNetwork(Network real, Watcher watcher) implements Network {
    @Override
    public void send(ByteBuf message, Peer to, long ticket) {
        watcher.onSent(message, to);
        real.send(message, to, ticket);
    }

    @Override
    public void sendInBulk(ByteBuf message, Peer to) {
        watcher.onSent(message, to);
        real.sendInBulk(message, to);
    }

    @Override
    public ByteBuf allocate(int bytes) {
        return real.allocate(bytes);
    }

    @Override
    public @Nullable Peer peer(Transport transport, InetSocketAddress address) {
        return real.peer(transport, address);
    }

    @Override
    public boolean isConnected(Peer peer) {
        return real.isConnected(peer);
    }

    @Override
    public boolean hasFailedLately(Peer peer) {
        return real.hasFailedLately(peer);
    }

    @Override
    public boolean isSlowToConnect(Peer peer) {
        return real.isSlowToConnect(peer);
    }

    @Override
    public void watch(Peer peer) {
        real.watch(peer);
    }

    @Override
    public @Nullable Listener listener(int id) {
        return real.listener(id);
    }

    @Override
    public void hold(Peer peer) {
        real.hold(peer);
    }

    @Override
    public void release(Peer peer) {
        real.release(peer);
    }

    @Override
    public boolean owns(String callId) {
        return real.owns(callId);
    }

    @Override
    public long backlogNanos() {
        return real.backlogNanos();
    }

    @Override
    public void execute(Runnable task) {
        real.execute(task);
    }
}
