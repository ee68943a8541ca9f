<?xml version="1.0"?>
<ParameterList name="EPIC">
  <Parameter name="Which" type="string" value="SR"/>
  <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
  <Parameter name="Maximum Iterations" type="int" value="500"/>
  <Parameter name="Guard" type="bool" value="true"/>
  <ParameterList name="Automatic Preconditioner">
    <Parameter name="Type" type="string" value="MueLu"/>
    <ParameterList name="MueLu">
      <Parameter name="coarse: max size" type="int" value="50"/>
      <Parameter name="max levels" type="int" value="3"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
