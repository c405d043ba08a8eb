#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "nullcone/cli/command.hpp"
#include "nullcone/testbeds/results/results.hpp"

namespace nullcone::cli {

/// The version of nullcone, the compiler that built it and the processor that runs it.
results::Provenance program_provenance();

/// Makes `folder`. Throws InputError if a report cannot be written there, or would replace one of
/// the `inputs`. Call it before a long run, so that the run is not wasted.
void prepare_report_folder(const std::filesystem::path& folder,
                           const std::vector<std::string>& inputs);

/// Adds the program's provenance and the command to the report's own, which names the specs and
/// their hashes. Writes report.html, report.json and junit.xml into `folder`, and replaces none of
/// them unless all three were written. Prints the summary.
ExitStatus publish(results::Report report, const std::filesystem::path& folder,
                   const std::string& command_line);

/// Writes the report, with the same provenance, as one HTML file. Prints nothing.
void publish_page(results::Report report, const std::filesystem::path& file,
                  const std::string& command_line);

}  // namespace nullcone::cli
