#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "parallel/team.hpp"

namespace bluecap {

/// The most that this process has held at once.
std::int64_t peak_memory();

/// The tightest memory limit on a control group or its parents, in version 1 or 2. `membership` is in
/// the form of /proc/self/cgroup, and `mount` is where the groups are mounted.
std::optional<double> cgroup_limit(const std::filesystem::path& membership,
                                   const std::filesystem::path& mount);

/// Notes how many of the team's ranks are on this node. From then on a part of the team, as in a sweep, may
/// take only its ranks' share of the node's memory. Collective.
void share_node_with(const Team& team);

/// What the rank with the least room may still take. Collective.
double available_memory(const Team& team);

/// Refuses work that needs `bytes` more on each rank than the machine, the control group or ulimit
/// allow. The InputError, thrown on all ranks, reads "`work` needs about ...; `advice`".
void require_memory(const Team& team, double bytes, std::string_view work, std::string_view advice);

/// Such as "1.3 GB".
std::string format_bytes(double bytes);

}  // namespace bluecap
