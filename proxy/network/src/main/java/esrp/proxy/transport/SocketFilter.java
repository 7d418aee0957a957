package esrp.proxy.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.unix.Buffer;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.channel.unix.RawUnixChannelOption;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Has Linux drop some of an epoll UDP socket's datagrams before they take any room, by a classic BPF program (socket(7)). */
final class SocketFilter {
    private static final int SOL_SOCKET = 1;
    private static final int PROGRAM_BYTES = 16;
    private static final int MEMINFO_BYTES = 2 * Integer.BYTES;
    private static final RawUnixChannelOption ATTACH =
            new RawUnixChannelOption("SO_ATTACH_FILTER", SOL_SOCKET, 26, PROGRAM_BYTES);
    private static final IntegerUnixChannelOption DETACH =
            new IntegerUnixChannelOption("SO_DETACH_FILTER", SOL_SOCKET, 27);
    private static final RawUnixChannelOption MEMINFO =
            new RawUnixChannelOption("SO_MEMINFO", SOL_SOCKET, 55, MEMINFO_BYTES);

    private static final short LOAD_WORD = 0x20;
    private static final short JUMP_IF_EQUAL = 0x15;
    private static final short RETURN = 0x06;
    private static final int INSTRUCTION_BYTES = 8;

    /** Offsets count from the UDP header, and those added to this from the IP header. */
    private static final int IP_HEADER = -0x100000;

    private static final int PAYLOAD = 8;
    private static final int IPV4_SOURCE = IP_HEADER + 12;
    private static final int IPV6_SOURCE = IP_HEADER + 8;

    private SocketFilter() {}

    /** The part of the socket's receive buffer that is taken, or 0 if the system does not say. */
    static double fill(Channel socket) {
        try {
            ByteBuffer memory = socket.config().getOption(MEMINFO).order(ByteOrder.nativeOrder());
            return (double) memory.getInt(0) / memory.getInt(Integer.BYTES);
        } catch (ChannelException unknown) {
            return 0;
        }
    }

    /** Drops what starts with these whole words and, if one is given, comes from this source. False if it cannot. */
    static boolean drop(Channel socket, @Nullable InetAddress source, ByteBuffer prefix) {
        ByteBuffer address = ByteBuffer.wrap(source == null ? new byte[0] : source.getAddress());
        int instructions = (address.remaining() + prefix.remaining()) / Integer.BYTES * 2 + 2;
        ByteBuf memory = Unpooled.directBuffer(instructions * INSTRUCTION_BYTES);
        try {
            ByteBuffer code =
                    memory.nioBuffer(0, instructions * INSTRUCTION_BYTES).order(ByteOrder.nativeOrder());
            compare(code, source instanceof Inet6Address ? IPV6_SOURCE : IPV4_SOURCE, address);
            compare(code, PAYLOAD, prefix);
            put(code, RETURN, 0, 0);
            put(code, RETURN, 0, -1);
            ByteBuffer program = ByteBuffer.allocate(PROGRAM_BYTES).order(ByteOrder.nativeOrder());
            return socket.config()
                    .setOption(
                            ATTACH,
                            program.putShort(0, (short) instructions).putLong(Long.BYTES, Buffer.memoryAddress(code)));
        } catch (ChannelException refused) {
            return false;
        } finally {
            memory.release();
        }
    }

    static void dropNothing(Channel socket) {
        socket.config().setOption(DETACH, 0);
    }

    /** Any word that differs jumps to the last instruction, which keeps the datagram. */
    private static void compare(ByteBuffer code, int offset, ByteBuffer words) {
        for (int at = offset; words.hasRemaining(); at += Integer.BYTES) {
            put(code, LOAD_WORD, 0, at);
            put(code, JUMP_IF_EQUAL, code.remaining() / INSTRUCTION_BYTES - 2, words.getInt());
        }
    }

    private static void put(ByteBuffer code, short operation, int skippedIfFalse, int operand) {
        code.putShort(operation).put((byte) 0).put((byte) skippedIfFalse).putInt(operand);
    }
}
