#pragma once

// The pieces of a page. Parameters named `html` are markup; all other text is escaped here.

#include <string>
#include <vector>

namespace nullcone::reports {

/// As in element("p", "note", html). An empty `html` gives nothing.
std::string element(const std::string& tag, const std::string& css_class, const std::string& html);

/// Text in which what stands between backquotes is set as code.
std::string prose(const std::string& text);

/// A coloured label. `mood` is good, bad or neutral.
std::string badge(const std::string& mood, const std::string& text);

/// A table that scrolls sideways where the screen is too narrow for it.
std::string table_html(const std::string& css_class, const std::vector<std::string>& columns,
                       const std::vector<std::vector<std::string>>& rows_html);

/// A titled box with a caption.
std::string card(const std::string& title, const std::string& html, const std::string& caption);

/// A card with an image, and links that save the image and its data.
std::string figure(const std::string& title, const std::string& svg, const std::string& csv,
                   const std::string& caption);

}  // namespace nullcone::reports
