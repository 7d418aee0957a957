package esrp.proxy.admin;

import esrp.proxy.http.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** The console's page, styles and modules, served from the jar as they were written. */
final class ConsoleFiles {
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    Response get(String name) {
        String type = name.matches("[a-z-]+\\.[a-z]+") ? TYPES.get(name.substring(name.indexOf('.') + 1)) : null;
        if (type == null) return Response.text(404, "Not found\n");
        try (InputStream file = ConsoleFiles.class.getResourceAsStream("console/" + name)) {
            return file == null ? Response.text(404, "Not found\n") : Response.of(200, type, file.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
