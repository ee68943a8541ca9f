<ParameterList name="Run">
  <Parameter name="Grid Side" type="int" value="50"/>
  <Parameter name="Pairs" type="int" value="3"/>
  <!-- Or any name that Anasazi::Factory knows, such as LOBPCG. It ignores the keys that only EPIC has. -->
  <Parameter name="Solver" type="string" value="EPIC"/>
  <ParameterList name="Solver Parameters">
    <Parameter name="Which" type="string" value="SR"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Maximum Iterations" type="int" value="1000"/>
    <ParameterList name="Automatic Preconditioner">
      <Parameter name="Type" type="string" value="MueLu"/>
      <ParameterList name="MueLu">
        <Parameter name="verbosity" type="string" value="none"/>
        <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
        <Parameter name="coarse: max size" type="int" value="200"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
