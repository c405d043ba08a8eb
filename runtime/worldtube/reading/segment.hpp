#pragma once

#include <variant>

#include "nullcone/runtime/hdf5/row_reader.hpp"
#include "nullcone/runtime/worldtube/formats/datasets.hpp"
#include "nullcone/runtime/worldtube/formats/labels.hpp"

namespace nullcone::runtime {

using WorldtubeRow = std::variant<CauchyData, BondiData>;

/// One worldtube file. Every fault throws an InputError that names the file and the dataset.
class Segment {
 public:
  /// Finds the form and reads the times. `spool` must outlive the segment.
  Segment(std::filesystem::path path, std::optional<WorldtubeForm> form, hdf5::Spool& spool);

  /// What the file says of itself.
  struct Header {
    std::filesystem::path path;
    WorldtubeForm form{};
    int l_max = 0;
    bool with_scalar = false;
    bool single_precision = false;
    bool has_version_history = false;
    std::optional<double> recorded_radius = {};
    LegendOrder legend_order = LegendOrder::unstated;
    std::string legend_sample = {};  ///< the name of one column
    /// The file and a dataset whose legend states another order than those before it.
    std::optional<std::string> dissenting_legend = {};
  };

  /// How its numbers are to be taken.
  struct Conventions {
    double radius = 1;
    std::optional<MOrder> m_order;  ///< of modal data, once it is known
    HMeaning h_meaning = HMeaning::fixed_r;
    bool dr_along_unit_normal = false;
  };

  const Header& header() const { return header_; }
  Conventions& conventions() { return conventions_; }
  const Conventions& conventions() const { return conventions_; }
  /// In the order of the rows.
  const std::vector<double>& times() const { return times_; }
  /// The file, and the dataset from which the times come.
  std::string time_place() const;

  /// With m ascending, and H.dat as it is stored. Opens the file again if need be.
  WorldtubeRow read(std::size_t row);
  /// The largest imaginary part that was dropped from a real field.
  double largest_imaginary_part() const { return largest_imaginary_part_; }
  /// Frees the file and the buffers.
  void close() { readers_.clear(); }

 private:
  void find_form(const hdf5::InputFile& file, std::optional<WorldtubeForm> form);
  void open(const hdf5::InputFile& file);
  void find_layouts();
  void read_times();
  void read_legend();
  std::span<const double> checked_row(std::size_t dataset, std::size_t row);
  Modes decode(std::size_t dataset, std::span<const double> row);

  Header header_;
  Conventions conventions_;
  hdf5::Spool* spool_;
  std::vector<Dataset> datasets_;
  std::map<hdf5::Layout, hdf5::Columns> columns_;
  std::optional<GaussSphere> nodes_;
  std::vector<hdf5::RowReader> readers_;
  std::vector<double> times_;
  double largest_imaginary_part_ = 0;
};

}  // namespace nullcone::runtime
