<?xml version="1.0"?>
<scenario name="challenge">
<!-- Challenges a registration. -->
<include challenge/>
</scenario>
