package esrp.benchmarks.jmh;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** The messages that the codec's benchmarks read. */
final class SampleInvites {
    private static final String HEAD = """
            INVITE urn:service:sos SIP/2.0
            Via: SIP/2.0/UDP 192.0.2.20:5060;branch=z9hG4bK-4711-83521-0
            Max-Forwards: 70
            From: <sip:+15125550142@carrier.example>;tag=83521a4711
            To: <urn:service:sos>
            Call-ID: 83521-4711@192.0.2.20
            CSeq: 1 INVITE
            Contact: <sip:+15125550142@192.0.2.20:5060>
            P-Asserted-Identity: <sip:+15125550142@carrier.example>
            """;
    private static final String SDP = """
            v=0
            o=- 83521 1 IN IP4 192.0.2.20
            s=-
            c=IN IP4 192.0.2.20
            t=0 0
            m=audio 6000 RTP/AVP 0 101
            a=rtpmap:0 PCMU/8000
            a=rtpmap:101 telephone-event/8000
            """;
    private static final String REFERENCES = """
            Geolocation: <cid:location@carrier.example>
            Geolocation-Routing: yes
            Call-Info: <cid:provider@carrier.example>;purpose=EmergencyCallData.ProviderInfo
            Call-Info: <cid:service@carrier.example>;purpose=EmergencyCallData.ServiceInfo
            Content-Type: multipart/mixed;boundary=call-part
            """;
    private static final String PARTS = """
            --call-part
            Content-Type: application/sdp

            %s
            --call-part
            Content-Type: application/pidf+xml
            Content-ID: <location@carrier.example>

            <?xml version="1.0" encoding="UTF-8"?>
            <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
              xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:gml="http://www.opengis.net/gml"
              xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="sip:+15125550142@carrier.example">
              <dm:device id="phone">
                <gp:geopriv>
                  <gp:location-info>
                    <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">
                      <gml:pos>30.267153 -97.743061</gml:pos>
                      <gs:radius uom="urn:ogc:def:uom:EPSG::9001">35</gs:radius>
                    </gs:Circle>
                  </gp:location-info>
                  <gp:usage-rules/>
                  <gp:method>GPS</gp:method>
                </gp:geopriv>
                <dm:deviceID>mac:020000000142</dm:deviceID>
                <dm:timestamp>2026-01-05T09:30:00Z</dm:timestamp>
              </dm:device>
            </presence>
            --call-part
            Content-Type: application/EmergencyCallData.ProviderInfo+xml
            Content-ID: <provider@carrier.example>
            Content-Disposition: by-reference;handling=optional

            <?xml version="1.0" encoding="UTF-8"?>
            <EmergencyCallData.ProviderInfo xmlns="urn:ietf:params:xml:ns:EmergencyCallData:ProviderInfo">
              <DataProviderReference>83521@carrier.example</DataProviderReference>
              <DataProviderString>Example Carrier</DataProviderString>
              <TypeOfProvider>Telecom Provider</TypeOfProvider>
              <ContactURI>tel:+15125550100</ContactURI>
              <Language>en</Language>
            </EmergencyCallData.ProviderInfo>
            --call-part
            Content-Type: application/EmergencyCallData.ServiceInfo+xml
            Content-ID: <service@carrier.example>
            Content-Disposition: by-reference;handling=optional

            <?xml version="1.0" encoding="UTF-8"?>
            <EmergencyCallData.ServiceInfo xmlns="urn:ietf:params:xml:ns:EmergencyCallData:ServiceInfo">
              <DataProviderReference>83521@carrier.example</DataProviderReference>
              <ServiceType>wireless</ServiceType>
              <ServiceMobility>Mobile</ServiceMobility>
            </EmergencyCallData.ServiceInfo>
            --call-part--
            """;

    private SampleInvites() {}

    static byte[] withSdp() {
        return message("Content-Type: application/sdp\n", SDP);
    }

    /** The standard call's INVITE: SDP, a circle and two blocks of additional data. */
    static byte[] standard() {
        return message(REFERENCES, PARTS.formatted(SDP));
    }

    /** The message in the kind of buffer that a socket fills. The caller releases it. */
    static ByteBuf received(byte[] message) {
        return ByteBufAllocator.DEFAULT.directBuffer(message.length).writeBytes(message);
    }

    private static byte[] message(String headers, String lines) {
        String body = lines.replace("\n", "\r\n");
        String head = HEAD + headers + "Content-Length: " + body.length() + "\n\n";
        return (head.replace("\n", "\r\n") + body).getBytes(UTF_8);
    }
}
