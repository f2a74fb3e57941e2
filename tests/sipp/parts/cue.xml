<!-- The test says when to go on. -->
<recv request="NOTIFY"/>
