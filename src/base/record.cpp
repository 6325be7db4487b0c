#include "base/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bluecap {

std::string csv_quoted(const std::string& text) {
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string csv_field(const Value& value) {
  std::string text = to_text(value);
  if (!std::holds_alternative<std::string>(value)) return text;
  if (text.find_first_of("=+-@\t\r") == 0) text.insert(0, 1, '\'');
  return csv_quoted(text);
}

const Value& lookup(const Record& record, std::string_view name) {
  static const Value unset;
  const auto found = std::ranges::find(record, name, &Record::value_type::first);
  return found == record.end() ? unset : found->second;
}

void extend(Record& record, const Record& more) {
  for (const auto& entry : more) {
    if (std::ranges::find(record, entry.first, &Record::value_type::first) == record.end())
      record.push_back(entry);
  }
}

Value figure(double value) { return std::isfinite(value) ? Value(value) : Value(); }

std::string to_text(const Value& value) {
  return std::visit(
      [](const auto& held) {
        if constexpr (std::is_same_v<decltype(held), const std::monostate&>) {
          return std::string();
        } else {
          return fmt::format("{}", held);
        }
      },
      value);
}

std::string to_csv(const std::vector<Record>& rows) {
  Record columns;
  for (const Record& row : rows) extend(columns, row);
  std::string table;
  const auto add_line = [&](const auto& value_of) {
    for (const auto& [name, first] : columns) table += csv_field(value_of(name)) + ',';
    table.back() = '\n';
  };
  if (columns.empty()) return table;
  add_line([](const std::string& name) { return Value(name); });
  for (const Record& row : rows) add_line([&](const std::string& name) { return lookup(row, name); });
  return table;
}

}  // namespace bluecap
