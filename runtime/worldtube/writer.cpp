#include "nullcone/runtime/worldtube/writer.hpp"

#include "nullcone/runtime/hdf5/output.hpp"
#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/support/exact_text.hpp"
#include "nullcone/runtime/worldtube/formats/adm.hpp"
#include "nullcone/runtime/worldtube/formats/datasets.hpp"

namespace nullcone::runtime {
namespace {

/// Other readers of the ADM form take dt of the shift to be this multiple of AuxiliaryShift.
constexpr double driver_factor = 0.75;

}  // namespace

struct WorldtubeWriter::State {
  /// Makes the tables when the first row comes.
  void start(std::vector<Dataset> datasets) {
    if (!columns.empty()) {
      return;
    }
    if (form == WorldtubeForm::adm_nodal) {
      for (const std::string axis : {"x", "y", "z"}) {
        datasets.push_back({"AuxiliaryShift" + axis + ".dat", Spin{0}, hdf5::Layout::real_nodes});
      }
    }
    for (const Dataset& dataset : datasets) {
      columns.emplace_back(dataset.layout, l_max);
      file.add_table(dataset.name, columns.back().legend());
      file.set_number(dataset.name, "version.ver", 0);
    }
  }

  void append(double time, const std::vector<const Modes*>& fields) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      file.append(i, columns[i].encode(time, *fields.at(i)));
    }
  }

  void append_adm(const CauchyData& data) {
    std::size_t table = 0;
    for (std::vector<double>& row : to_adm(data, sphere_of(l_max))) {
      row.insert(row.begin(), data.time);
      file.append(table++, row);
    }
    for (int axis = 0; axis < 3; ++axis, ++table) {
      Modes auxiliary = data.dt.shift(axis);
      for (Complex& mode : auxiliary.values) {
        mode /= driver_factor;
      }
      file.append(table, columns[table].encode(data.time, auxiliary));
    }
  }

  const GaussSphere& sphere_of(int size) {
    return sphere && sphere->l_max() == size ? *sphere : sphere.emplace(size);
  }

  hdf5::OutputFile file;
  WorldtubeForm form;
  int l_max;
  std::vector<hdf5::Columns> columns = {};
  std::optional<GaussSphere> sphere = {};
};

WorldtubeWriter::WorldtubeWriter(const std::filesystem::path& path, WorldtubeForm form, int l_max,
                                 double radius)
    : state_(new State{hdf5::OutputFile(path), form, l_max}) {
  state_->file.set_text("/", hdf5::format_attribute, worldtube_format);
  state_->file.set_text("/", radius_attribute, exact_text(radius));
  // Tells SpECTRE that the radial derivatives need no mending.
  state_->file.set_text("/", "VersionHist.ver", "nullcone");
}

WorldtubeWriter::~WorldtubeWriter() = default;

void WorldtubeWriter::append(const BondiData& data) {
  if (!is_bondi(state_->form)) {
    throw InputError(
        message("Bondi-Sachs data cannot be written as ", form_name(state_->form), "."));
  }
  state_->start(datasets_of(state_->form, data.fields.contains("psi")));
  state_->append(data.time, fields_of(data));
}

void WorldtubeWriter::append(const CauchyData& data) {
  if (is_bondi(state_->form)) {
    append(to_bondi(data,
                    state_->sphere_of(conversion_l_max(data.value.lapse().l_max, state_->l_max))));
    return;
  }
  state_->start(datasets_of(state_->form));
  if (state_->form == WorldtubeForm::adm_nodal) {
    state_->append_adm(data);
  } else {
    state_->append(data.time, fields_of(data));
  }
}

void WorldtubeWriter::commit() {
  state_->file.commit();
}

}  // namespace nullcone::runtime
