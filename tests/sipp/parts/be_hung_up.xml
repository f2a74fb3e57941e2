<recv request="BYE"/>
<include ok/>
