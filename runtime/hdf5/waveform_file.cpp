#include "nullcone/runtime/hdf5/waveform_file.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "nullcone/runtime/hdf5/columns.hpp"
#include "nullcone/runtime/hdf5/output.hpp"
#include "nullcone/runtime/hdf5/row_reader.hpp"
#include "nullcone/runtime/support/errors.hpp"

namespace nullcone::runtime {
namespace {

const char* const sxs_format = "SpECTRE_CCE_v1";
constexpr std::uint32_t spectre_version = 1;
const char* const format_version = "1";

std::optional<std::string> waveform_group(const hdf5::InputFile& file) {
  for (const std::string& name : file.names()) {
    if (name.starts_with("Spectre") && name.ends_with(".cce")) {
      return name;
    }
  }
  return {};
}

}  // namespace

bool holds_waveform(const std::filesystem::path& path) {
  return waveform_group(hdf5::InputFile(path)).has_value();
}

struct WaveformWriter::State {
  hdf5::OutputFile file;
  hdf5::Columns columns;
};

WaveformWriter::WaveformWriter(const std::filesystem::path& path, double radius, int l_max,
                               const std::map<std::string, std::string>& settings)
    : state_(new State{hdf5::OutputFile(path), {hdf5::Layout::complex_modes, l_max}}) {
  hdf5::OutputFile& file = state_->file;
  const std::string group =
      message("SpectreR", std::setfill('0'), std::setw(4), std::llround(radius), ".cce");
  file.add_group(group);
  file.set_text(group, "sxs_format", sxs_format);
  file.set_number(group, "version.ver", spectre_version);
  file.set_texts(group, "header.hdr", {"# The waveform at null infinity, written by nullcone\n"});
  file.set_text(group, hdf5::format_attribute, format_version);
  for (const auto& [name, value] : settings) {
    file.set_text(group, name, value);
  }
  const std::vector<std::string> legend = state_->columns.legend("Real Y_", "Imag Y_", "");
  for (const WaveformQuantity& quantity : waveform_quantities) {
    const std::string name = group + "/" + quantity.name;
    file.add_table(name, legend);
    file.set_text(name, "sxs_format", sxs_format);
  }
}

WaveformWriter::~WaveformWriter() = default;

void WaveformWriter::append(const WaveformRow& row) {
  for (std::size_t i = 0; i < waveform_quantities.size(); ++i) {
    const Modes& modes = row.quantities.at(waveform_quantities[i].name);
    state_->file.append(i, state_->columns.encode(row.time, modes));
  }
}

void WaveformWriter::commit() {
  state_->file.commit();
}

struct WaveformReader::State {
  hdf5::Spool spool;
  std::vector<hdf5::RowReader> tables;
  std::optional<hdf5::Columns> columns;
  std::map<std::string, std::string> settings;
};

WaveformReader::WaveformReader(const std::filesystem::path& path)
    : state_(std::make_unique<State>()) {
  const hdf5::InputFile file(path);
  const std::optional<std::string> group = waveform_group(file);
  if (!group) {
    throw InputError(
        message(path.string(), ": found no waveform. Expected a group such as SpectreR0100.cce."));
  }
  state_->settings = file.texts(*group);
  for (const WaveformQuantity& quantity : waveform_quantities) {
    state_->tables.emplace_back(hdf5::Table(file, *group + "/" + quantity.name), state_->spool);
  }
  const hdf5::Extent first = state_->tables.front().table().extent();
  const auto l_max = hdf5::Columns::l_max_of(hdf5::Layout::complex_modes, first.columns);
  for (const hdf5::RowReader& reader : state_->tables) {
    const hdf5::Extent extent = reader.table().extent();
    if (!l_max || extent.rows != first.rows || extent.columns != first.columns) {
      throw InputError(message(reader.table().place(), " has ", extent.rows, " rows of ",
                               extent.columns, " columns. Expected the same rows in every ",
                               "quantity, of 1 + 2 (l_max + 1)^2 columns."));
    }
  }
  state_->columns.emplace(hdf5::Layout::complex_modes, *l_max);
}

WaveformReader::~WaveformReader() = default;

std::size_t WaveformReader::size() const {
  return state_->tables.front().table().extent().rows;
}

int WaveformReader::l_max() const {
  return state_->columns->l_max();
}

const std::map<std::string, std::string>& WaveformReader::settings() const {
  return state_->settings;
}

WaveformRow WaveformReader::read(std::size_t row) {
  if (row >= size()) {
    throw InputError(message(state_->tables.front().table().place(), " has no row ", row, "."));
  }
  WaveformRow result;
  for (std::size_t i = 0; i < waveform_quantities.size(); ++i) {
    const std::span<const double> values = state_->tables[i].row(row);
    const auto [name, spin] = waveform_quantities[i];
    result.time = values.front();
    result.quantities[name] = state_->columns->decode(values, spin);
  }
  return result;
}

}  // namespace nullcone::runtime
