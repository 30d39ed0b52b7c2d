<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="a.CalcTest">
    <testcase classname="a.CalcTest" name="fails">
      <failure message="too big" type="java.lang.AssertionError">java.lang.AssertionError: &lt;3&gt; is too big
	at a.CalcTest.fails(CalcTest.java:8)</failure>
      <rerunFailure message="again"><stackTrace>again</stackTrace></rerunFailure>
    </testcase>
    <testcase classname="a.CalcTest" name="errs()"><error message="boom"/></testcase>
    <testcase classname="a.CalcTest" name="flaky"><flakyFailure message="once"/></testcase>
    <testcase classname="a.CalcTest" name="each(int)[1]"/>
    <testcase classname="a.CalcTest" name="each(int)[2]"><failure><![CDATA[größer]]></failure></testcase>
    <testcase classname="a.CalcTest" name="skipped"><skipped/></testcase>
    <testcase name="disabled" status="notrun"/>
  </testsuite>
</testsuites>
