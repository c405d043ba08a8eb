#include "nullcone/codegen/proofs/trees.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace nullcone::codegen {

namespace {

using dsl::Expr;
using dsl::Kind;

void collect(const Expr& expr, std::set<Expr>& seen, std::vector<Expr>& nodes) {
  if (!seen.insert(expr).second) {
    return;
  }
  for (const Expr& arg : expr->args) {
    collect(arg, seen, nodes);
  }
  nodes.push_back(expr);
}

Expr replaced(const Expr& expr, std::map<Expr, Expr>& done) {
  if (const auto known = done.find(expr); known != done.end()) {
    return known->second;
  }
  dsl::Node node = *expr;
  for (Expr& arg : node.args) {
    arg = replaced(arg, done);
  }
  return done[expr] = node.args == expr->args ? expr : std::make_shared<dsl::Node>(std::move(node));
}

}  // namespace

std::vector<Expr> nodes_of(const std::vector<Expr>& roots) {
  std::set<Expr> seen;
  std::vector<Expr> nodes;
  for (const Expr& root : roots) {
    collect(root, seen, nodes);
  }
  return nodes;
}

std::vector<Expr> typed_terms(const std::vector<Expr>& roots) {
  const std::vector<Expr> nodes = nodes_of(roots);
  std::set<Expr> terms;
  const auto add = [&](const Expr& term) {
    if (term->kind != Kind::sum) {
      terms.insert(term->kind == Kind::negation ? term->args[0] : term);
    }
  };
  for (const Expr& root : roots) {
    add(root);
  }
  for (const Expr& node : nodes) {
    if (node->kind == Kind::definition) {
      add(node->args[0]);
    }
    for (const Expr& arg : node->kind == Kind::sum ? node->args : std::vector<Expr>{}) {
      add(arg);
    }
  }
  std::vector<Expr> ordered;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(ordered),
               [&](const Expr& node) { return terms.contains(node); });
  return ordered;
}

Expr replaced(const Expr& expr, const Expr& target, const Expr& replacement) {
  std::map<Expr, Expr> done{{target, replacement}};
  return replaced(expr, done);
}

}  // namespace nullcone::codegen
