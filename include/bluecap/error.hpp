#pragma once

#include <stdexcept>

#define BLUECAP_API __attribute__((visibility("default")))

namespace bluecap {

/// A failure while running, such as a full disk. `what()` names the cause in the user's terms.
class BLUECAP_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad option or input.
class BLUECAP_API InputError : public Error {
 public:
  using Error::Error;
};

/// The caller asked for the work to stop.
class BLUECAP_API Cancelled : public Error {
 public:
  Cancelled() : Error("the work was cancelled") {}
  using Error::Error;
};

}  // namespace bluecap
