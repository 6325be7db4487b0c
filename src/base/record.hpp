#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace bluecap {

/// A parameter or a figure. std::monostate is one that is not set, or does not apply.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

/// Named values in order: HDF5 attributes, a JSON object, or a row of a table.
using Record = std::vector<std::pair<std::string, Value>>;

/// The value of that name, or an unset one.
const Value& lookup(const Record& record, std::string_view name);

/// Adds the values whose names are new.
void extend(Record& record, const Record& more);

/// NaN and the infinities do not apply.
Value figure(double value);

/// Numbers have the digits that read back exactly. An unset value is empty.
std::string to_text(const Value& value);

/// Quoted if it must be. Text that a spreadsheet would run as a formula gets an apostrophe before it.
std::string csv_field(const Value& value);
/// Quotes text if it must be quoted, and adds no apostrophe. It is for text that cannot be a formula.
std::string csv_quoted(const std::string& text);

/// The union of the rows' names as a header, and then the rows.
std::string to_csv(const std::vector<Record>& rows);

}  // namespace bluecap
