<?xml version="1.0"?>
<!DOCTYPE coverage SYSTEM "coverage-04.dtd">
<coverage version="2.1.1">
  <sources><source>C:\work\calc\src</source></sources>
  <packages><package name="a"><classes>
    <class name="a.Calc" filename="a\Calc.java">
      <methods>
        <method name="&lt;init&gt;" signature="()V"><lines><line number="3" hits="1" branch="false"/></lines></method>
        <method name="größer" signature="(II)I">
          <lines>
            <line number="6" hits="2" branch="true" condition-coverage="50% (1/2)">
              <conditions><condition number="0" type="jump" coverage="50%"/></conditions>
            </line>
            <line number="7" hits="0" branch="false"/>
            <line hits='12345678901' number='9'></line>
          </lines>
        </method>
      </methods>
      <lines><line number="3" hits="1"/><line number="6" hits="2"/><line number="7" hits="0"/><line number="9" hits="1"/></lines>
    </class>
  </classes></package></packages>
</coverage>
