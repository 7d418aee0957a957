package esrp.proxy.esinet.state.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.xml.XmlText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Everyone who subscribes to one package, as an RFC 3858 document. It is always the full state. */
record WatcherInfo(Topic topic, List<SubscriptionInfo> watchers) {

    static final String MEDIA_TYPE = "application/watcherinfo+xml";

    byte[] toXml(long version) {
        Map<String, List<SubscriptionInfo>> byResource = new TreeMap<>(Map.of(topic.resource(), new ArrayList<>()));
        watchers.forEach(watcher -> byResource
                .computeIfAbsent(watcher.topic().resource(), key -> new ArrayList<>())
                .add(watcher));
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")
                .append("<watcherinfo xmlns=\"urn:ietf:params:xml:ns:watcherinfo\" version=\"" + version
                        + "\" state=\"full\">");
        byResource.forEach((resource, list) -> {
            xml.append("<watcher-list resource=\"" + XmlText.escape(resource) + "\" package=\""
                    + topic.event().token() + "\">");
            for (SubscriptionInfo watcher : list) {
                xml.append("<watcher id=\"" + watcher.id() + "\" status=\"active\" event=\"subscribe\">");
                xml.append(XmlText.escape(watcher.from())).append("</watcher>");
            }
            xml.append("</watcher-list>");
        });
        return xml.append("</watcherinfo>\n").toString().getBytes(UTF_8);
    }
}
