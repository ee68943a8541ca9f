repo:
  namespace: epic
