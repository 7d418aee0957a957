package esrp.proxy.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.sip.SipFramer;
import esrp.codec.sip.SipMessage;
import esrp.proxy.lane.Io;
import esrp.proxy.server.RehearsalScript.Content;
import esrp.proxy.tls.TlsContexts;
import esrp.proxy.wire.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.ServerChannel;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Plays the caller and the PSAP of warm-up calls over one transport. It keeps nothing of a call and repeats nothing,
 * so that the time goes to the proxy's code, and it uses the channels that the proxy does, so that one compilation
 * serves both.
 */
final class RehearsalParty {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(NetUtil.LOCALHOST4, 0);
    private static final List<String> ECHOED = List.of("Via:", "Record-Route:", "From:", "To:", "Call-ID:", "CSeq:");

    final Transport transport;
    private final EventLoop loop;
    private final @Nullable TlsContexts tls;
    private final Map<Integer, CompletableFuture<Void>> calls = new ConcurrentHashMap<>();
    private final Channel listener;
    private final String address;
    private Consumer<String> toProxy = message -> {};

    RehearsalParty(EventLoop loop, Transport transport, @Nullable TlsContexts tls) {
        this.loop = loop;
        this.transport = transport;
        this.tls = tls;
        ChannelFuture bound = transport.isStream()
                ? new ServerBootstrap()
                        .group(loop)
                        .channelFactory(
                                (ChannelFactory<ServerChannel>) () -> Io.best().serverChannel(NetUtil.LOCALHOST4))
                        .childHandler(streams(tls == null ? null : tls.server()))
                        .bind(ANY_PORT)
                : new Bootstrap()
                        .group(loop)
                        .channelFactory(
                                (ChannelFactory<Channel>) () -> Io.best().datagramChannel(NetUtil.LOCALHOST4))
                        .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(8192))
                        .handler(new Datagrams())
                        .bind(ANY_PORT);
        listener = bound.syncUninterruptibly().channel();
        address = "127.0.0.1:" + ((InetSocketAddress) listener.localAddress()).getPort();
    }

    String psapUri() {
        return "sip:psap@" + address + ";transport=" + transport.name().toLowerCase(Locale.ROOT);
    }

    void connect(InetSocketAddress proxy) {
        if (!transport.isStream()) {
            toProxy = message -> listener.writeAndFlush(new DatagramPacket(bytes(message), proxy));
            return;
        }
        Channel caller = new Bootstrap()
                .group(loop)
                .channelFactory((ChannelFactory<Channel>) () -> Io.best().socketChannel(NetUtil.LOCALHOST4))
                .handler(streams(tls == null ? null : tls.sipClient()))
                .connect(proxy)
                .syncUninterruptibly()
                .channel();
        toProxy = message -> caller.writeAndFlush(bytes(message));
    }

    /** Completes when the call's BYE has been answered. */
    CompletableFuture<Void> call(int serial, Content content) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        calls.put(serial, ended);
        toProxy.accept(request("INVITE", serial) + "Contact: <" + psapUri() + ">\r\n" + content.headers()
                + "Content-Length: " + content.body().length() + "\r\n\r\n" + content.body());
        return ended;
    }

    private String request(String method, int serial) {
        boolean first = method.equals("INVITE");
        return method + " " + (first ? "urn:service:sos" : psapUri()) + " SIP/2.0\r\n"
                + "Via: SIP/2.0/" + transport.name() + " " + address + ";rport;branch=z9hG4bK" + method + serial
                + "\r\n"
                + "Max-Forwards: 70\r\nFrom: <sip:+15555550100@warm-up.invalid;user=phone>;tag=caller\r\n"
                + "To: <urn:service:sos>" + (first ? "" : ";tag=psap") + "\r\n"
                + "Call-ID: " + serial + "@warm-up.invalid\r\n"
                + "CSeq: " + (method.equals("BYE") ? "2 " : "1 ") + method + "\r\n";
    }

    private void receive(String message, Consumer<String> back) {
        String end = "Content-Length: 0\r\n\r\n";
        if (message.startsWith("ACK") || message.startsWith("SIP/2.0 1")) return;
        if (!message.startsWith("SIP/")) {
            String echo = lines(message, ECHOED).replace("sos>\r\n", "sos>;tag=psap\r\n") + "Contact: <" + psapUri()
                    + ">\r\n" + end;
            if (message.startsWith("INVITE")) back.accept("SIP/2.0 180 Ringing\r\n" + echo);
            back.accept("SIP/2.0 200 OK\r\n" + echo);
            return;
        }
        int id = message.indexOf("\nCall-ID: ") + "\nCall-ID: ".length();
        int serial = Integer.parseInt(message, id, message.indexOf('@', id), 10);
        if (message.startsWith("SIP/2.0 200") && message.contains("1 INVITE\r\n")) {
            List<String> routes = new ArrayList<>(lines(message, List.of("Record-Route:"))
                    .replace("Record-", "")
                    .lines()
                    .toList());
            Collections.reverse(routes);
            String rest = String.join("\r\n", routes) + "\r\n" + end;
            toProxy.accept(request("ACK", serial) + rest);
            toProxy.accept(request("BYE", serial) + rest);
            return;
        }
        CompletableFuture<Void> ended = calls.remove(serial);
        if (ended != null) ended.complete(null);
    }

    private static String lines(String message, List<String> names) {
        StringBuilder found = new StringBuilder();
        for (int start = message.indexOf('\n') + 1; message.charAt(start) != '\r'; ) {
            int end = message.indexOf('\n', start) + 1;
            for (String name : names) {
                if (message.startsWith(name, start)) found.append(message, start, end);
            }
            start = end;
        }
        return found.toString();
    }

    private static ByteBuf bytes(String message) {
        return Unpooled.wrappedBuffer(message.getBytes(ISO_8859_1));
    }

    private ChannelInitializer<Channel> streams(@Nullable SslContext context) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (context != null) channel.pipeline().addLast(context.newHandler(channel.alloc(), "127.0.0.1", 0));
                channel.pipeline().addLast(new Messages());
            }
        };
    }

    private final class Datagrams extends SimpleChannelInboundHandler<DatagramPacket> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
            receive(packet.content().toString(ISO_8859_1), toProxy);
        }
    }

    private final class Messages extends ByteToMessageDecoder {
        private final SipFramer framer = new SipFramer(1 << 16, new SipMessage());

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused) {
            if (framer.next(in) != SipFramer.Frame.MESSAGE) return;
            receive(
                    in.readCharSequence(framer.length(), ISO_8859_1).toString(),
                    reply -> context.writeAndFlush(bytes(reply)));
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
