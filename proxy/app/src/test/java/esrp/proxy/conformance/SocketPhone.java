package esrp.proxy.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.story.Leg;
import esrp.proxy.story.Sip;
import esrp.proxy.tls.TlsContexts;
import esrp.proxy.wire.Transport;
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
import io.netty.channel.EventLoopGroup;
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
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A caller or a PSAP on real loopback sockets. It does only what the test says, except that it answers probes. */
final class SocketPhone implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 20;
    private static final AtomicInteger CALLS = new AtomicInteger();

    /** A message, and how it came. */
    record Arrival(Sip message, InetSocketAddress from, Channel channel) {}

    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final BlockingQueue<Arrival> inbox = new LinkedBlockingQueue<>();
    private final Set<Channel> connections = ConcurrentHashMap.newKeySet();
    private final InetSocketAddress address;
    private final Transport transport;
    private final @Nullable TlsContexts tls;
    private final Channel socket;
    private String name;

    SocketPhone(String host, int port, Transport transport, @Nullable TlsContexts tls) {
        this.transport = transport;
        this.tls = tls;
        InetSocketAddress wanted = new InetSocketAddress(host, port);
        ChannelFuture binding = transport.isStream()
                ? new ServerBootstrap()
                        .group(loop)
                        .channel(NioServerSocketChannel.class)
                        .childHandler(stream(true))
                        .bind(wanted)
                : new Bootstrap()
                        .group(loop)
                        .channel(NioDatagramChannel.class)
                        .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(65_536))
                        .handler(new Datagrams())
                        .bind(wanted);
        this.socket = binding.syncUninterruptibly().channel();
        this.address = (InetSocketAddress) socket.localAddress();
        this.name = NetUtil.toSocketAddressString(host, address.getPort());
    }

    int port() {
        return address.getPort();
    }

    /** Gives this host and port in its Via and its Contact. */
    SocketPhone callsItself(String hostPort) {
        name = hostPort;
        return this;
    }

    String uri() {
        return "sip:phone@" + name + ";transport=" + transport.token();
    }

    private String via() {
        return "SIP/2.0/" + transport + " " + name;
    }

    Sip request(String method, String uri) {
        int call = CALLS.incrementAndGet();
        return new Sip(method + " " + uri + " SIP/2.0\r\nVia: " + via() + ";branch=z9hG4bK" + call
                + "\r\nFrom: <sip:+12025550100@caller.test>;tag=caller" + call + "\r\nTo: <" + uri + ">\r\nCall-ID: "
                + call
                + "\r\nCSeq: 1 " + method + "\r\nContact: <" + uri() + ">\r\nContent-Length: 0\r\n\r\n");
    }

    Sip sos() {
        return request("INVITE", County.SOS);
    }

    /** Its side of the dialog that it received this INVITE or response in. */
    Leg leg(Sip received) {
        return received.status() == 0
                ? Leg.ofCallee(via(), uri(), received, "phone")
                : Leg.ofCaller(via(), uri(), received);
    }

    /** Uses its connection to that address, or opens one. */
    void sends(Sip message, InetSocketAddress to) {
        Channel channel = !transport.isStream()
                ? socket
                : connections.stream()
                        .filter(open -> to.equals(open.remoteAddress()))
                        .findAny()
                        .orElseGet(() -> new Bootstrap()
                                .group(loop)
                                .channel(NioSocketChannel.class)
                                .handler(stream(false))
                                .connect(to, new InetSocketAddress(address.getAddress(), 0))
                                .syncUninterruptibly()
                                .channel());
        write(message, channel, to);
    }

    void responds(Arrival request, int status) {
        responds(request, status, uri());
    }

    void responds(Arrival request, int status, String contact) {
        sendsBack(request.message.response(status, "phone", contact), request);
    }

    void sendsBack(Sip response, Arrival request) {
        write(response, request.channel, request.from);
    }

    private void write(Sip message, Channel channel, InetSocketAddress to) {
        ByteBuf bytes = Unpooled.wrappedBuffer(message.bytes());
        channel.writeAndFlush(transport.isStream() ? bytes : new DatagramPacket(bytes, to));
    }

    /** The next message with this method or status. Others before it, such as repeats, are passed over. */
    Arrival receives(Object label) throws InterruptedException {
        List<String> others = new ArrayList<>();
        while (true) {
            Arrival next = inbox.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
            assertThat(next).as("%s at %s, after %s", label, name, others).isNotNull();
            if (next.message.label().equals(label.toString())) return next;
            others.add(next.message.label());
        }
    }

    void closesItsConnections() {
        List.copyOf(connections).forEach(connection -> connection.close().syncUninterruptibly());
    }

    @Override
    public void close() {
        if (!loop.isShuttingDown()) {
            socket.close().syncUninterruptibly();
            loop.shutdownGracefully(0, PATIENCE_SECONDS, TimeUnit.SECONDS).syncUninterruptibly();
        }
    }

    private void take(Sip message, InetSocketAddress from, Channel channel) {
        Arrival arrival = new Arrival(message, from, channel);
        if (message.label().equals("OPTIONS")) {
            responds(arrival, 200);
        } else {
            inbox.add(arrival);
        }
    }

    private ChannelInitializer<Channel> stream(boolean accepted) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (tls != null) {
                    channel.pipeline()
                            .addLast(
                                    accepted
                                            ? requireNonNull(tls.server()).newHandler(channel.alloc())
                                            : tls.sipClient().newHandler(channel.alloc(), "127.0.0.1", 0));
                }
                channel.pipeline().addLast(new Messages());
                connections.add(channel);
                channel.closeFuture().addListener(closed -> connections.remove(channel));
            }
        };
    }

    private final class Datagrams extends SimpleChannelInboundHandler<DatagramPacket> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            take(Sip.of(ByteBufUtil.getBytes(packet.content())), packet.sender(), context.channel());
        }
    }

    private final class Messages extends ByteToMessageDecoder {
        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
            String text = in.toString(ISO_8859_1);
            int head = text.indexOf("\r\n\r\n");
            int end =
                    head < 0 ? Integer.MAX_VALUE : head + 4 + Integer.parseInt(new Sip(text).header("Content-Length"));
            if (end <= text.length()) {
                in.skipBytes(end);
                take(
                        new Sip(text.substring(0, end)),
                        (InetSocketAddress) context.channel().remoteAddress(),
                        context.channel());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
