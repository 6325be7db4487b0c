#pragma once

#include <bluecap/analyze.hpp>
#include <bluecap/assign.hpp>
#include <bluecap/cells.hpp>
#include <bluecap/envmap.hpp>
#include <bluecap/generate.hpp>
#include <bluecap/inside.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/stipple.hpp>
#include <bluecap/thin.hpp>
#include <bluecap/zoneplate.hpp>
