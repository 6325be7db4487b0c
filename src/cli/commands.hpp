#pragma once

#include <array>

#include "tasks/task.hpp"

namespace bluecap {

struct Command {
  enum class Inputs {
    none,
    image,  ///< One, which is the parameter "image".
    one,
    many,
    in_and_out,  ///< One input, and then outputs.
  };
  enum class Purpose {
    makes,     ///< Prints a summary.
    measures,  ///< Prints its figures.
  };

  std::string_view name;
  std::unique_ptr<Task> (*make)();
  Inputs inputs;
  Purpose purpose;
  bool needs_output;
  std::string_view summary;
  std::string_view outputs;
  std::string_view example;
};

/// All but `run`, which is a job of these.
inline constexpr auto commands = [] {
  using enum Command::Inputs;
  using enum Command::Purpose;
  return std::array{
      Command{"generate", make_generate, none, makes, true, "Make a point set, or several",
              ".h5 .txt .dat .csv .tsv .npy .ply .rps .eps; {set} in a name gives one file for each set",
              "bluecap generate -n 4096 --sets 10 -o blue.h5 -o 'blue-{set}.txt'"},
      Command{"stipple", make_stipple, image, makes, true, "Draw a picture in dots",
              ".svg .pdf .png, or any point format",
              "bluecap stipple photo.jpg -n 20000 -o dots.svg -o dots.png"},
      Command{"envmap", make_envmap, image, makes, true,
              "Turn an HDR environment map into lights of equal power",
              ".csv with x,y,z,r,g,b; .h5; .png for a preview",
              "bluecap envmap sky.exr -n 3000 -o lights.csv -o lights.png"},
      Command{"assign", make_assign, none, measures, true,
              "Share samples among fixed sites with given capacities",
              ".txt .csv .dat with one site index, from 0, for each sample; or .h5",
              "bluecap assign --sites depots.csv --samples homes.csv --capacities sizes.txt -o "
              "depot-of-home.txt"},
      Command{"analyze", make_analyze, many, measures, false,
              "Measure point sets; all sets of all files form one ensemble",
              ".h5 for everything, .csv for the radial curves, .png for the spectrum",
              "bluecap analyze blue.h5 -o analysis.h5 -o spectrum.png"},
      Command{"zoneplate", make_zoneplate, one, measures, false,
              "Sample a zone plate with a file's first set, and reconstruct it", ".png or .h5",
              "bluecap zoneplate blue.h5 -o plate.png"},
      Command{"convert", make_convert, in_and_out, makes, true, "Write a point file in another format",
              ".h5 .txt .dat .csv .tsv .npy .ply .rps .eps; {set} in a name gives one file for each set",
              "bluecap convert blue.h5 blue.npy"},
      Command{"report", make_report, many, makes, true,
              "Draw a sheet with one row for each input, or plot a sweep's figures", ".pdf .png .svg",
              "bluecap report ccvt.h5 lloyd.h5 -o report.pdf"},
  };
}();

}  // namespace bluecap
