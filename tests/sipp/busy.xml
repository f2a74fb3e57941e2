<?xml version="1.0"?>
<scenario name="busy">
<!-- Is called, and is busy. -->
<recv request="INVITE"/>
<send><![CDATA[
  SIP/2.0 486 Busy Here
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  Content-Length: 0
]]></send>
<recv request="ACK"/>
</scenario>
