#include "console.hpp"

#include <fmt/ranges.h>
#include <unistd.h>

#include <bluecap/error.hpp>
#include <nlohmann/json.hpp>

#include "parallel/memory.hpp"
#include "tasks/parameter.hpp"
#include "tasks/time_limit.hpp"

namespace bluecap {
namespace {

using Json = nlohmann::ordered_json;

constexpr double seconds_between_bars = 0.1;
constexpr double seconds_between_lines = 3;

Json to_json(const Record& record) {
  Json object = Json::object();
  for (const auto& [name, value] : record) {
    object[name] = std::visit(
        [](const auto& held) -> Json {
          if constexpr (std::is_same_v<decltype(held), const std::monostate&>) {
            return nullptr;
          } else {
            return held;
          }
        },
        value);
  }
  return object;
}

std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string rounded(const Value& value) {
  const auto* const real = std::get_if<double>(&value);
  return real != nullptr ? fmt::format("{:.4g}", *real) : to_text(value);
}

void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

Console::Console(bool speaks, bool quiet, bool json)
    : speaks_(speaks), quiet_(quiet), json_(json), terminal_(isatty(STDERR_FILENO) != 0) {}

void Console::progress(double fraction, std::string_view stage) {
  if (!speaks_ || quiet_ ||
      since_shown_.seconds() < (terminal_ ? seconds_between_bars : seconds_between_lines))
    return;
  since_shown_.lap();
  const std::string status =
      fmt::format("{:3.0f}% {:.0f} s, {}", std::floor(100 * fraction), since_start_.seconds(), stage);
  if (!terminal_) return say("bluecap: " + status + "\n");
  constexpr int width = 20;
  say(fmt::format("\r[{:<{}}] {:.56}\033[K", std::string(static_cast<std::size_t>(width * fraction), '#'),
                  width, status));
  bar_shown_ = true;
}

void Console::clear_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Console::warn(std::string_view message) {
  clear_bar();
  if (!speaks_ || message == last_warning_) return;
  last_warning_ = message;
  say(fmt::format("bluecap: warning: {}\n", with_options_spelled(message)));
}

bool Console::stop_requested() { return stop_signalled(); }

void Console::print(const std::string& text) {
  clear_bar();
  if (speaks_ && (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0))
    throw Error("cannot write to standard output");
}

void Console::show_figures(const Record& figures) {
  if (json_) return print(dump(to_json(figures)));
  for (const auto& [name, value] : figures) {
    if (value != Value()) print(fmt::format("{:<20}{}\n", name, rounded(value)));
  }
}

void Console::show_summary(const Record& figures) {
  if (json_) return print(dump(to_json(figures)));
  std::vector<std::string> parts;
  for (const std::string_view name : {"points", "sets", "iterations", "converged", "runs", "done", "skipped",
                                      "failed", "seconds", "summary"}) {
    if (lookup(figures, name) != Value())
      parts.push_back(fmt::format("{} {}", name, rounded(lookup(figures, name))));
  }
  for (const auto& [name, value] : figures) {
    if (name.starts_with("slope.")) parts.push_back(fmt::format("{} {}", name, rounded(value)));
  }
  if (!quiet_ && !parts.empty()) print(fmt::format("{}\n", fmt::join(parts, ", ")));
}

void Console::show_preview(const std::vector<Record>& runs) {
  Json list = Json::array();
  std::int64_t node_bytes = 0;
  for (const Record& run : runs) {
    list.push_back(to_json(run));
    if (lookup(run, "done") != Value(true))
      node_bytes = std::max(node_bytes, std::get<std::int64_t>(lookup(run, "node_bytes")));
    if (json_) continue;
    if (lookup(run, "error") != Value()) {
      print(fmt::format("{}: will fail: {}\n", to_text(lookup(run, "name")), to_text(lookup(run, "error"))));
      continue;
    }
    const auto ranks = std::get<std::int64_t>(lookup(run, "ranks"));
    const auto bytes = static_cast<double>(std::get<std::int64_t>(lookup(run, "rank_bytes")));
    print(fmt::format("{}: {}, about {} of memory{}\n", to_text(lookup(run, "name")),
                      lookup(run, "done") == Value(true) ? "done" : "to do", format_bytes(bytes),
                      ranks > 1 ? fmt::format(" on each of {} ranks", ranks) : ""));
  }
  if (json_) return print(dump({{"runs", list}, {"node_bytes", node_bytes}}));
  if (node_bytes == 0) return;
  const auto ranks = std::get<std::int64_t>(lookup(runs.front(), "node_ranks"));
  print(fmt::format("A node with {} rank{} needs about {} in all\n", ranks, ranks == 1 ? "" : "s",
                    format_bytes(static_cast<double>(node_bytes))));
}

}  // namespace bluecap
