#pragma once

#include <bluecap/analyze.hpp>
#include <bluecap/generate.hpp>
