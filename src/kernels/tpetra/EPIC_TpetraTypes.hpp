// Tpetra's classes on the node of EPIC_Node.hpp. A Tpetra has one pair of ordinals, which is its default.
#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Export_fwd.hpp>
#include <Tpetra_Import_fwd.hpp>
#include <Tpetra_Map_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <Tpetra_RowMatrix_fwd.hpp>
#include <Tpetra_Vector_fwd.hpp>

#include "kernels/EPIC_Node.hpp"

namespace epic::detail::EPIC_NODE::tpetra {

using Local = Tpetra::Details::DefaultTypes::local_ordinal_type;
using Global = Tpetra::Details::DefaultTypes::global_ordinal_type;
using DefaultNode = Tpetra::Details::DefaultTypes::node_type;

// The nodes' template has moved between namespaces, so it is taken from the default.
template <class Node, class Space>
struct Rebound;
template <template <class, class> class Template, class Default, class Memory, class Space>
struct Rebound<Template<Default, Memory>, Space> {
  using type = Template<Space, typename Space::memory_space>;
};
template <class Space>
using NodeOn = typename Rebound<DefaultNode, Space>::type;

#ifdef EPIC_NODE_SPACE
using Node = NodeOn<ExecutionSpace>;
#else
using Node = DefaultNode;
#endif

using Map = Tpetra::Map<Local, Global, Node>;
using Import = Tpetra::Import<Local, Global, Node>;
using Export = Tpetra::Export<Local, Global, Node>;
template <class Scalar>
using Operator = Tpetra::Operator<Scalar, Local, Global, Node>;
template <class Scalar>
using RowMatrix = Tpetra::RowMatrix<Scalar, Local, Global, Node>;
template <class Scalar>
using CrsMatrix = Tpetra::CrsMatrix<Scalar, Local, Global, Node>;
template <class Scalar>
using MultiVector = Tpetra::MultiVector<Scalar, Local, Global, Node>;
template <class Scalar>
using Vector = Tpetra::Vector<Scalar, Local, Global, Node>;

}  // namespace epic::detail::EPIC_NODE::tpetra
