#include "density/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <bluecap/error.hpp>
#include <cmath>
#include <memory>
#include <numbers>

#include "base/limits.hpp"

namespace bluecap {
namespace {

/// Takes Python's ** for ^, and refuses a lone =, which muparser would read as an assignment.
std::string normalize(std::string text) {
  for (std::size_t at = 0; (at = text.find("**", at)) != std::string::npos;) text.erase(at, 1)[at] = '^';
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '=') continue;
    const bool ends_comparison = at > 0 && std::string_view("<>!=").find(text[at - 1]) != std::string::npos;
    if (!ends_comparison && text[at + 1] != '=') throw mu::ParserError("write == to compare");
  }
  return text;
}

/// It must stay where it is, as the parser has the addresses of its variables.
struct Evaluator {
  Position place{};
  mu::Parser parser;
};

void compile(const std::string& expression, int dim, Evaluator& evaluator) {
  mu::Parser& parser = evaluator.parser;
  for (int axis = 0; axis < dim; ++axis)
    parser.DefineVar(std::string(1, "xyz"[axis]), &evaluator.place[axis]);
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("e", std::numbers::e);
  parser.DefineFun(
      "pow", +[](double base, double exponent) { return std::pow(base, exponent); });
  parser.DefineFun(
      "floor", +[](double value) { return std::floor(value); });
  parser.DefineFun(
      "ceil", +[](double value) { return std::ceil(value); });
  parser.SetExpr(normalize(expression));
  parser.Eval();
  if (parser.GetNumResults() != 1)
    throw mu::ParserError("a comma splits it in two; write decimals with a point");
}

}  // namespace

Field parse_expression(const std::string& expression, int dim) {
  for (int depth = 0; const char c : expression) {
    if (c == ')') --depth;
    if (c == '(' && ++depth > limits::nesting_levels)
      throw limits::nested_too_deeply("the density", "brackets");
  }
  const std::string name = fmt::format("the density '{}'", expression);
  const auto evaluator = std::make_shared<Evaluator>();
  try {
    compile(expression, dim, *evaluator);
  } catch (const mu::ParserError& error) {
    throw InputError(fmt::format("{} is not an expression in {}: {}", name,
                                 dim == 3 ? "x, y and z" : "x and y", error.GetMsg()));
  }
  return {name, [evaluator](std::span<const Position> places, std::span<double> values) {
            for (std::size_t i = 0; i < places.size(); ++i) {
              evaluator->place = places[i];
              values[i] = evaluator->parser.Eval();
            }
          }};
}

}  // namespace bluecap
