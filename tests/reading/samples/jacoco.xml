<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE report PUBLIC "-//JACOCO//DTD Report 1.1//EN" "report.dtd">
<report name="calc">
  <package name="a">
    <class name="a/Calc" sourcefilename="Calc.java">
      <method name="&lt;init&gt;" desc="()V" line="3"><counter type="LINE" missed="0" covered="1"/></method>
      <method name="größer" desc="(II)I" line="6"><counter type="LINE" missed="1" covered="2"/></method>
    </class>
    <sourcefile name="Calc.java">
      <line nr="3" mi="0" ci="3"/><line nr="6" mi="0" ci="3"/><line nr="7" mi="2" ci="0"/><line nr="9" mi="1" ci="1"/>
    </sourcefile>
  </package>
</report>
