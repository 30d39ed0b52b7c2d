<suite name="hall">
  <parameter name="extra" value="100"/>
  <test name="full">
    <parameter name="guests" value="12"/>
    <classes>
      <class name="hall.Opening"/>
      <class name="hall.SeatsTest"/>
    </classes>
  </test>
  <test name="odd">
    <parameter name="guests" value="13"/>
    <classes>
      <class name="hall.SeatsTest"/>
      <class name="hall.RowsTest"/>
      <class name="hall.PartiesTest"/>
    </classes>
  </test>
</suite>
