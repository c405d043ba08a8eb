// A libFuzzer harness for the worldtube reader. run.sh builds and runs it.
//
// Random bytes seldom get past the HDF5 library, so the input is a list of edits to sound files.
// The tests of the commands corrupt the bytes themselves.

#include <fuzzer/FuzzedDataProvider.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "../runtime/worldtube/fixtures.hpp"
#include "nullcone/runtime/support/errors.hpp"
#include "nullcone/runtime/worldtube/formats/labels.hpp"
#include "nullcone/runtime/worldtube/interpolation.hpp"

namespace {

using namespace nullcone::runtime;
using namespace nullcone::tests;
namespace fs = std::filesystem;

constexpr int form_count = form_names.size();

fs::path scratch_file(int number) {
  return fs::temp_directory_path() / message("fuzz-", getpid(), "-", number, "-R10.h5");
}

const Tables& sound_tables(int form) {
  static std::array<Tables, form_count> tables;
  if (tables[form].empty()) {
    write_wobble(scratch_file(0), static_cast<WorldtubeForm>(form), even_times(14), 2);
    tables[form] = load_tables(scratch_file(0));
  }
  return tables[form];
}

double odd_number(FuzzedDataProvider& input) {
  const double wild = input.ConsumeFloatingPoint<double>();
  const double tame = input.ConsumeFloatingPointInRange(-4.0, 4.0);
  return input.PickValueInArray({0.0, std::nan(""), HUGE_VAL, 1e99, -1e99, 5e-324, wild, tame});
}

void edit(StoredTable& table, int kind, std::size_t place, double number, const std::string& text) {
  Rows& rows = table.rows;
  const std::size_t width = rows.front().size();
  std::vector<double>& row = rows[place % rows.size()];
  if (kind == 0) {
    row[0] = number;
  } else if (kind == 1) {
    row[place % width] = number;
  } else if (kind == 2) {
    rows.resize(1 + place % 20, std::vector(row));
  } else if (kind == 3) {
    std::ranges::for_each(rows, [&](auto& each) { each.resize(1 + place % 60); });
  } else if (kind == 4) {
    std::ranges::for_each(rows, [&](auto& each) { each[0] = each[0] * number + place % 3; });
  } else if (kind == 5) {
    table.legend.resize(place % 60, text);
  } else if (!table.legend.empty()) {
    table.legend[place % table.legend.size()] = text;
  }
}

Tables edited_tables(FuzzedDataProvider& input) {
  Tables tables = sound_tables(input.ConsumeIntegralInRange(0, form_count - 1));
  for (int left = input.ConsumeIntegralInRange(0, 4); left > 0; --left) {
    const int kind = input.ConsumeIntegralInRange(0, 6);
    const std::size_t place = input.ConsumeIntegral<std::uint16_t>();
    const double number = odd_number(input);
    const std::string text = input.ConsumeRandomLengthString(20);
    const bool everywhere = input.ConsumeBool();
    std::size_t index = 0;
    for (auto& entry : tables) {
      if (everywhere || index++ == place % tables.size()) {
        edit(entry.second, kind, place, number, text);
      }
    }
  }
  return tables;
}

void read_through(const std::vector<fs::path>& paths, const WorldtubeOptions& options) {
  const std::array<nullcone::kernels::Field, 1> fields{{{"J", 2, false, true, 0}}};
  WorldtubeFiles files(paths, options);
  InterpolatedWorldtube worldtube(files, fields);
  WorldtubeSlice slice{{}, {}, {1, BoundaryValues{}}};
  worldtube.sample((files.times().front() + files.times().back()) / 2, GaussSphere(1).rays(),
                   slice);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  FuzzedDataProvider input(data, size);
  std::vector<fs::path> paths;
  for (int left = input.ConsumeIntegralInRange(1, 3); left > 0; --left) {
    const Tables tables = edited_tables(input);
    Storage storage{.single_precision = input.ConsumeBool()};
    storage.chunk = {input.ConsumeIntegral<std::uint8_t>(),
                     1 + input.ConsumeIntegral<std::uint8_t>() / 2UL};
    storage.shuffle = storage.chunk[0] > 0 && input.ConsumeBool();
    storage.deflate = storage.chunk[0] > 0 && input.ConsumeBool();
    storage.text = input.PickValueInArray({Text::ascii, Text::utf8, Text::fixed});
    save_tables(paths.emplace_back(scratch_file(left)), tables, storage);
  }
  WorldtubeOptions options{.fix_spec_normalization = input.ConsumeBool(),
                           .for_evolution = input.ConsumeBool()};
  if (input.ConsumeBool()) {
    options.form = static_cast<WorldtubeForm>(input.ConsumeIntegralInRange(0, form_count - 1));
  }
  radius_in_name(input.ConsumeRemainingBytesAsString());
  try {
    read_through(paths, options);
  } catch (const InputError&) {
    // This is the one right way to refuse.
  }
  return 0;
}
