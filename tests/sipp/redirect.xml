<?xml version="1.0"?>
<scenario name="redirect">
<!-- Is called, and names another number, which must not be tried. -->
<recv request="INVITE"/>
<send><![CDATA[
  SIP/2.0 302 Moved Temporarily
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:0900123@[local_ip]:[local_port];transport=[transport]>
  Content-Length: 0
]]></send>
<recv request="ACK"/>
<pause milliseconds="500"/>
</scenario>
