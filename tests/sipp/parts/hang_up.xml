<send retrans="500"><![CDATA[
  BYE sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>[peer_tag_param]
  Call-ID: [call_id]
  CSeq: 9 BYE
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Length: 0
]]></send>
<recv response="200"/>
