<?xml version="1.0"?>
<scenario name="register">
<!-- Challenges a registration and its renewal, and then refuses the next renewal. -->
<include challenge/>
<recv request="REGISTER">
  <action><verifyauth assign_to="valid" username="depot" password="secret"/></action>
</recv>
<nop test="valid" next="register_proven"/>
<recv request="NEVER" timeout="1"/>
<label id="register_proven"/>
<include grant/>
<include challenge/>
<recv request="REGISTER">
  <action><verifyauth assign_to="valid" username="depot" password="secret"/></action>
</recv>
<nop test="valid" next="register_renewed"/>
<recv request="NEVER" timeout="1"/>
<label id="register_renewed"/>
<include grant/>
<recv request="REGISTER"/>
<send><![CDATA[
  SIP/2.0 403 Forbidden
  [last_Via:]
  [last_From:]
  [last_To:];tag=[pid]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[local_ip]:[local_port];transport=[transport]>
  Content-Length: 0
]]></send>
</scenario>
