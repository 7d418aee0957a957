package esrp.lost.http;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An IPv4 or IPv6 address, or a CIDR block of them. Parsing never asks DNS. */
public final class AddressRange {
    private final byte[] network;
    private final int prefixLength;

    private AddressRange(byte[] address, int prefixLength) {
        this.network = address;
        this.prefixLength = prefixLength;
        for (int i = 0; i < network.length; i++) network[i] &= (byte) mask(i);
    }

    /** @throws IllegalArgumentException if the text is neither an address nor a CIDR block */
    public static AddressRange parse(String text) {
        AddressRange range = tryParse(text);
        if (range == null) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not an address such as 192.0.2.7 or a block such as 198.51.100.0/24");
        }
        return range;
    }

    public static @Nullable AddressRange tryParse(String text) {
        String[] parts = text.strip().split("/", -1);
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
        if (address == null || parts.length > 2 || parts.length == 2 && !parts[1].matches("[0-9]{1,3}")) return null;
        byte[] bytes = address.getAddress();
        int prefixLength = parts.length == 2 ? Integer.parseInt(parts[1]) : bytes.length * 8;
        return prefixLength > bytes.length * 8 ? null : new AddressRange(bytes, prefixLength);
    }

    public boolean contains(InetAddress address) {
        byte[] bytes = address.getAddress();
        if (bytes.length != network.length) return false;
        for (int i = 0; i < bytes.length; i++) {
            if (((bytes[i] ^ network[i]) & mask(i)) != 0) return false;
        }
        return true;
    }

    /** Of two ranges that hold an address, the one with the longer prefix is the more specific. */
    public int prefixLength() {
        return prefixLength;
    }

    private int mask(int byteIndex) {
        int bits = Math.max(0, Math.min(8, prefixLength - 8 * byteIndex));
        return 0xff00 >> bits & 0xff;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AddressRange range
                && prefixLength == range.prefixLength
                && Arrays.equals(network, range.network);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(network) + prefixLength;
    }

    @Override
    public String toString() {
        String address = NetUtil.bytesToIpAddress(network);
        return prefixLength == network.length * 8 ? address : address + "/" + prefixLength;
    }
}
