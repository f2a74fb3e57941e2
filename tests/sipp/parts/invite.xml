<send retrans="500"><![CDATA[
  INVITE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>
  Call-ID: [call_id]
  CSeq: 1 INVITE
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
