#include "nullcone/reports/figures/plot.hpp"

#include <fmt/format.h>

#include <array>

#include "nullcone/reports/figures/ruler.hpp"
#include "nullcone/reports/figures/svg.hpp"
#include "nullcone/reports/text/escape.hpp"
#include "nullcone/reports/text/numbers.hpp"

namespace nullcone::reports {

using results::Plot;
using results::Scale;
using results::Series;
using results::Stroke;

namespace {

// Told apart by colour-blind readers, on light and on dark paper. After Okabe and Ito.
constexpr std::array colours = {"#1479bd", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#7b5cc4", "#7f7f7f"};
constexpr std::array markers = {"m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z",
                                "m-2.9-2.9h5.8v5.8h-5.8z", "m0-4.2l3.9 6.8h-7.8z",
                                "m0-4l4 4l-4 4l-4-4z", "m0 4.2l3.9-6.8h-7.8z"};
constexpr double top = 10;
constexpr double bottom = 250;
constexpr double right = figure_width - 16;
constexpr double line_height = 18;

struct Point {
  double x;
  double y;
};

bool shown(const Plot& plot, const Series& series, std::size_t i) {
  return i < series.x.size() && i < series.y.size() && plottable(series.x[i], plot.x.scale) &&
         plottable(series.y[i], plot.y.scale);
}

std::vector<double> shown_values(const Plot& plot, std::vector<double> Series::*coordinate) {
  std::vector<double> values;
  for (const Series& series : plot.series) {
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      if (shown(plot, series, i)) {
        values.push_back((series.*coordinate)[i]);
      }
    }
  }
  return values;
}

/// Straight lines on log-log axes, each of which passes just below all the data.
std::vector<Series> reference_lines(const Plot& plot) {
  const std::vector<double> x = shown_values(plot, &Series::x);
  const std::vector<double> y = shown_values(plot, &Series::y);
  if (plot.x.scale != Scale::log || plot.y.scale != Scale::log || x.empty()) {
    return {};
  }
  const auto [first, last] = std::minmax_element(x.begin(), x.end());
  const double gap = 0.1 * std::log(10) * Ruler(Scale::log, y).span();
  std::vector<Series> lines;
  for (const double slope : plot.reference_slopes) {
    double start = INFINITY;
    for (std::size_t i = 0; i < x.size(); ++i) {
      start = std::min(start, std::exp(-gap) * y[i] * std::pow(*first / x[i], slope));
    }
    lines.push_back({"slope " + number_text(slope),
                     {*first, *last},
                     {start, start * std::pow(*last / *first, slope)},
                     Stroke::dashed});
  }
  return lines;
}

std::string tick_markup(const Tick& tick) {
  if (tick.exponent.empty()) {
    return tick.text.starts_with('-') ? "−" + tick.text.substr(1) : tick.text;
  }
  return fmt::format(R"({}<tspan dy="-5" font-size="9.5">{}</tspan>)", tick.text, tick.exponent);
}

/// The rectangle that holds the data, with its axes.
class Frame {
 public:
  explicit Frame(const Plot& plot)
      : x_(plot.x.scale, shown_values(plot, &Series::x)),
        y_(plot.y.scale, shown_values(plot, &Series::y)) {
    for (const Tick& tick : y_.ticks()) {
      left_ = std::max(left_, 28 + text_width(tick.text + tick.exponent));
    }
  }

  Point at(double x, double y) const { return {across(x), down(y)}; }

  std::string axes(const Plot& plot) const {
    std::string grid;
    std::string labels;
    double free_from = 0;
    for (const Tick& tick : x_.ticks()) {
      const double x = across(tick.value);
      const double half_width = text_width(tick.text + tick.exponent) / 2;
      grid += fmt::format("M{:.1f} {}V{}", x, top, bottom);
      if (x - half_width > free_from && x + half_width < figure_width) {
        labels += svg_text(x, bottom + 18, "middle", tick_markup(tick));
        free_from = x + half_width + 4;
      }
    }
    for (const Tick& tick : y_.ticks()) {
      grid += fmt::format("M{:.1f} {:.1f}H{}", left_, down(tick.value), right);
      labels += svg_text(left_ - 6, down(tick.value) + 4, "end", tick_markup(tick));
    }
    labels += svg_text((left_ + right) / 2, bottom + 37, "middle", escape(plot.x.label));
    const std::string side = svg_text(-(top + bottom) / 2, 14, "middle", escape(plot.y.label));
    return fmt::format(
        "<path class=\"rule\" d=\"{}\" stroke=\"#e6e8eb\"/>\n"
        "<path d=\"M{:.1f} {}H{}V{}H{:.1f}z\" fill=\"none\" stroke=\"#8b939c\"/>\n"
        "{}<g transform=\"rotate(-90)\">{}</g>\n",
        grid, left_, top, right, bottom, left_, labels, side);
  }

 private:
  double across(double x) const { return left_ + (right - left_) * x_.place(x); }
  double down(double y) const { return bottom + (top - bottom) * y_.place(y); }

  Ruler x_;
  Ruler y_;
  double left_ = 40;
};

/// Outlines for one series, as SVG path data.
struct Trace {
  std::string line;
  std::string points;

  void mark(Point at, const Pen& pen) {
    points += fmt::format("M{:.1f} {:.1f}{}", at.x, at.y, markers[pen.marker % markers.size()]);
  }
};

bool has_points(const Series& series) {
  return series.stroke == Stroke::points || series.stroke == Stroke::line_and_points;
}

Trace trace(const Plot& plot, const Series& series, const Frame& frame, const Pen& pen) {
  constexpr double least_visible_move = 0.4;
  Trace trace;
  Point last{};
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    if (!shown(plot, series, i)) {
      continue;
    }
    const Point at = frame.at(series.x[i], series.y[i]);
    const bool starts = i == 0 || !shown(plot, series, i - 1);
    const bool ends = !shown(plot, series, i + 1);
    if (!starts && !ends && std::hypot(at.x - last.x, at.y - last.y) < least_visible_move) {
      continue;
    }
    trace.line += fmt::format("{}{:.1f} {:.1f}", starts ? 'M' : 'L', at.x, at.y);
    if (has_points(series) || (starts && ends)) {
      trace.mark(at, pen);
    }
    last = at;
  }
  return trace;
}

/// A series with no pen is a reference line.
std::string draw(const Trace& trace, const Series& series, const std::optional<Pen>& pen) {
  const char* colour = pen ? colours[pen->colour % colours.size()] : "#333";
  // Once the colours run out, dots tell the series apart.
  const bool dotted = pen && pen->colour / colours.size() % 2 == 1;
  const char* dashes = series.stroke == Stroke::dashed ? "6 4" : dotted ? "2 2" : "none";
  std::string svg;
  if (series.stroke != Stroke::points) {
    svg += fmt::format(R"(<path class="{}" d="{}" fill="none" stroke="{}" stroke-width="{}" )"
                       R"(stroke-dasharray="{}" stroke-linejoin="round"/>)",
                       pen ? "series" : "guide", trace.line, colour, pen ? 1.7 : 1, dashes);
  }
  if (!trace.points.empty()) {
    svg += fmt::format(R"(<path d="{}" fill="{}"/>)", trace.points, colour);
  }
  return svg + "\n";
}

/// Keys that flow from left to right under the axes.
class Legend {
 public:
  void add(const Series& series, const std::optional<Pen>& pen) {
    if (series.label.empty()) {
      return;
    }
    const Point at = reserve(key_width + text_width(series.label));
    Trace key{fmt::format("M{:.1f} {:.1f}h{}", at.x, at.y - 4, key_width - 6), ""};
    if (pen && has_points(series)) {
      key.mark({at.x + (key_width - 6) / 2, at.y - 4}, *pen);
    }
    svg_ += draw(key, series, pen);
    svg_ += svg_text(at.x + key_width, at.y, "start", escape(series.label));
  }

  void note(const std::string& text) {
    const Point at = reserve(figure_width);
    svg_ += svg_text(at.x, at.y, "start", text);
  }

  const std::string& svg() const { return svg_; }
  double end() const { return next_.y + 8; }

 private:
  static constexpr double key_width = 28;
  static constexpr double margin = 14;

  Point reserve(double width) {
    if (next_.x + width > figure_width) {
      next_ = {margin, next_.y + line_height};
    }
    const Point at = next_;
    next_.x += width + margin;
    return at;
  }

  std::string svg_;
  Point next_{figure_width, bottom + 42};
};

std::size_t hidden_count(const Plot& plot) {
  std::size_t count = 0;
  for (const Series& series : plot.series) {
    count += std::max(series.x.size(), series.y.size());
  }
  return count - shown_values(plot, &Series::x).size();
}

}  // namespace

std::string plot_svg(const Plot& plot, const std::vector<Pen>& pens) {
  Plot whole = plot;
  for (Series& line : reference_lines(plot)) {
    whole.series.push_back(std::move(line));
  }
  const Frame frame(whole);
  std::string svg = frame.axes(whole);
  Legend legend;
  for (std::size_t i = 0; i < whole.series.size(); ++i) {
    const Series& series = whole.series[i];
    std::optional<Pen> pen;
    if (i < plot.series.size()) {
      pen = i < pens.size() ? pens[i] : Pen{i, i};
    }
    svg += draw(trace(whole, series, frame, pen.value_or(Pen{})), series, pen);
    legend.add(series, pen);
  }
  if (const std::size_t hidden = hidden_count(plot); hidden > 0) {
    legend.note(fmt::format("Points off this scale or not finite: {}", hidden));
  }
  return svg_image(plot.title, legend.end(), svg + legend.svg());
}

}  // namespace nullcone::reports
