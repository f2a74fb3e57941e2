<recv request="REGISTER"/>
<send><![CDATA[
  SIP/2.0 401 Unauthorized
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  WWW-Authenticate: Digest realm="exchange", nonce="n[msg_index]", algorithm=MD5
  Content-Length: 0
]]></send>
