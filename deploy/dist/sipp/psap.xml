<?xml version="1.0" encoding="UTF-8"?>
<!-- sipp -sf psap.xml -i ADDRESS -p PORT -d RING_MILLIS -->
<scenario name="A PSAP that rings, and then answers">
  <!-- The proxy probes each queue under psaps, and takes a silent one for down. -->
  <recv request="OPTIONS" optional="true" next="probe"/>
  <recv request="INVITE">
    <action><exec command="echo A call is ringing"/></action>
  </recv>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
    Contact: <sip:sos@[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <pause/>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
    Contact: <sip:sos@[local_ip]:[local_port]>
    Content-Length: 0
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <label id="probe"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <label id="end"/>
</scenario>
