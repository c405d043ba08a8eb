#include "nullcone/reports/page/elements.hpp"

#include <fmt/format.h>

#include "nullcone/reports/text/escape.hpp"

namespace nullcone::reports {

namespace {

bool plain(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9');
}

std::string file_stem(const std::string& title) {
  std::string stem;
  for (const char letter : title.substr(0, 80)) {
    if (plain(letter)) {
      stem += letter;
    } else if (!stem.empty() && stem.back() != '-') {
      stem += '-';
    }
  }
  return stem.empty() ? "figure" : stem.substr(0, stem.find_last_not_of('-') + 1);
}

std::string percent_encoded(const std::string& text) {
  std::string encoded;
  for (const char letter : text) {
    if (plain(letter) || letter == ',' || letter == '.' || letter == '-') {
      encoded += letter;
    } else {
      encoded += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
    }
  }
  return encoded;
}

}  // namespace

std::string element(const std::string& tag, const std::string& css_class, const std::string& html) {
  if (html.empty()) {
    return {};
  }
  const std::string attribute = css_class.empty() ? "" : " class=\"" + css_class + "\"";
  return fmt::format("<{0}{1}>{2}</{0}>", tag, attribute, html);
}

std::string prose(const std::string& text) {
  std::string html;
  std::size_t done = 0;
  while (true) {
    const std::size_t open = text.find('`', done);
    const std::size_t close = open == std::string::npos ? open : text.find('`', open + 1);
    if (close == std::string::npos) {
      return html + escape(text.substr(done));
    }
    html += escape(text.substr(done, open - done));
    html += element("code", "", escape(text.substr(open + 1, close - open - 1)));
    done = close + 1;
  }
}

std::string badge(const std::string& mood, const std::string& text) {
  return element("span", "badge " + mood, escape(text));
}

std::string table_html(const std::string& css_class, const std::vector<std::string>& columns,
                       const std::vector<std::vector<std::string>>& rows_html) {
  std::string head;
  for (const std::string& column : columns) {
    head += "<th>" + escape(column) + "</th>";
  }
  std::string body;
  for (const std::vector<std::string>& row : rows_html) {
    body += "<tr>";
    for (const std::string& cell : row) {
      body += "<td>" + cell + "</td>";
    }
    body += "</tr>\n";
  }
  const std::string parts =
      element("thead", "", element("tr", "", head)) + element("tbody", "", body);
  return element("div", "scroll", element("table", css_class, parts)) + "\n";
}

std::string card(const std::string& title, const std::string& html, const std::string& caption) {
  const std::string content =
      element("h3", "", escape(title)) + html + element("figcaption", "", prose(caption));
  return element("figure", "card", content) + "\n";
}

std::string figure(const std::string& title, const std::string& svg, const std::string& csv,
                   const std::string& caption) {
  const std::string links =
      fmt::format(R"(<a download="{0}.csv" href="data:text/csv;charset=utf-8,{1}">Save CSV</a>)"
                  R"(<a download="{0}.svg" hidden>Save SVG</a>)",
                  file_stem(title), percent_encoded(csv));
  return card(title, svg + element("div", "save", links), caption);
}

}  // namespace nullcone::reports
