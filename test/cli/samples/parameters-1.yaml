%YAML 1.1
---
EPIC:
  Which: SR
  Convergence Tolerance: 1e-10
  Maximum Iterations: 500
  Guard: true
  Automatic Preconditioner:
    Type: MueLu
    MueLu:
      "coarse: max size": 50
      max levels: 3
...
