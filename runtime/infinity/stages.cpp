#include "nullcone/runtime/infinity/stages.hpp"

#include <map>

namespace nullcone::runtime {
namespace {

Modes angular_derivative(Modes f, const kernels::InfinityJet& jet) {
  for (int k = 0; k < jet.ethb; ++k) {
    f = ethb(f);
  }
  for (int k = 0; k < jet.eth; ++k) {
    f = eth(f);
  }
  return f;
}

std::vector<Values> run_kernel(const kernels::InfinityStage& stage,
                               const std::vector<const Values*>& inputs, std::size_t count) {
  std::vector<const double*> from;
  for (const Values* input : inputs) {
    from.push_back(reinterpret_cast<const double*>(input->data()));
  }
  std::vector<Values> outputs(stage.output_count, Values(count));
  std::vector<double*> to;
  for (Values& output : outputs) {
    to.push_back(reinterpret_cast<double*>(output.data()));
  }
  stage.run(static_cast<int>(count), from.data(), to.data());
  return outputs;
}

}  // namespace

const Coefficient* Expansion::find(FieldIndex field, int power, int du) const {
  for (const Coefficient& each : coefficients) {
    if (each.field == field && each.power == power && each.du == du) {
      return &each;
    }
  }
  return nullptr;
}

Values& Quantities::operator()(int quantity, int du) {
  values_.resize(std::max(values_.size(), place(quantity, du) + 1));
  return values_[place(quantity, du)];
}

void Quantities::set(const kernels::InfinityStage& stage, std::vector<Values> outputs) {
  for (int k = 0; k < stage.output_count; ++k) {
    (*this)(stage.outputs[k]) = std::move(outputs[k]);
  }
}

std::vector<Values> run_stage(const kernels::InfinityStage& stage, const Expansion& expansion,
                              std::span<const Ray> rays) {
  std::vector<Modes> modes(stage.input_count);
  std::vector<Values> values(stage.input_count, Values(rays.size()));
  std::vector<Evaluation> evaluations;
  std::vector<const Values*> inputs;
  for (int k = 0; k < stage.input_count; ++k) {
    const kernels::InfinityJet& jet = stage.inputs[k];
    modes[k] = angular_derivative(expansion.find(jet.source, jet.power, jet.du)->modes, jet);
    evaluations.push_back({&modes[k], values[k]});
    inputs.push_back(&values[k]);
  }
  evaluate(evaluations, rays);
  return run_kernel(stage, inputs, rays.size());
}

std::vector<Values> run_stage(const kernels::InfinityStage& stage,
                              const kernels::InfinityKernels& kernels, const Quantities& known,
                              const GaussSphere& sphere) {
  const std::size_t count = sphere.rays().size();
  std::map<const Values*, Modes> analyzed;
  std::vector<Values> derivatives(stage.input_count);
  std::vector<const Values*> inputs;
  for (int k = 0; k < stage.input_count; ++k) {
    const kernels::InfinityJet& jet = stage.inputs[k];
    const Values* source = &known(jet.source, jet.du);
    if (jet.eth + jet.ethb == 0) {
      inputs.push_back(source);
      continue;
    }
    if (!analyzed.contains(source)) {
      analyzed[source] = sphere.analyze(Spin{kernels.quantities[jet.source].spin}, *source);
    }
    derivatives[k].resize(count);
    sphere.synthesize(angular_derivative(analyzed[source], jet), derivatives[k]);
    inputs.push_back(&derivatives[k]);
  }
  return run_kernel(stage, inputs, count);
}

}  // namespace nullcone::runtime
