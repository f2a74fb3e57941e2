<?xml version="1.0"?>
<scenario name="no_free_line">
<!-- Finds every line in use. -->
<include invite/>
<recv response="486"/>
<include ack_refusal/>
</scenario>
