<?xml version="1.0" encoding="UTF-8"?>
<!-- The PSAP's side of the standard call: it rings, answers at once and waits for the caller to hang up. -->
<scenario name="standard call: PSAP">
  <recv request="OPTIONS" optional="true" next="confirm"/>
  <recv request="INVITE"/>

  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=psap-[pid]-[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
    Content-Length: 0

  ]]></send>

  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=psap-[pid]-[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:psap@[local_ip]:[local_port];transport=[transport]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=psap 1 1 IN IP4 127.0.0.1
    s=-
    c=IN IP4 127.0.0.1
    t=0 0
    m=audio 6002 RTP/AVP 0
    a=rtpmap:0 PCMU/8000
  ]]></send>

  <recv request="ACK" optional="true"/>
  <recv request="BYE"/>

  <label id="confirm"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- Stays to answer a repeated BYE. -->
  <timewait milliseconds="4000"/>
</scenario>
