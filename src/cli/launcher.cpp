#include "launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "io/input_file.hpp"
#include "io/text/fields.hpp"

namespace bluecap {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }
std::string text_in(const char* name) { return is_set(name) ? std::getenv(name) : ""; }
long number_in(const char* name) { return std::strtol(text_in(name).c_str(), nullptr, 10); }

/// Whether a setting leaves ob1 and shared memory open to Open MPI's own choice.
bool allows_ob1(std::string_view name, std::string_view value) {
  if (value.empty() || (name != "pml" && name != "btl" && name != "mtl")) return true;
  return value.starts_with('^') &&
         std::ranges::none_of(std::initializer_list<const char*>{"ob1", "vader", "self", "sm"},
                              [&](const char* part) { return value.find(part) != std::string_view::npos; });
}

bool file_allows_ob1(const std::string& path) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::string_view text = std::string_view(line).substr(0, line.find('#'));
    const std::size_t equals = text.find('=');
    if (equals != std::string_view::npos &&
        !allows_ob1(trim(text.substr(0, equals)), unquote(text.substr(equals + 1))))
      return false;
  }
  return true;
}

}  // namespace

Launcher Launcher::of_this_process() {
  Launcher launcher;
  launcher.speaks_mpi = std::ranges::any_of(
      std::initializer_list<const char*>{"PMIX_RANK", "PMI_RANK", "PMI_ID", "OMPI_COMM_WORLD_SIZE"}, is_set);
  for (const char* const name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID"})
    launcher.rank = std::max(launcher.rank, number_in(name));
  const long stated = is_set("OMPI_COMM_WORLD_SIZE")
                          ? number_in("OMPI_COMM_WORLD_SIZE")
                          : number_in(is_set("PMI_SIZE") ? "PMI_SIZE" : "SLURM_STEP_NUM_TASKS");
  if (!launcher.speaks_mpi) {
    // An interactive shell of srun's is one task, whatever the step's size.
    if (stated > 1 && !is_set("SLURM_PTY_PORT")) launcher = {false, number_in("SLURM_PROCID"), stated};
    return launcher;
  }
  launcher.size = std::max({stated, number_in("MPI_LOCALNRANKS"), launcher.rank + 1});
  launcher.size_is_exact = stated == launcher.size;
  return launcher;
}

// The launcher removes its folder when the job ends.
void claim_task() {
  if (!is_set("PMIX_SERVER_TMPDIR") || !is_set("PMIX_NAMESPACE")) return;
  const Path mark = Path(text_in("PMIX_SERVER_TMPDIR")) /
                    fmt::format("bluecap-{}-{}", digest(text_in("PMIX_NAMESPACE")), number_in("PMIX_RANK"));
  if (const int file = open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600); file >= 0) {
    close(file);
  } else if (errno == EEXIST) {
    throw InputError(
        "this task has run bluecap on MPI before, and MPI starts only once in a task; give each command its "
        "own mpirun or srun");
  }
}

void skip_search_for_fabrics() {
  if (!is_set("OMPI_COMM_WORLD_SIZE") ||
      number_in("OMPI_COMM_WORLD_SIZE") != number_in("OMPI_COMM_WORLD_LOCAL_SIZE"))
    return;
  const std::string site =
      is_set("OPAL_SYSCONFDIR") ? text_in("OPAL_SYSCONFDIR") : BLUECAP_OPEN_MPI_SYSCONFDIR;
  if (site.empty() || is_set("OPAL_PREFIX") || is_set("OMPI_MCA_mca_base_param_file_prefix") ||
      is_set("OMPI_MCA_mca_base_envar_file_prefix"))
    return;
  std::istringstream files(fmt::format(
      "{0}/openmpi-mca-params.conf,{0}/openmpi-mca-params-override.conf,{1}/.openmpi/mca-params.conf,{2},{3}",
      site, text_in("HOME"), text_in("OMPI_MCA_mca_base_param_files"), text_in("OMPI_MCA_mca_param_files")));
  for (std::string paths; std::getline(files, paths, ',');) {
    std::istringstream older_form(paths);
    for (std::string path; std::getline(older_form, path, ':');) {
      if (!file_allows_ob1(path)) return;
    }
  }
  if (allows_ob1("btl", text_in("OMPI_MCA_btl")) && allows_ob1("mtl", text_in("OMPI_MCA_mtl")))
    setenv("OMPI_MCA_pml", "ob1", 0);
}

}  // namespace bluecap
