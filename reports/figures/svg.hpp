#pragma once

#include <string>

namespace nullcone::reports {

/// Figures are drawn this wide, so that their text is still legible when shrunk to a phone.
constexpr double figure_width = 440;

/// A whole image, which also stands alone as a file. Its colours are for white paper; a page may
/// restyle the classes "paper", "ink", "rule" and "guide".
std::string svg_image(const std::string& title, double height, const std::string& content);

/// `anchor` is start, middle or end. `markup` is already escaped.
std::string svg_text(double x, double y, const char* anchor, const std::string& markup);

/// A generous guess, as the reader's font is not known.
double text_width(const std::string& text);

}  // namespace nullcone::reports
