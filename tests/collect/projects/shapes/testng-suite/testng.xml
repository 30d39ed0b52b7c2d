<suite name="park">
  <parameter name="hourly" value="200"/>
  <test name="fees">
    <classes>
      <class name="park.GarageTest"/>
      <class name="park.ListedTest"/>
    </classes>
  </test>
</suite>
