#include "base/record.hpp"
#include "io/points/parsers.hpp"
#include "io/points/point_file.hpp"
#include "io/points/point_writer.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using namespace std::string_literals;
using test::world;

std::string utf16(std::string_view text, bool little, bool marked) {
  std::string bytes = marked ? (little ? "\xFF\xFE" : "\xFE\xFF") : "";
  for (const char c : text) bytes += little ? std::string{c, '\0'} : std::string{'\0', c};
  return bytes;
}

TEST(TextPoints, ReadTheSameHoweverTheyWereSaved) {
  const std::string clean = "2\n0.5 0.25\n0 0.125\n";
  for (const std::string& text :
       std::vector<std::string>{clean,
                                "0.5 0.25\n0 0.125",
                                "2\r\n0.5\t0.25\r\n0\t0.125\r\n\x1A",
                                "0.5 0.25\r0 0.125\r",
                                "\xEF\xBB\xBFx,y\n0.5,0.25\n0,0.125\n",
                                "# note\n\n  0.5 , 0.25 # first\n% other\n// more\n0, 1.25e-1,\n,,\n",
                                "sep=;\nX;Y\n0,5;0,25\n0;0,125\n",
                                "0,5\t0,25\n0\t0,125\n",
                                "0,5 0,25\n0 0,125\n",
                                "My 2 points\n\"x\",\"y\"\n\"0,5\",\"0,25\"\n\"0\",\"0,125\"\n",
                                ",x,y\n0,0.5,0.25\n1,0,0.125\n",
                                "y,weight,x\n0.25,7,0.5\n0.125,7,0\n",
                                "x y\n1 0.5 0.25\n2 0 0.125\n",
                                "2 2\n+5D-1\xC2\xA0.25\n0. 0.125\n",
                                "name,x,y,note\na,0.5,0.25,fine\nb,0,0.125,\n",
                                "2\nx y\n0.5 0.25\n0 0.125\n",
                                ",0,1\n0,0.5,0.25\n1,0,0.125\n",
                                "2;\n0.5;0.25;\n0;0.125;\n",
                                utf16(clean, true, true),
                                utf16(clean, false, true),
                                utf16(clean, true, false)}) {
    const ParsedPoints points = parse_text_points(text, "f", false);
    EXPECT_EQ(points.coordinates, (std::vector{0.5, 0.25, 0.0, 0.125})) << text;
    EXPECT_EQ(points.dim, 2) << text;
  }
}

TEST(TextPoints, MistakesAreNamedWithTheirLine) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"3\n0.1 0.2\n0.3 0.4\n", "f, line 1: the count is 3, but 2 points follow"},
           {"0.1 0.2\nnan 0.4\n", "line 2: 'nan' is not a finite"},
           {"0.1 0.2\n\n0.3\n", "line 3: this line has 1 number, but line 1 has 2"},
           {"0.1 O.2\n0.3 0.4\n", "line 1: 'O.2'"},
           {"0.1,0.2\n,0.4\n", "line 2: a value is missing"},
           {"0,1,0,2\n0,3,0,4\n", "decimal commas"},
           {"0.1 0.2\n0.1 0.3\n#\n0.3 0.4\n", "line 4: the set from here has 1 points, but the first has 2"},
           {"x,y\n#N/A,0.2\n0.1,0.2\n", "line 2: '#N/A'"},
           {"x,y\n0.1,\n0.2,\n", "line 2: a value is missing"},
           {"0,1\n0.1,0.2\n", "may be a header or a point"},
           {"NA,NA\n0.1,0.2\n", "line 1: 'NA'"},
           {"x,y\n0.1,0.2\n0.3,0.4,0.5\n", "line 3: this line has 3 numbers"},
           {"# nothing\n", "no numbers"},
           {"\x01\x02\x03\0\0\0"s, "binary"}}) {
    EXPECT_TRUE(test::refuses([text = text] { parse_text_points(text, "f", true); }, words));
  }
  EXPECT_TRUE(test::refuses([] { parse_rps_points("123456789", "f"); }, "truncated"));
  EXPECT_TRUE(test::refuses([] { parse_eps_points("gsave\n0.1 0.2 p\n", "f"); }, "truncated"));
}

TEST(PointFilesOnRanks, EveryFormatReadsBackWhatTheRanksWrote) {
  const Path folder = test::scratch();
  for (const std::int64_t points : {1, 2, 37}) {
    const Shape shape{{}, 3, points};
    const std::vector<double> all = test::white_noise({}, 3 * points, 1).coordinates;
    const Range own = world().share(3 * points);
    const Ensemble ensemble{shape, {all.begin() + 2 * own.first, all.begin() + 2 * own.last}};
    for (const std::string name :
         {"a.h5", "a.npy", "a.dat", "{set}.txt", "{set}.csv", "{set}.eps", "{set}.rps", "{set}.h5"}) {
      write_points(world(), folder / name, ensemble, [](hdf5::Writer&, Range) {});
      std::vector<std::string> paths(is_per_set(name) ? 3 : 1);
      for (int set = 0; set < std::ssize(paths); ++set) paths[set] = name_for_set(folder / name, set);
      std::vector<double> found;
      for (const std::string& path : paths) {
        const RawPoints raw = open_point_file(path);
        EXPECT_EQ(raw.points, points) << name;
        std::ranges::copy(raw.read({0, raw.sets * raw.points}), std::back_inserter(found));
      }
      std::vector<double> expected = all;
      for (double& x : expected) x = name == "{set}.rps" ? static_cast<float>(x) : x;
      EXPECT_EQ(found, expected) << name;
    }
  }
}

TEST(OutputOnRanks, AnUnfinishedFileLeavesTheOldOneAndNothingElse) {
  const Path folder = test::scratch();
  world().on_root([&] { write_file(folder / "a.h5", "old"); });
  hdf5::Writer(world(), folder / "a.h5").put_list("/x", std::vector{1.0});
  world().on_root([&] {
    EXPECT_EQ(read_file(folder / "a.h5"), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
  });
}

TEST(Csv, TextStaysText) {
  EXPECT_EQ(to_csv({{{"a", "=1+1"}, {"b", -2.5}}, {{"c", "x,\"y\""}}}),
            "a,b,c\n'=1+1,-2.5,\n,,\"x,\"\"y\"\"\"\n");
}

}  // namespace
}  // namespace bluecap
