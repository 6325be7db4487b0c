#include <bluecap/bluecap.hpp>
#include <iostream>

int main() {
  const bluecap::PointSet points = bluecap::generate({.points = 1024, .seed = 7});
  const bluecap::Analysis analysis = bluecap::analyze({points});
  std::cout << points[0][0] << ' ' << analysis.alpha << '\n';
  try {
    bluecap::generate({.points = 10, .method = bluecap::Method::grid});
  } catch (const bluecap::InputError& error) {
    std::cout << error.what() << '\n';
  }
}
