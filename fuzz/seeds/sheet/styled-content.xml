<office:document-content><number:number-style style:name="N1"><number:number/><number:text> °F</number:text></number:number-style>
<number:number-style style:name="N2"><number:number number:display-factor="1000"/><number:text>GW</number:text></number:number-style>
<style:style style:name="f" style:data-style-name="N1"/><style:style style:name="k" style:data-style-name="N2"/>
<style:style style:name="h"><style:table-properties table:display="false"/></style:style>
<table:table table:name="Log"><table:table-column table:number-columns-repeated="2"/><table:table-column table:default-cell-style-name="f"/>
<table:table-row><table:table-cell><text:p>Time</text:p></table:table-cell><table:table-cell><text:p>LOAD</text:p></table:table-cell>
<table:table-cell><text:p>STEAM TEMP</text:p></table:table-cell></table:table-row>
<table:table-row><table:table-cell office:value-type="time" office:time-value="PT1096556H0-1M59.999999162S"/>
<table:table-cell table:style-name="k" office:value-type="float" office:value="100.5"/><table:table-cell office:value-type="float" office:value="995"/></table:table-row>
<table:table-row><table:table-cell office:value-type="date" office:date-value="2025-02-01T21:00:00"/>
<table:table-cell office:value-type="float" office:value="150"/><table:table-cell table:style-name="Default" office:value-type="float" office:value="540.25"/></table:table-row>
</table:table><table:table table:name="Scratch" table:style-name="h"/></office:document-content>
