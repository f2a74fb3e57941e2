<?xml version="1.0"?>
<scenario name="call">
<!-- Calls, and is hung up on. -->
<include call/>
<include be_hung_up/>
</scenario>
