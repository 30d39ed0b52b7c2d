<?xml version="1.0" encoding="UTF-8"?>
<component-set>
  <components>
    <component>
      <role>org.apache.maven.eventspy.EventSpy</role>
      <role-hint>fdg</role-hint>
      <implementation>fdg.maven.Spy</implementation>
    </component>
  </components>
</component-set>
