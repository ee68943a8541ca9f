// All that needs Tpetra's types, for one scalar on one node.
#pragma once

#include "EPIC_TpetraBinding.hpp"

// EPIC_TpetraBinding.cpp asks those that the build has. Each is null unless the vectors and operators are
// Tpetra's, on its node.
#define EPIC_DECLARE_NODE_BINDING(node)                                  \
  namespace epic::detail::node {                                         \
  template <class Scalar>                                                \
  const TpetraBinding<Scalar>* bindingFor(const ErasedProblem& problem); \
  }

EPIC_DECLARE_NODE_BINDING(default_node)
EPIC_DECLARE_NODE_BINDING(openmp_node)
EPIC_DECLARE_NODE_BINDING(threads_node)
EPIC_DECLARE_NODE_BINDING(serial_node)

#undef EPIC_DECLARE_NODE_BINDING
