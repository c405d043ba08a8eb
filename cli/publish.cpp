#include "nullcone/cli/publish.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sys/utsname.h>

#include <fstream>

#include "nullcone/reports/formats/json.hpp"
#include "nullcone/reports/formats/junit.hpp"
#include "nullcone/reports/page/page.hpp"
#include "nullcone/reports/text/summary.hpp"
#include "nullcone/runtime/support/files.hpp"

namespace nullcone::cli {

namespace fs = std::filesystem;

namespace {

#ifdef __clang__
constexpr const char* compiler = __VERSION__;
#else
constexpr const char* compiler = "GCC " __VERSION__;
#endif

std::string processor() {
  std::ifstream description("/proc/cpuinfo");
  for (std::string line; std::getline(description, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  utsname system{};
  uname(&system);
  return system.machine;
}

void add_provenance(results::Report& report, const std::string& command_line) {
  for (auto& entry : program_provenance()) {
    report.provenance.push_back(std::move(entry));
  }
  report.provenance.emplace_back("threads", std::to_string(omp_get_max_threads()));
  report.provenance.emplace_back("command", command_line);
}

constexpr const char* page_name = "report.html";
constexpr const char* json_name = "report.json";
constexpr const char* junit_name = "junit.xml";

}  // namespace

results::Provenance program_provenance() {
  return {{"version", NULLCONE_VERSION}, {"compiler", compiler}, {"processor", processor()}};
}

void prepare_report_folder(const fs::path& folder, const std::vector<std::string>& inputs) {
  for (const char* name : {page_name, json_name, junit_name}) {
    runtime::prepare_output(folder / name, inputs);
  }
}

ExitStatus publish(results::Report report, const fs::path& folder,
                   const std::string& command_line) {
  add_provenance(report, command_line);
  // The summary comes first, so that a full disk does not lose the results altogether.
  fmt::print("{}", reports::summary_text(report));
  std::fflush(stdout);
  runtime::PendingFile page(folder / page_name);
  runtime::PendingFile json(folder / json_name);
  runtime::PendingFile junit(folder / junit_name);
  page.write(reports::html_page(report));
  json.write(reports::json_text(report));
  junit.write(reports::junit_xml(report));
  page.commit();
  json.commit();
  junit.commit();
  fmt::print("Report: {}\n", (folder / page_name).string());
  return report.passed() ? ExitStatus::success : ExitStatus::failed;
}

void publish_page(results::Report report, const fs::path& file, const std::string& command_line) {
  add_provenance(report, command_line);
  runtime::write_file(file, reports::html_page(report));
}

}  // namespace nullcone::cli
