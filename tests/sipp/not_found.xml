<?xml version="1.0"?>
<scenario name="not_found">
<!-- Calls a number that no line takes. -->
<include invite/>
<recv response="404"/>
<include ack_refusal/>
</scenario>
