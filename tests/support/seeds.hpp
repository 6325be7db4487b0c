#pragma once

/// A figure of quality varies from one draw to the next, so the tests bound its mean over several seeds. The
/// comment beside a bound gives the figure's measured mean and standard deviation, as in "0.75 ± 0.01", and
/// the margin in standard errors: that deviation over the root of the number of seeds.
namespace bluecap::test {

/// The mean of `figure(seed)` for the seeds from 0 up to `count`.
template <class Figure>
double mean_over_seeds(unsigned count, const Figure& figure) {
  double sum = 0;
  for (unsigned seed = 0; seed < count; ++seed) sum += figure(seed);
  return sum / count;
}

}  // namespace bluecap::test
