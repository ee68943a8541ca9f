// The convergence history as SVG: each pair's residual against the columns passed through T.
#include "EPIC_Result.hpp"
#include "EPIC_Text.hpp"

#include <algorithm>
#include <array>
#include <ostream>

namespace epic::cli {
namespace {

constexpr double width = 860;
constexpr double height = 500;
constexpr double left = 80;
constexpr double right = 650;
constexpr double top = 76;
constexpr double bottom = 440;
constexpr double legendLeft = right + 22;

struct Sample {
  double columns;
  double logResidual;
};
using Curve = std::vector<Sample>;

/// An idle pair repeats its last residual, which is no new measurement. The curve ends where the pair
/// passed for good.
Curve curveOf(const Result& result, std::size_t pair) {
  const Anasazi::EPICReport& report = result.report;
  Curve curve;
  const auto add = [&curve](long long columns, double residual) {
    constexpr double smallestShown = 1e-20;
    const double level = std::log10(std::max(residual, smallestShown));
    if (std::isfinite(level) && (curve.empty() || curve.back().logResidual != level)) {
      curve.push_back({static_cast<double>(columns), level});
    }
  };
  for (const Anasazi::EPICProgress& step : report.history) {
    if (pair < step.residuals.size()) {
      add(step.preconditionerApplications, step.residuals[pair]);
    }
  }
  add(report.preconditionerApplications, report.residuals[pair]);
  const double goal = std::log10(result.tolerance);
  while (curve.size() > 1 && curve.back().logResidual < goal && curve[curve.size() - 2].logResidual < goal) {
    curve.pop_back();
  }
  return curve;
}

/// The least of 1, 2, 5, 10, 20, ... that cuts `range` into at most `parts`.
long long tickStep(double range, int parts) {
  for (long long decade = 1;; decade *= 10) {
    for (const long long step : {decade, 2 * decade, 5 * decade}) {
      if (static_cast<double>(step * parts) >= range) {
        return step;
      }
    }
  }
}

struct Axes {
  double lastColumn = 1;
  double lowestDecade = 0;
  double highestDecade = 0;

  double x(double columns) const { return left + (right - left) * columns / lastColumn; }
  double y(double level) const {
    return bottom - (bottom - top) * (level - lowestDecade) / (highestDecade - lowestDecade);
  }
};

Axes axesFor(const std::vector<Curve>& curves, const Result& result) {
  double lowest = result.tolerance > 0 ? std::log10(result.tolerance) : -1;
  double highest = std::max(lowest, 0.0);
  for (const Curve& curve : curves) {
    for (const Sample& sample : curve) {
      lowest = std::min(lowest, sample.logResidual);
      highest = std::max(highest, sample.logResidual);
    }
  }
  const auto columns = static_cast<double>(result.report.preconditionerApplications);
  return {std::max(1.0, 1.02 * columns), std::floor(lowest - 0.1), std::ceil(highest)};
}

/// From dark blue through green to amber, so that the order of the pairs also shows in grey.
std::string colour(std::size_t pair, std::size_t pairs) {
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{46, 30, 110}, {33, 102, 190}, {20, 155, 140}, {120, 175, 50}, {238, 160, 20}}};
  const double at = 4 * static_cast<double>(pair) / std::max(1.0, static_cast<double>(pairs) - 1);
  const auto below = std::min<std::size_t>(3, static_cast<std::size_t>(at));
  const auto channel = [&](std::size_t c) {
    return fixed(
        stops[below][c] + (at - static_cast<double>(below)) * (stops[below + 1][c] - stops[below][c]), 0);
  };
  return "rgb(" + channel(0) + "," + channel(1) + "," + channel(2) + ")";
}

/// Keeps the end, which is where a path says most.
std::string shortened(const std::string& text, std::size_t bytes) {
  if (text.size() <= bytes) {
    return text;
  }
  std::size_t first = text.size() - bytes;
  while (first < text.size() && (static_cast<unsigned char>(text[first]) & 0xc0U) == 0x80) {
    ++first;
  }
  return "…" + text.substr(first);
}

std::string attribute(const std::string& name, double value) {
  return " " + name + "='" + fixed(value, 1) + "'";
}

void drawText(std::ostream& out, double x, double y, const std::string& style, const std::string& markup) {
  out << "<text" << attribute("x", x) << attribute("y", y) << " " << style << ">" << markup << "</text>\n";
}

void drawLine(std::ostream& out, const std::array<double, 4>& ends, const std::string& style) {
  out << "<line" << attribute("x1", ends[0]) << attribute("y1", ends[1]) << attribute("x2", ends[2])
      << attribute("y2", ends[3]) << " " << style << "/>\n";
}

void drawAxes(std::ostream& out, const Axes& axes, const Result& result) {
  const long long decadeStep = tickStep(axes.highestDecade - axes.lowestDecade, 12);
  for (long long decade = std::llround(axes.lowestDecade); decade <= std::llround(axes.highestDecade);
       ++decade) {
    if (decade % decadeStep == 0) {
      const double y = axes.y(static_cast<double>(decade));
      const std::string exponent = (decade < 0 ? "−" : "") + std::to_string(std::abs(decade));
      drawLine(out, {left, y, right, y}, "stroke='#e6e6e6'");
      drawText(out, left - 40, y + 4, "", "10<tspan dy='-5' font-size='10'>" + exponent + "</tspan>");
    }
  }
  const long long step = tickStep(axes.lastColumn, 9);
  for (long long columns = 0; static_cast<double>(columns) <= axes.lastColumn; columns += step) {
    const double x = axes.x(static_cast<double>(columns));
    drawLine(out, {x, bottom, x, bottom + 5}, "stroke='#777'");
    drawText(out, x, bottom + 20, "text-anchor='middle'", grouped(columns));
  }
  drawLine(out, {left, bottom, right, bottom}, "stroke='#777'");
  drawText(
      out, (left + right) / 2, bottom + 44, "text-anchor='middle'",
      result.report.preconditioner == "None" ? "Search directions" : "Columns through the preconditioner");
  drawText(out, -(top + bottom) / 2, 24, "text-anchor='middle' transform='rotate(-90)'", "Residual");
  if (result.tolerance > 0) {
    const double y = axes.y(std::log10(result.tolerance));
    drawLine(out, {left, y, right, y}, "stroke='#b3261e' stroke-dasharray='6 4'");
    drawText(out, left + 4, y - 6, "fill='#b3261e'", "tolerance");
  }
}

/// Ends in a dot, which is hollow unless the pair converged.
void drawCurve(std::ostream& out, const Axes& axes, const Curve& curve, const std::string& stroke,
               bool converged) {
  if (curve.empty()) {
    return;
  }
  out << "<polyline fill='none' stroke='" << stroke
      << "' stroke-width='1.6' stroke-linejoin='round' points='";
  double lastX = 0;
  for (const Sample& sample : curve) {
    const double x = axes.x(sample.columns);
    if (x >= lastX + 0.5 || &sample == &curve.back()) {
      out << fixed(x, 1) << ',' << fixed(axes.y(sample.logResidual), 1) << ' ';
      lastX = x;
    }
  }
  out << "'/>\n<circle r='3'" << attribute("cx", lastX) << attribute("cy", axes.y(curve.back().logResidual))
      << " stroke='" << stroke << "' fill='" << (converged ? stroke : "white") << "'/>\n";
}

/// Where the pairs do not all fit, an even selection from the first to the last.
void drawLegend(std::ostream& out, const std::vector<double>& eigenvalues, bool inHertz) {
  const std::size_t pairs = eigenvalues.size();
  const std::size_t rows = std::min<std::size_t>(pairs, 18);
  const auto drawRow = [&out](double y, const char* style, const std::string& pair,
                              const std::string& value) {
    drawText(out, legendLeft + 46, y, std::string("text-anchor='end' ") + style, pair);
    drawText(out, legendLeft + 58, y, style, value);
  };
  drawRow(top + 4, "font-weight='bold'", "Pair", inHertz ? "Hz" : "Eigenvalue");
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t pair = rows > 1 ? row * (pairs - 1) / (rows - 1) : 0;
    const double y = top + 25 + 19 * static_cast<double>(row);
    drawLine(out, {legendLeft, y - 4, legendLeft + 18, y - 4},
             "stroke-width='3' stroke='" + colour(pair, pairs) + "'");
    drawRow(y, "", std::to_string(pair + 1),
            significant(inHertz ? hertz(eigenvalues[pair]) : eigenvalues[pair], 6));
  }
}

}  // namespace

void writePlot(std::ostream& out, const Options& options, const Result& result) {
  const Anasazi::EPICReport& report = result.report;
  std::vector<Curve> curves;
  for (std::size_t pair = 0; pair < report.eigenvalues.size(); ++pair) {
    curves.push_back(curveOf(result, pair));
  }
  const Axes axes = axesFor(curves, result);

  out << "<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg'"
      << attribute("width", width) << attribute("height", height) << " viewBox='0 0 " << width << ' '
      << height
      << "' font-family='Helvetica, Arial, sans-serif' font-size='13' fill='#333'>\n<title>Convergence for "
      << xmlText(options.problemName()) << "</title>\n<rect width='100%' height='100%' fill='white'/>\n";
  drawText(out, left, 30, "font-size='17' font-weight='bold'", xmlText(shortened(options.problemName(), 68)));
  drawText(out, left, 52, "fill='#666'",
           xmlText(verdict(result) + " · " + options.solverName() + " · " + counted(result.rows, "row") +
                   " · preconditioner: " + report.preconditioner + " · " +
                   fixed(report.setupSeconds + report.solveSeconds, 2) + " s"));
  drawAxes(out, axes, result);
  for (std::size_t pair = 0; pair < curves.size(); ++pair) {
    drawCurve(out, axes, curves[pair], colour(pair, curves.size()), report.converged[pair]);
  }
  drawLegend(out, report.eigenvalues, options.hertz);
  out << "</svg>\n";
}

}  // namespace epic::cli
