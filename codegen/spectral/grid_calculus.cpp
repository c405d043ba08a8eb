#include "nullcone/codegen/spectral/grid_calculus.hpp"

namespace nullcone::codegen {

namespace {

using kernels::SpectralQuantity;

std::string on_grid(const std::string& field) {
  return field + "'";
}

std::string forcing_of(const std::string& field) {
  return "forcing of " + field;
}

kernels::SpectralInput plain(SpectralQuantity quantity, int field = 0) {
  return {quantity, field, 0, 0, 0, 0, false};
}

}  // namespace

GridCalculus::GridCalculus(const CompactSystem& system) : system_(system), grid_("z`") {
  log_radius_ = grid_.declare("log R", {}, {.radius = false});
  quantities_["log R"] = plain(SpectralQuantity::log_radius);
  int index = 0;
  for (const CompactEquation& equation : system.equations()) {
    const dsl::Field& field = equation.source.field;
    grid_.declare(on_grid(field.name), field.type);
    grid_.declare(forcing_of(field.name), field.type);
    quantities_[on_grid(field.name)] = plain(SpectralQuantity::field, index);
    quantities_[forcing_of(field.name)] = plain(SpectralQuantity::forcing, index);
    ++index;
  }
}

ex GridCalculus::forcing(const std::string& field) const {
  return grid_.symbol({forcing_of(field)});
}

ex GridCalculus::at_fixed_z(const Jet& jet) const {
  Jet renamed = jet;
  renamed.field = on_grid(jet.field);
  return grid_.symbol(renamed);
}

ex GridCalculus::chain_rule(const Jet& jet) const {
  const Calculus& calculus = system_.calculus();
  return calculus.replace_fields(
      calculus.symbol(jet), {{jet.field, at_fixed_z({jet.field})}},
      [this](Derivative derivative, const ex& e) { return derive_at_fixed_r(derivative, e); });
}

// At fixed r, both z and R change by their own value times the change in log R.
ex GridCalculus::derive_at_fixed_r(Derivative derivative, const ex& e) const {
  const ex dz_e = grid_.derive(Derivative::radial, e);
  if (derivative == Derivative::radial) {
    return radius() * dz_e;
  }
  return grid_.derive(derivative, e) +
         grid_.derive(derivative, log_radius_) * (z() * dz_e + radius() * partial(e, radius()));
}

kernels::SpectralInput GridCalculus::input(const ex& symbol, bool imaginary) const {
  const std::optional<Jet> jet = grid_.jet(symbol);
  if (!jet) {
    return plain(symbol.is_equal(z()) ? SpectralQuantity::z : SpectralQuantity::radius);
  }
  const kernels::SpectralInput& base = quantities_.at(jet->field);
  return {base.quantity, base.field, jet->du, jet->eth, jet->ethb, jet->radial, imaginary};
}

}  // namespace nullcone::codegen
