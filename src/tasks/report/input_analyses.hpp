#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/input_file.hpp"
#include "tasks/arrays.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// Makes, on one rank, the analyses that a report's inputs still lack. That of input I has the name "I", or
/// "I-set-K" for each of its sets, and that of a class has the name "I-class-K". Each is written to an .h5
/// file of that name in a private folder. A caller who gave arrays also gets it there, as "NAME/points" and
/// so on.
class InputAnalyses {
 public:
  /// `reading` has the options that say how to read the points. `plotted` names the axes of a plot of
  /// figures, and is empty for any other report.
  InputAnalyses(Files files, Record reading, operations::PointReader reader,
                std::vector<std::string> plotted);
  InputAnalyses(const InputAnalyses&) = delete;
  InputAnalyses& operator=(const InputAnalyses&) = delete;
  ~InputAnalyses();

  /// Checks the inputs, and returns the memory that the largest analysis needs.
  double resolve(Observer& caller);
  void run(Observer& caller);

  const Path& folder() const { return folder_; }

 private:
  struct Analysis;

  void note(const std::string& input, std::string_view warning);
  void give_warnings(Observer& caller);
  Path path_of(const std::string& name) const { return folder_ / (name + ".h5"); }
  std::unique_ptr<Analysis> prepare(const std::string& name, const std::string& input, const Record& options,
                                    Observer& observer, const RawPoints* points = nullptr) const;
  void complete(std::unique_ptr<Analysis> analysis, Observer& observer) const;
  void analyze_sets(std::size_t index, Observer& observer) const;
  void analyze_classes(const std::string& name, const Path& analysis, Observer& observer) const;

  Files files_;
  Record options_;
  operations::PointReader reader_;
  std::vector<std::string> plotted_;
  std::map<std::string, std::vector<std::string>> warnings_;  ///< Each has the inputs that gave it.
  Path folder_;
  std::vector<std::unique_ptr<Analysis>> analyses_;  ///< An input that needs none has a null one.
};

}  // namespace bluecap
