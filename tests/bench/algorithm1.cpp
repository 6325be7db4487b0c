// The benchmark's baseline: prints the points that plain Algorithm 1 gives.
#include "support/algorithm1.hpp"

#include <cstdio>
#include <cstdlib>
#include <random>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: plain_algorithm1 SITES SAMPLES_PER_SITE, whose product is a square\n", stderr);
    return 2;
  }
  auto sites = bluecap::plain::random_start(std::atoi(argv[1]), std::atoi(argv[2]), std::mt19937(0));
  bluecap::plain::optimize(sites);
  for (const auto& site : sites) std::printf("%.17g %.17g\n", site.place[0], site.place[1]);
}
