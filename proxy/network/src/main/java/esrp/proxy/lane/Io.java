package esrp.proxy.lane;

import io.netty.channel.IoHandlerFactory;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.ServerSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.channels.spi.SelectorProvider;

/** How event loops wait for sockets, and the channels that go with it. */
public enum Io {
    EPOLL,
    NIO;

    /** Epoll where Netty's native library loads. {@code -Dio.netty.transport.noNative=true} forces NIO. */
    public static Io best() {
        return Epoll.isAvailable() ? EPOLL : NIO;
    }

    public IoHandlerFactory handlers() {
        return this == EPOLL ? EpollIoHandler.newFactory() : NioIoHandler.newFactory();
    }

    public DatagramChannel datagramChannel(InetAddress local) {
        return this == EPOLL ? new EpollDatagramChannel(family(local)) : new NioDatagramChannel(family(local));
    }

    public ServerSocketChannel serverChannel(InetAddress local) {
        return this == EPOLL
                ? new EpollServerSocketChannel(family(local))
                : new NioServerSocketChannel(SelectorProvider.provider(), family(local));
    }

    public SocketChannel socketChannel(InetAddress remote) {
        return this == EPOLL
                ? new EpollSocketChannel(family(remote))
                : new NioSocketChannel(SelectorProvider.provider(), family(remote));
    }

    /** Why a port could not be bound, without the name of the system call that epoll puts first. */
    public static String reason(Throwable failure) {
        return String.valueOf(failure.getMessage()).replaceFirst("^bind\\(.*?: ", "");
    }

    private static SocketProtocolFamily family(InetAddress address) {
        return address instanceof Inet4Address ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
    }
}
