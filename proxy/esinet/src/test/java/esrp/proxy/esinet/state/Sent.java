package esrp.proxy.esinet.state;

import com.fasterxml.jackson.databind.ObjectMapper;
import esrp.proxy.wire.Peer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** A message that the proxy sent. */
record Sent(String text, Peer to) {

    private static final ObjectMapper JSON = new ObjectMapper();

    String startLine() {
        return text.lines().findFirst().orElseThrow();
    }

    int status() {
        return Integer.parseInt(startLine().split(" ")[1]);
    }

    List<String> headers(String name) {
        return text.lines()
                .takeWhile(line -> !line.isEmpty())
                .filter(line -> line.startsWith(name + ": "))
                .map(line -> line.substring(name.length() + 2))
                .toList();
    }

    String header(String name) {
        return String.join(", ", headers(name));
    }

    String body() {
        return text.substring(text.indexOf("\r\n\r\n") + 4);
    }

    /** The text at a JSON pointer in the body. */
    String json(String pointer) {
        try {
            return JSON.readTree(body()).at(pointer).asText();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
