#include "nullcone/reports/formats/csv.hpp"

#include <fmt/format.h>

#include <numbers>

namespace nullcone::reports {

namespace {

std::string text_cell(const std::string& text) {
  // A spreadsheet would run a cell that starts like a formula.
  std::string cell = text.find_first_of("=+-@") == 0 ? "\"'" : "\"";
  for (const char letter : text) {
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  return cell + '"';
}

}  // namespace

std::string csv_text(const results::Plot& plot) {
  std::string csv = fmt::format("series,{},{}\n", text_cell(plot.x.label), text_cell(plot.y.label));
  for (const results::Series& series : plot.series) {
    const std::string label = text_cell(series.label);
    for (std::size_t i = 0; i < std::min(series.x.size(), series.y.size()); ++i) {
      csv += fmt::format("{},{},{}\n", label, series.x[i], series.y[i]);
    }
  }
  return csv;
}

std::string csv_text(const results::Map& map) {
  std::string csv = map.sphere ? "theta,phi,value\n" : "row,column,value\n";
  std::size_t index = 0;
  for (int row = 0; row < map.rows; ++row) {
    for (int column = 0; column < map.columns && index < map.values.size(); ++column) {
      const double down = map.sphere ? std::numbers::pi * (row + 0.5) / map.rows : row;
      const double across =
          map.sphere ? 2 * std::numbers::pi * (column + 0.5) / map.columns : column;
      csv += fmt::format("{:.6g},{:.6g},{}\n", down, across, map.values[index++]);
    }
  }
  return csv;
}

}  // namespace nullcone::reports
