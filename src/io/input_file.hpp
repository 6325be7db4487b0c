#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace bluecap {

using Path = std::filesystem::path;

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// For the formats of scans and maps that bluecap leaves to other tools, throws an InputError that names a
/// command which converts the file.
void refuse_with_converter(const Path& path);

/// The bytes of a file from `first`, and at most `count` of them. Throws an InputError that names it.
std::string read_file(const Path& path, std::uint64_t first = 0, std::uint64_t count = UINT64_MAX);

/// A 64-bit hash in hexadecimal, to notice that something has changed.
std::string digest(std::string_view bytes);
std::string file_digest(const Path& path);

/// A piece of a file, made fit to quote in a message: short, and on one printable line.
std::string excerpt(std::string_view text);

}  // namespace bluecap
