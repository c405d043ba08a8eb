#include "nullcone/runtime/worldtube/reading/segment.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/support/exact_text.hpp"
#include "nullcone/runtime/worldtube/formats/adm.hpp"
#include "nullcone/runtime/worldtube/real_fields.hpp"

namespace nullcone::runtime {
namespace {

using hdf5::Columns;
using hdf5::Layout;

/// Beyond this a square may overflow. No metric comes near it.
constexpr double largest_value = 1e100;

std::vector<std::string> missing_from(const std::vector<std::string>& names,
                                      const std::vector<Dataset>& datasets) {
  std::vector<std::string> missing;
  for (const Dataset& dataset : datasets) {
    if (std::ranges::find(names, dataset.name) == names.end()) {
      missing.push_back(dataset.name);
    }
  }
  return missing;
}

/// The form of which the largest share of the datasets is there, modal or not.
std::optional<WorldtubeForm> nearest_form(const std::vector<std::string>& names) {
  std::optional<WorldtubeForm> nearest;
  double largest_share = 0;
  for (const WorldtubeForm form :
       {WorldtubeForm::bondi_modal, WorldtubeForm::metric_modal, WorldtubeForm::adm_nodal}) {
    const std::vector<Dataset> datasets = datasets_of(form);
    const auto missing = static_cast<double>(missing_from(names, datasets).size());
    const double share = 1 - missing / static_cast<double>(datasets.size());
    if (share > largest_share) {
      largest_share = share;
      nearest = form;
    }
  }
  return nearest;
}

/// No width suits both metric forms. J.dat can suit both of the others, and Beta.dat then decides.
WorldtubeForm modal_or_nodal(const hdf5::InputFile& file, WorldtubeForm form) {
  const auto width = [&](const char* name) { return hdf5::Table(file, name).extent().columns; };
  if (form == WorldtubeForm::metric_modal &&
      Columns::l_max_of(Layout::real_nodes, width("gxx.dat"))) {
    return WorldtubeForm::metric_nodal;
  }
  if (form == WorldtubeForm::bondi_modal && width("J.dat") == width("Beta.dat") &&
      Columns::l_max_of(Layout::complex_nodes, width("J.dat"))) {
    return WorldtubeForm::bondi_nodal;
  }
  return form;
}

std::string joined(const std::vector<std::string>& names) {
  constexpr std::size_t most = 6;
  std::string text = names.front();
  for (std::size_t i = 1; i < std::min(names.size(), most); ++i) {
    text += ", " + names[i];
  }
  return names.size() > most ? message(text, " and ", names.size() - most, " more") : text;
}

/// The shortest decimal that rounds to a float32 time is most likely the time that was meant.
double widened(double time) {
  const std::string text = exact_text(static_cast<float>(time));
  std::from_chars(text.data(), text.data() + text.size(), time);
  return time;
}

void reverse_m(Modes& f) {
  for (int l = 1; l <= f.l_max; ++l) {
    std::reverse(&f(l, -l), &f(l, l) + 1);
  }
}

}  // namespace

Segment::Segment(std::filesystem::path path, std::optional<WorldtubeForm> form, hdf5::Spool& spool)
    : header_{std::move(path)}, spool_(&spool) {
  const hdf5::InputFile file(header_.path);
  const std::map<std::string, std::string> attributes = file.texts("/");
  if (const auto format = attributes.find(hdf5::format_attribute);
      format != attributes.end() && format->second != worldtube_format) {
    throw InputError(message(header_.path.string(), ": the format's version is ", format->second,
                             ". Expected ", worldtube_format, ". Use a newer nullcone."));
  }
  if (const auto radius = attributes.find(radius_attribute); radius != attributes.end()) {
    header_.recorded_radius = positive_number(radius->second);
  }
  header_.has_version_history = file.has("VersionHist.ver");
  find_form(file, form);
  open(file);
  find_layouts();
  read_times();
  read_legend();
}

std::string Segment::time_place() const {
  return message(header_.path.string(), ": ", datasets_.front().name);
}

void Segment::find_form(const hdf5::InputFile& file, std::optional<WorldtubeForm> given) {
  const std::vector<std::string> names = file.names();
  const std::optional<WorldtubeForm> form = given ? given : nearest_form(names);
  if (!form) {
    throw InputError(message(header_.path.string(), ": not a worldtube file. Found ",
                             names.empty() ? "nothing" : joined(names),
                             ". Expected datasets such as gxx.dat or J.dat in the root group."));
  }
  header_.with_scalar = is_bondi(*form) && has_scalar(names);
  const auto missing = missing_from(names, datasets_of(*form, header_.with_scalar));
  if (!missing.empty()) {
    throw InputError(message(header_.path.string(), ": missing dataset ", joined(missing),
                             ", which the ", form_name(*form), " form needs."));
  }
  header_.form = given ? *given : modal_or_nodal(file, *form);
  datasets_ = datasets_of(header_.form, header_.with_scalar);
}

void Segment::open(const hdf5::InputFile& file) {
  std::vector<hdf5::RowReader> readers;
  for (std::size_t i = 0; i < datasets_.size(); ++i) {
    hdf5::Table table(file, datasets_[i].name);
    const bool known = !columns_.empty();
    if (known && (table.extent().rows < times_.size() ||
                  table.extent().columns != columns_.at(datasets_[i].layout).count())) {
      throw InputError(message(table.place(), " has changed since it was checked."));
    }
    readers.emplace_back(std::move(table), *spool_);
  }
  readers_ = std::move(readers);
}

void Segment::find_layouts() {
  const hdf5::Table& first = readers_.front().table();
  const auto l_max = Columns::l_max_of(datasets_.front().layout, first.extent().columns);
  if (!l_max) {
    throw InputError(message(first.place(), " has ", first.extent().columns, " columns, which fit ",
                             "no l_max up to ", Columns::largest_l_max, " in the ",
                             form_name(header_.form), " form. Check the form and the writer."));
  }
  header_.l_max = *l_max;
  for (std::size_t i = 0; i < datasets_.size(); ++i) {
    const hdf5::Table& table = readers_[i].table();
    Layout& layout = datasets_[i].layout;
    if (layout == Layout::real_modes && table.extent().columns == first.extent().columns) {
      layout = Layout::complex_modes;
    }
    const std::size_t count = columns_.try_emplace(layout, layout, *l_max).first->second.count();
    if (table.extent().columns != count) {
      throw InputError(message(table.place(), " has ", table.extent().columns,
                               " columns. Expected ", count, ", for the l_max of ", *l_max,
                               " that ", datasets_.front().name, " has."));
    }
    header_.single_precision = header_.single_precision || table.single_precision();
  }
  if (header_.form == WorldtubeForm::adm_nodal) {
    nodes_.emplace(*l_max);
  }
}

void Segment::read_times() {
  hdf5::RowReader& first = readers_.front();
  for (std::size_t row = 0; row < first.table().extent().rows; ++row) {
    const double time = first.row(row).front();
    if (!(std::abs(time) < largest_value)) {
      throw InputError(message(time_place(), " has the time ",
                               std::isnan(time) ? "NaN" : message(time), " in row ", row,
                               row == 0 ? "" : message(", after t = ", times_.back()),
                               ". Remove that row from every dataset."));
    }
    times_.push_back(first.table().single_precision() ? widened(time) : time);
  }
  for (hdf5::RowReader& reader : readers_) {
    const std::size_t rows = reader.table().extent().rows;
    if (rows != times_.size()) {
      const std::string end = rows == 0 ? "" : message(" up to t = ", reader.row(rows - 1).front());
      const std::string first_end = times_.empty() ? "" : message(" up to t = ", times_.back());
      throw InputError(
          message(reader.table().place(), " has ", rows, " rows", end, ", but ",
                  datasets_.front().name, " has ", times_.size(), first_end,
                  ". The time columns must agree: keep only the rows that all share."));
    }
  }
}

void Segment::read_legend() {
  for (std::size_t i = 0; i < datasets_.size(); ++i) {
    if (datasets_[i].layout != Layout::complex_modes) {
      continue;
    }
    const std::vector<std::string> legend = readers_[i].table().legend();
    const LegendOrder order = order_in_legend(legend, header_.l_max);
    if (order == LegendOrder::unstated || order == header_.legend_order) {
      continue;
    }
    if (header_.legend_order != LegendOrder::unstated) {
      header_.dissenting_legend = readers_[i].table().place();
      return;
    }
    header_.legend_order = order;
    header_.legend_sample = legend[1];
  }
}

std::span<const double> Segment::checked_row(std::size_t dataset, std::size_t row) {
  const std::span<const double> values = readers_[dataset].row(row);
  const std::string& place = readers_[dataset].table().place();
  const double time = times_[row];
  const double rounding = header_.single_precision ? std::numeric_limits<float>::epsilon() : 1e-12;
  const double scale = std::max(std::abs(times_.front()), std::abs(times_.back())) + std::abs(time);
  if (!(std::abs(values.front() - time) <= rounding * scale)) {
    throw InputError(message(place, " has t = ", values.front(), " in row ", row, ", but ",
                             datasets_.front().name, " has t = ", time, ", a difference of ",
                             values.front() - time, ". The time columns must agree."));
  }
  const auto bad =
      std::ranges::find_if(values, [](double value) { return !(std::abs(value) < largest_value); });
  if (bad != values.end()) {
    throw InputError(message(place, " holds ", std::isnan(*bad) ? "NaN" : message(*bad),
                             " at t = ", time, " (row ", row, ", column ", bad - values.begin(),
                             "). Remove that row from every dataset, or end the file before it."));
  }
  return values;
}

Modes Segment::decode(std::size_t dataset, std::span<const double> row) {
  const auto& [name, spin, layout] = datasets_[dataset];
  Modes f = columns_.at(layout).decode(row, spin);
  if (layout == Layout::complex_modes && conventions_.m_order == MOrder::descending) {
    reverse_m(f);
  }
  if (spin == Spin{0}) {
    largest_imaginary_part_ = std::max(largest_imaginary_part_, drop_imaginary_part(f));
  }
  return f;
}

WorldtubeRow Segment::read(std::size_t row) {
  if (readers_.empty()) {
    open(hdf5::InputFile(header_.path));
  }
  std::vector<std::span<const double>> rows;
  for (std::size_t i = 0; i < datasets_.size(); ++i) {
    rows.push_back(checked_row(i, row));
  }
  if (nodes_) {
    for (std::span<const double>& values : rows) {
      values = values.subspan(1);
    }
    return from_adm(times_[row], conventions_.radius, rows, *nodes_);
  }
  std::vector<Modes> fields;
  for (std::size_t i = 0; i < datasets_.size(); ++i) {
    fields.push_back(decode(i, rows[i]));
  }
  if (is_bondi(header_.form)) {
    return bondi_data(times_[row], std::move(fields));
  }
  return cauchy_data(times_[row], conventions_.radius, std::move(fields));
}

}  // namespace nullcone::runtime
