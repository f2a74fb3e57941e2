<?xml version="1.0"?>
<scenario name="early_media">
<!-- Is called, and plays something in place of ringing. -->
<recv request="INVITE"/>
<send><![CDATA[
  SIP/2.0 183 Session Progress
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  Content-Type: application/sdp
  Content-Length: [len]

  v=0
  o=- 1 [cseq] IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [audio_port] RTP/AVP 0 101
  a=rtpmap:101 telephone-event/8000
]]></send>
<recv request="CANCEL"/>
<include ok/>
<send><![CDATA[
  SIP/2.0 487 Request Terminated
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  CSeq: [last_cseq_number] INVITE
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  Content-Length: 0
]]></send>
<recv request="ACK"/>
</scenario>
