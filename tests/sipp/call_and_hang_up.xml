<?xml version="1.0"?>
<scenario name="call_and_hang_up">
<!-- Calls, and hangs up. -->
<include call/>
<include cue/>
<include hang_up/>
</scenario>
