package esrp.proxy.demo.parts;

import static java.util.Objects.requireNonNull;

import esrp.codec.sip.SipFramer;
import esrp.codec.sip.SipMessage;
import esrp.proxy.tls.TlsContexts;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One free port, open for UDP and for TCP or TLS, and the thread that reads it. */
final class Sockets implements AutoCloseable {
    private static final int MAX_MESSAGE = 1 << 20;
    private static final int BIND_TRIES = 20;
    private static final int CONNECT_MILLIS = 5_000;

    final EventLoop loop = new MultiThreadIoEventLoopGroup(
                    1, new DefaultThreadFactory("sip-part", true), NioIoHandler.newFactory())
            .next();
    private final BiConsumer<Message, Flow> receiver;
    private final Channel datagrams;
    final @Nullable TlsContexts tls;

    /** With {@code tls}, every connection in either direction is TLS. */
    Sockets(InetAddress host, @Nullable TlsContexts tls, BiConsumer<Message, Flow> receiver) throws IOException {
        this.tls = tls;
        this.receiver = receiver;
        this.datagrams = bindBoth(host);
    }

    private Channel bindBoth(InetAddress host) throws IOException {
        ServerBootstrap tcp = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .childHandler(streams(null));
        // The port that TCP was given may be taken for UDP.
        for (int i = 0; i < BIND_TRIES; i++) {
            ChannelFuture listener = tcp.bind(host, 0).awaitUninterruptibly();
            if (!listener.isSuccess()) break;
            ChannelFuture udp = new Bootstrap()
                    .group(loop)
                    .channel(NioDatagramChannel.class)
                    .option(ChannelOption.SO_RCVBUF, 4 << 20)
                    .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(65_536))
                    .handler(new Datagrams())
                    .bind(listener.channel().localAddress())
                    .awaitUninterruptibly();
            if (udp.isSuccess()) return udp.channel();
            listener.channel().close();
        }
        close();
        throw new IOException("cannot open a port on " + host.getHostAddress());
    }

    InetSocketAddress address() {
        return (InetSocketAddress) datagrams.localAddress();
    }

    String hostPort() {
        return NetUtil.toSocketAddressString(
                NetUtil.toAddressString(address().getAddress()), address().getPort());
    }

    Flow udp(InetSocketAddress peer) {
        return new Flow(
                "udp", bytes -> datagrams.writeAndFlush(new DatagramPacket(Unpooled.wrappedBuffer(bytes), peer)));
    }

    Flow connect(InetSocketAddress peer) throws IOException {
        ChannelFuture connected = new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
                .handler(streams(peer))
                .connect(peer, new InetSocketAddress(address().getAddress(), 0))
                .awaitUninterruptibly();
        if (!connected.isSuccess()) throw new IOException(connected.cause().getMessage(), connected.cause());
        return pathOf(connected.channel());
    }

    @Override
    public void close() {
        loop.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }

    private Flow pathOf(Channel connection) {
        return new Flow(tls == null ? "tcp" : "tls", bytes -> connection.writeAndFlush(Unpooled.wrappedBuffer(bytes)));
    }

    private void deliver(ByteBuf bytes, Flow path) {
        Message message = new Message(ByteBufUtil.getBytes(bytes));
        if (message.readable) receiver.accept(message, path);
    }

    private ChannelInitializer<Channel> streams(@Nullable InetSocketAddress server) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (tls != null) {
                    channel.pipeline()
                            .addLast(
                                    server == null
                                            ? requireNonNull(tls.server()).newHandler(channel.alloc())
                                            : tls.sipClient()
                                                    .newHandler(
                                                            channel.alloc(), server.getHostString(), server.getPort()));
                }
                channel.pipeline().addLast(new Stream());
            }
        };
    }

    private final class Datagrams extends SimpleChannelInboundHandler<DatagramPacket> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            deliver(packet.content(), udp(packet.sender()));
        }
    }

    private final class Stream extends ByteToMessageDecoder {
        private final SipFramer framer = new SipFramer(MAX_MESSAGE, new SipMessage());

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused) {
            switch (framer.next(in)) {
                case MESSAGE -> deliver(in.readSlice(framer.length()), pathOf(context.channel()));
                case PING -> pathOf(context.channel()).send(new byte[] {'\r', '\n'});
                case TOO_LARGE, BAD_LENGTH -> context.close();
                case INCOMPLETE -> {}
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (cause instanceof IOException || cause.getCause() instanceof IOException) {
                context.close();
            } else {
                context.fireExceptionCaught(cause);
            }
        }
    }
}
