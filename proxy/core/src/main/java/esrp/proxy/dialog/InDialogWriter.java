package esrp.proxy.dialog;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.transaction.Responses;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;

/** Writes an in-dialog request for its next hop: without this proxy's Route values, and otherwise as it came. */
final class InDialogWriter {
    private final RequestEditor editor;
    private final HeaderValues routes = new HeaderValues();

    InDialogWriter(RequestEditor editor) {
        this.editor = editor;
    }

    ByteBuf write(SipMessage request, Passage passage, Peer source, Peer to, long branch) {
        if (passage.strict()) {
            return writeAfterStrictRouter(request, passage, source, to, branch);
        }
        routes.wrap(request, Header.ROUTE);
        for (int i = 0; i < passage.ownRoutes(); i++) {
            routes.next();
        }
        SipWriter out = editor.start(request, null, to, branch);
        for (int line = 0; line < request.lineCount(); line++) {
            if (request.header(line) != Header.ROUTE) {
                editor.edit(out, request, line, source, to);
            } else if (line < routes.line() || line == routes.line() && routes.nextOnLine() < 0) {
                out.dropLine(request, line);
            } else if (line == routes.line()) {
                out.keepTo(request.lineStart(line)).text("Route: ").dropTo(routes.nextOnLine());
            }
        }
        return Responses.finish(out, request);
    }

    // RFC 3261 §16.4.
    private ByteBuf writeAfterStrictRouter(SipMessage request, Passage passage, Peer source, Peer to, long branch) {
        List<String> rest = new ArrayList<>();
        for (routes.wrap(request, Header.ROUTE); routes.next(); ) {
            rest.add(routes.value().toString());
        }
        rest.subList(0, passage.ownRoutes()).clear();
        SipUri target = rest.isEmpty()
                ? null
                : SipUri.parse(new Address()
                        .wrap(Span.of(rest.remove(rest.size() - 1)))
                        .uri());
        SipWriter out = editor.start(request, target == null ? null : target.toString(), to, branch);
        rest.forEach(route -> out.header("Route", route));
        for (int line = 0; line < request.lineCount(); line++) {
            if (request.header(line) == Header.ROUTE) {
                out.dropLine(request, line);
            } else {
                editor.edit(out, request, line, source, to);
            }
        }
        return Responses.finish(out, request);
    }
}
