<?xml version="1.0"?>
<scenario name="cancel">
<!-- Gives up while it rings. -->
<include invite/>
<recv response="180"/>
<include cue/>
<send retrans="500"><![CDATA[
  CANCEL sip:[service]@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number]
  From: "Ann Caller" <sip:5551234@[local_ip]>;tag=[pid]
  To: <sip:[service]@[remote_ip]>
  Call-ID: [call_id]
  CSeq: 1 CANCEL
  Contact: <sip:5551234@[local_ip]:[local_port];transport=[transport]>
  Max-Forwards: 70
  Content-Length: 0
]]></send>
<recv response="200"/>
<recv response="487"/>
<include ack_refusal/>
</scenario>
