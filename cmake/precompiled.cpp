// CMake needs a source file in the target that precompiles precompiled.hpp.
