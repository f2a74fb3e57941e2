<?xml version="1.0"?>
<scenario name="cancelled">
<!-- Is called, and rings until the call is cancelled. -->
<recv request="INVITE"/>
<include ring/>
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
