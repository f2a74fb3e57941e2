<?xml version="1.0"?>
<scenario name="no_answer">
<!-- Is called, and rings until it gives up. -->
<recv request="INVITE">
  <action>
    <ereg regexp=".*" search_in="hdr" header="Via:" assign_to="via"/>
    <ereg regexp=".*" search_in="hdr" header="From:" assign_to="from"/>
    <ereg regexp=".*" search_in="hdr" header="To:" assign_to="to"/>
    <ereg regexp=".*" search_in="hdr" header="CSeq:" assign_to="sequence"/>
  </action>
</recv>
<include ring/>
<include cue/>
<send><![CDATA[
  SIP/2.0 480 Temporarily Unavailable
  Via:[$via]
  From:[$from]
  To:[$to];tag=[pid]
  [last_Call-ID:]
  CSeq:[$sequence]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  Content-Length: 0
]]></send>
<recv request="ACK"/>
</scenario>
