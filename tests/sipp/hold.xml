<?xml version="1.0"?>
<scenario name="hold">
<!-- Holds, stays alive without RTP, makes an offer that is refused, and resumes with none. -->
<include call/>
<include cue/>
<send retrans="500"><![CDATA[
  INVITE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 2 INVITE
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Type: application/sdp
  Content-Length: [len]

  v=0
  o=- 1 [cseq] IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [audio_port] RTP/AVP 0 101
  a=rtpmap:101 telephone-event/8000
  a=sendonly
]]></send>
<recv response="200">
  <action><ereg regexp="a=recvonly" search_in="msg" check_it="true" assign_to="found"/></action>
</recv>
<send><![CDATA[
  ACK sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 2 ACK
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Length: 0
]]></send>
<recv request="OPTIONS"/>
<include ok/>
<include cue/>
<send retrans="500"><![CDATA[
  INVITE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 3 INVITE
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Type: application/sdp
  Content-Length: [len]

  v=0
  o=- 1 [cseq] IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [audio_port] RTP/AVP 18 101
  a=rtpmap:101 telephone-event/8000
]]></send>
<recv response="488"/>
<send><![CDATA[
  ACK sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch-2]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 3 ACK
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Length: 0
]]></send>
<send retrans="500"><![CDATA[
  INVITE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 4 INVITE
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Length: 0
]]></send>
<recv response="200">
  <action><ereg regexp="RTP/AVP 0.*a=sendrecv" search_in="msg" check_it="true" assign_to="found"/></action>
</recv>
<send><![CDATA[
  ACK sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 4 ACK
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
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
<include be_hung_up/>
<Reference variables="found"/>
</scenario>
