#pragma once

#include <gtest/gtest.h>

#include <bluecap/error.hpp>
#include <bluecap/points.hpp>
#include <filesystem>
#include <string>

#include "base/observer.hpp"
#include "parallel/team.hpp"

namespace bluecap::test {

/// All the ranks of this run. Suites that use it have names that end in OnRanks.
const Team& world();

/// Hears nothing, and never asks for a stop.
inline Observer silent;

/// An empty folder for the current test, the same on every rank. Collective.
std::filesystem::path scratch();

/// Independent uniform points, the same on every rank.
PointSet white_noise(const Space& space, std::size_t count, unsigned seed);

/// This rank's stretch of points that every rank has.
PointSet share_of(const Team& team, const PointSet& points);

/// Whether `work` throws an `Exception` whose message holds `words`.
template <class Exception = InputError, class Work>
::testing::AssertionResult refuses(const Work& work, const std::string& words) {
  try {
    work();
  } catch (const Exception& error) {
    if (std::string(error.what()).find(words) != std::string::npos) return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "'" << error.what() << "' lacks '" << words << "'";
  }
  return ::testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace bluecap::test
