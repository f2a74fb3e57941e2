<?xml version="1.0"?>
<scenario name="forbidden">
<!-- Is refused as a stranger. -->
<include invite/>
<recv response="403"/>
<include ack_refusal/>
</scenario>
