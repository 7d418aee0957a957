package esrp.lost.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.codec.http2.Http2StreamFrameToHttpObjectCodec;
import io.netty.handler.ssl.ApplicationProtocolNegotiationHandler;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** An HTTP server on loopback whose replies are raw text, so that they can be wrong. */
public final class MockServer implements AutoCloseable {

    public record Call(String method, String path, HttpHeaders headers, String body, Channel channel) {
        public void raw(String text) {
            channel.writeAndFlush(Unpooled.copiedBuffer(text, UTF_8));
        }

        public void reply(int status, String text) {
            if (channel instanceof Http2StreamChannel) {
                channel.writeAndFlush(new DefaultFullHttpResponse(
                        HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), Unpooled.copiedBuffer(text, UTF_8)));
                return;
            }
            raw("HTTP/1.1 " + status + " X\r\nContent-Length: " + text.getBytes(UTF_8).length + "\r\n\r\n" + text);
        }

        public void redirect(int status, String to) {
            raw("HTTP/1.1 " + status + " X\r\nLocation: " + to + "\r\nContent-Length: 0\r\n\r\n");
        }
    }

    public final BlockingQueue<Call> calls = new LinkedBlockingQueue<>();
    public final AtomicInteger connections = new AtomicInteger();
    private final ChannelGroup channels;
    private final int port;

    public MockServer(EventLoopGroup group, Consumer<Call> handler) {
        this(group, null, handler);
    }

    public MockServer(EventLoopGroup group, SslContext tls, Consumer<Call> handler) {
        channels = new DefaultChannelGroup(group.next());
        Channel listener = new ServerBootstrap()
                .group(group)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, 2048)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        connections.incrementAndGet();
                        channels.add(channel);
                        if (tls == null) {
                            speak("", channel, handler);
                            return;
                        }
                        channel.pipeline()
                                .addLast(
                                        tls.newHandler(channel.alloc()), new ApplicationProtocolNegotiationHandler("") {
                                            @Override
                                            protected void configurePipeline(
                                                    ChannelHandlerContext context, String protocol) {
                                                speak(protocol, channel, handler);
                                            }
                                        });
                    }
                })
                .bind("127.0.0.1", 0)
                .syncUninterruptibly()
                .channel();
        channels.add(listener);
        port = ((InetSocketAddress) listener.localAddress()).getPort();
    }

    public int port() {
        return port;
    }

    public String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    public Call nextCall() throws InterruptedException {
        Call call = calls.poll(30, TimeUnit.SECONDS);
        if (call == null) throw new AssertionError("no request came");
        return call;
    }

    @Override
    public void close() {
        channels.close().syncUninterruptibly();
    }

    private void speak(String protocol, Channel channel, Consumer<Call> handler) {
        if (!protocol.equals("h2")) {
            channel.pipeline().addLast(new HttpRequestDecoder(), new HttpObjectAggregator(1 << 20), serve(handler));
            return;
        }
        ChannelInitializer<Channel> streams = new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel stream) {
                stream.pipeline()
                        .addLast(
                                new Http2StreamFrameToHttpObjectCodec(true),
                                new HttpObjectAggregator(1 << 20),
                                serve(handler));
            }
        };
        channel.pipeline().addLast(Http2FrameCodecBuilder.forServer().build(), new Http2MultiplexHandler(streams));
    }

    private SimpleChannelInboundHandler<FullHttpRequest> serve(Consumer<Call> handler) {
        return new SimpleChannelInboundHandler<>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
                String body = request.content().toString(UTF_8);
                Call call =
                        new Call(request.method().name(), request.uri(), request.headers(), body, context.channel());
                calls.add(call);
                handler.accept(call);
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                context.close();
            }
        };
    }
}
