#include "nullcone/reports/page/page.hpp"

#include "nullcone/reports/text/escape.hpp"

namespace nullcone::reports {

std::string html_page(const results::Report& report) {
  return "<!DOCTYPE html>\n<title>" + escape(report.title) + "</title>\n";
}

}  // namespace nullcone::reports
