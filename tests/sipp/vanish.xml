<?xml version="1.0"?>
<scenario name="vanish">
<!-- Calls, and is then gone without a BYE. -->
<include call/>
</scenario>
