<?xml version="1.0"?>
<scenario name="challenge_call">
<!-- Is called on *21#, wants a password, and answers. -->
<recv request="INVITE">
  <action><ereg regexp="^INVITE sip:[*]21%23@" search_in="msg" check_it="true" assign_to="found"/></action>
</recv>
<send><![CDATA[
  SIP/2.0 401 Unauthorized
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  WWW-Authenticate: Digest realm="exchange", nonce="n1"
  Content-Length: 0
]]></send>
<recv request="ACK"/>
<recv request="INVITE">
  <action><verifyauth assign_to="valid" username="depot" password="secret"/></action>
</recv>
<nop test="valid" next="invite_proven"/>
<recv request="NEVER" timeout="1"/>
<label id="invite_proven"/>
<include answer/>
<include be_hung_up/>
<Reference variables="found"/>
</scenario>
