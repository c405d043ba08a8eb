#include "nullcone/reports/figures/svg.hpp"

#include <fmt/format.h>

#include "nullcone/reports/text/escape.hpp"

namespace nullcone::reports {

std::string svg_image(const std::string& title, double height, const std::string& content) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {0} {1:.0f}" )"
      R"(width="{2}" height="{3:.0f}" font-family="system-ui, sans-serif" font-size="12">)"
      "\n<title>{4}</title>\n"
      R"(<rect class="paper" width="100%" height="100%" fill="#fff"/>)"
      "\n{5}</svg>\n",
      figure_width, height, 1.25 * figure_width, 1.25 * height, escape(title), content);
}

std::string svg_text(double x, double y, const char* anchor, const std::string& markup) {
  return fmt::format(
      R"(<text class="ink" x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="#333">{}</text>)"
      "\n",
      x, y, anchor, markup);
}

double text_width(const std::string& text) {
  double width = 0;
  for (const char byte : text) {
    const bool continues_character = (byte & 0xc0) == 0x80;
    const bool narrow = std::string_view(" .,:;'()-fijlrtIJ").find(byte) != std::string::npos;
    width += continues_character ? 0 : narrow ? 4.4 : 8;
  }
  return width;
}

}  // namespace nullcone::reports
