<?xml version="1.0"?>
<scenario name="wrong_password">
<!-- Challenges a registration, and again whatever its answer. -->
<include challenge/>
<include challenge/>
</scenario>
