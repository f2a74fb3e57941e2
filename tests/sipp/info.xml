<?xml version="1.0"?>
<scenario name="info">
<!-- Calls, and sends the key 2 as INFO. -->
<include call/>
<include cue/>
<send retrans="500"><![CDATA[
  INFO sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 2 INFO
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Type: application/dtmf-relay
  Content-Length: [len]

  Signal=2
  Duration=100
]]></send>
<recv response="200"/>
<include be_hung_up/>
</scenario>
